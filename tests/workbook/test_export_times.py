"""The dates, clock times and order of an export's rows. All files are made up."""

from datetime import date, time

import pytest

from tests.support import toml
from tests.workbook.support import notes, problems, read, values, xlsx


@pytest.mark.parametrize(
    ("lines", "content"),
    [
        ("", "Datum;Beginn;Ende\n05.01.2026;22:00;01:30\n"),
        ("", "Datum;von;bis\n05.01.2026;22:00;01:30\n"),
        ("", "Start date,Start time,End date,End time\n2026-01-05,10:00 PM,2026-01-06,1:30 AM\n"),
        ('columns = "start=Day + A; end=Day + B"', "Day,A,B\n2026-01-05T00:00:00Z,22:00,01:30\n"),
        ("", "start,end\n2026-01-05T22:00+01:00,2026-01-06T02:30+02:00\n"),
        ("", "start,end\n05/Jan/26 10:00 PM,06/Jan/26 1:30 AM\n"),
        ('columns = "start [mdy]=A; end [dmy]=B"', "A,B\n01/05/2026 22:00,06/01/2026 01:30\n"),
        ("", xlsx(A=[["Datum", "Beginn", "Ende"], [date(2026, 1, 5), time(22), time(1, 30)]])),
    ],
)
def test_a_stop_over_midnight(pull, lines, content):
    found = pull("incidents", lines, content)
    expected = [{"incidents": ["2026-01-05T22:00:00"]}, {"incidents": ["2026-01-06T01:30:00"]}]
    assert [values(found, "start"), values(found, "end")] == expected


def test_a_clock_time_alone_ends_nothing_that_has_no_time(pull):
    assert pull("incidents", "", "start,end\n2026-01-05,09:30\n", reader=problems) == [("not_a_date", "B2")]


def test_the_files_of_a_pattern_settle_the_order_of_day_and_month(pull):
    found = pull("incidents", "", "start\n01/25/2026\n", "start\n02/03/2026\n")
    assert values(found, "start") == {"incidents": ["2026-01-25", "2026-02-03"]}


def test_newest_first(pull):
    assert values(pull("failure_times", "", "time\n40\n25\n9\n"), "time") == {"failure_times": [9, 25, 40]}
    dated = "When,gap\n03.03.2026,1\n02.02.2026,7\n01.01.2026,3\n"
    found = pull("failure_times", "", dated)
    assert (values(found, "gap"), "newest_first" in notes(found)) == ({"failure_times": [3, 7, 1]}, True)
    assert values(pull("failure_times", "", "gap\n40\n25\n9\n"), "gap") == {"failure_times": [40, 25, 9]}


def test_rows_of_several_days_in_a_month_are_named_by_their_day():
    found = read(toml("tests", period=["05.01.2026", "06.01.2026"], trials=9, failures=1))
    assert values(found, "lot") == {"tests": ["2026-01-05", "2026-01-06"]}
    assert values(read(toml("tests", period=["31.01.2026", "28.02.2026"], trials=9, failures=1)), "lot") == {}
