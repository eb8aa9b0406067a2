"""Expected values are what was written, by the definitions of the units (a year is 8,760 h)."""

from datetime import date, datetime, time, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.support import assess, refusal, toml, warnings_of
from tests.workbook.support import notes, problems, read, values, xlsx


def amounts(*cells, header="amount", **settings):
    return xlsx(damages=[[header], *([cell] for cell in cells)], assessment=[list(pair) for pair in settings.items()])


def times(*cells, header="time", **settings):
    rows = [[header, "failures"], *([cell, 0] for cell in cells)]
    return xlsx(operation=rows, assessment=[list(pair) for pair in settings.items()])


def months(*cells, edit=None, **settings):
    rows = [["Monat", "trials", "failures"], *([cell, 9, 0] for cell in cells)]
    return xlsx(edit, tests=rows, assessment=[list(pair) for pair in settings.items()])


def test_the_column_or_the_decimal_mark_settles_a_number():
    assert values(read(amounts("1.200", "3,5")), "amount") == {"damages": [1200, 3.5]}
    assert values(read(amounts("1.200", "3.5")), "amount") == {"damages": [1.2, 3.5]}
    assert values(read(amounts("1.200", decimal="Komma")), "amount") == {"damages": [1200]}
    entries = toml("damages", id="a", amount="1.200") + toml("damages", id="b", amount="2.000.000")
    assert values(read(entries), "amount") == {"a": [1200], "b": [2e6]}


@pytest.mark.parametrize(
    "content",
    [amounts("1.200", language="de"), amounts("1.200", "3,5", "4.5"), amounts("1.200", "3.5", decimal=",")],
    ids=["language", "mixed column", "column against setting"],
)
def test_nothing_else_settles_it(content):
    assert problems(content) == [("ambiguous_number", "A2")]
    assert (read(content).problems[0].details["small"], read(content).problems[0].details["large"]) == (1.2, "1200")


def test_a_toml_count_with_a_thousands_point_is_not_taken_for_a_decimal():
    assert problems("[[tests]]\ntrials = 120.000\nfailures = 0") == [("ambiguous_number", "2")]


def test_the_column_or_a_decimal_comma_settles_a_date():
    assert values(read(months("03/04/2026", "25/05/2026")), "period") == {"tests": ["2026-04", "2026-05"]}
    assert values(read(months("03/04/2026", "05/25/2026")), "period") == {"tests": ["2026-03", "2026-05"]}
    assert values(read(months("03/04/2026", decimal=",")), "period") == {"tests": ["2026-04"]}
    [problem] = read(months("03/04/2026", language="de")).problems
    assert (problem.details["one"], problem.details["other"]) == ("2026-04-03", "2026-03-04")


def test_dates_in_both_date_systems():
    def from_1904(page):
        page.parent.epoch = CALENDAR_MAC_1904

    # Day 46,356 is 30 November 2026; the 1904 system counts 1,462 days fewer.
    assert values(read(months(date(2026, 11, 30), 46356, "Mrz 26")), "period")["tests"] == [*["2026-11"] * 2, "2026-03"]
    assert values(read(months(date(2026, 11, 30), 46356 - 1462, edit=from_1904)), "period")["tests"] == ["2026-11"] * 2


def test_a_date_keeps_its_time_of_day_except_in_the_assessment():
    cells = [datetime(2026, 11, 30, 14, 5), 46356 + 845 / 1440, "30.11.2026 14:05", "2026-11-30T14:05:00+01:00"]
    found = read(xlsx(incidents=[["start"], *([cell] for cell in cells)], assessment=[["date", cells[0]]]))
    assert values(found, "start") == {"incidents": ["2026-11-30T14:05:00"] * 4}
    assert (found.settings.get("date"), notes(found)) == ("2026-11-30", ["zone_ignored"])


def test_durations():
    cells = [(timedelta(hours=36), "[h]:mm"), (1.5, "h:mm"), time(6, 30), "100:15", (90, '0 "min"'), (70.5, "hh:mm")]
    assert values(read(times(*cells)), "time") == {"operation": [36, 36, 6.5, 100.25, 1.5, 70.5 * 24]}
    assert problems(times((5, "dd.mm.yyyy"))) == [("date_for_number", "A2")]
    assert problems(times("1:30", header="time [min]")) == [("ambiguous_duration", "A2")]


@pytest.mark.parametrize("header", ["Laufzeit [min]", "LAUFZEIT\n(Minuten) ", "Laufzeit in min", "time_min"])
def test_a_unit_in_the_header_holds_unless_the_cell_has_its_own(header):
    found = read(times(90, "2 h", header=header))
    assert (values(found, "time"), notes(found)) == ({"operation": [1.5, 2]}, ["converted"])


@pytest.mark.parametrize("unit", ["d", "Tage", "days", "Tag"])
def test_times_convert_to_the_time_unit(unit):
    found = read(times(3, "48 h", time_unit=unit, mission_time="1 Jahr"))
    assert (values(found, "time"), found.settings.get("mission_time")) == ({"operation": [3, 2]}, 365)


def test_a_subject_with_its_own_unit_is_not_converted():
    found = read(times(500, "700 km", header="Laufzeit [km]", time_unit="min"))
    assert (values(found, "time"), values(found, "unit")) == ({"operation": [500, 700]}, {"operation": ["km"]})
    assert problems(toml("operation", unit="km", time="5 h", failures=0)) == [("wrong_unit", "3")]
    assert problems(times(5, 6, header="time [kg]")) == [("wrong_unit", "A1")]
    assert problems(toml("samples", unit="MΩ", value="5 mΩ")) == [("wrong_unit", "3")]


def test_a_percent_cell_under_a_percent_header_is_not_divided_twice():
    rows = [["id", "trials", "failures", "alpha (%)"], ["a", 9, 0, 5], ["b", 9, 0, (0.05, "0%")], ["c", 9, 0, "5 %"]]
    assert values(read(xlsx(tests=rows)), "alpha") == {"a": [0.05], "b": [0.05], "c": [0.05]}
    assert problems(toml("tests", trials=9, failures=0, alpha=5)) == [("percent_without_sign", "4")]


def test_amounts_name_one_currency():
    assert read(amounts("5 €", "7 EUR")).settings.get("currency") == "EUR"
    assert values(read(amounts(1.5, header="Betrag [T€]", currency="€")), "amount") == {"damages": [1500]}
    assert problems(amounts("5 €", "7 $")) == [("wrong_unit", "A3")]
    assert problems(amounts("5 €", currency="CHF")) == [("wrong_unit", "A2")]


def test_yes_and_no():
    def failed(*cells):
        return values(read(xlsx(devices=[["runtime", "failed"], *([5, cell] for cell in cells)])), "failed")["devices"]

    assert failed("ja", "Nein", "YES", "no", 1, 0, True, "FALSCH") == [True, False] * 4
    assert failed("x", None, "X") == [True, False, True]


def test_an_id_stays_as_typed():
    ids = ["007", (8, "000"), "1.10", (1.2, "0.00"), 1.1, 12]
    found = read(xlsx(tests=[["id", "trials", "failures"], *([cell, 9, 0] for cell in ids)]))
    assert list(values(found, "trials")) == ["007", "008", "1.10", "1.20", "1.1", "12"]
    assert list(values(read("[[tests]]\nid = [1.10, 1.1]\ntrials = 9\nfailures = 0"), "trials")) == ["1.10", "1.1"]
    dated = [["id", "trials", "failures"], [(date(2026, 10, 1), "dd\\. mmm"), 9, 0]]
    assert problems(xlsx(tests=dated)) == [("turned_into_date", "A2")]


def test_limits_convert_to_the_unit_of_their_quantity():
    limits = [
        "5 %",
        (0.05, "0%"),
        "200 ppm",
        "50 FIT",
        "2 Jahre",
        (timedelta(hours=36), "[h]:mm"),
        "1.234,5 €",
        "1.234 €",
    ]
    rows = [["subject", "quantity", "max"], *(["damages", "x", limit] for limit in limits)]
    found = values(read(xlsx(requirements=rows, damages=[["amount"], [5]])), "max")
    assert found == {f"R{n}": [v] for n, v in enumerate([0.05, 0.05, 2e-4, 5e-8, 17_520, 36, 1234.5, 1234], 1)}


def test_a_limit_in_a_unit_that_does_not_fit_is_refused():
    def workbook(limit, **own):
        return toml("operation", time=9e5, failures=1, **own) + toml(
            "requirements", subject="operation", quantity="mtbf", min=limit
        )

    assert assess(workbook("5000 km", unit="km")).verdicts[0].limits[0].limit.value == 5000
    assert [problem.code for problem in refusal(workbook("50 FIT")).problems] == ["limit_unit_misfit"]
    assert [problem.code for problem in refusal(workbook("2 Jahre", unit="km")).problems] == ["wrong_unit"]


def test_a_group_is_found_however_it_is_typed():
    def groups(*cells, versions=("1.9", "1.10")):
        rows = [["subject", "quantity", "max", "group"], *(["failure_times", "x", 1, cell] for cell in cells)]
        return xlsx(requirements=rows, failure_times=[["gap", "version"], *([5, version] for version in versions)])

    found = values(read(groups(1.1, (1.1, "0.00"), "1.10", date(2026, 11, 1), "Nov 2026", "latest")), "group")
    assert [group for [group] in found.values()] == [*["1.10"] * 3, "2026-11", "2026-11", "latest"]
    assert problems(groups(1.1, versions=("1.1", "1.10"))) == [("ambiguous_group", "D2")]


def test_requirements_are_numbered_and_no_id_stands_twice():
    def workbook(*ids):
        return toml("damages", amount=5) + toml("requirements", id=ids, subject="damages", quantity="x", max=1)

    assert list(values(read(workbook("", "R1", "")), "max")) == ["R2", "R1", "R3"]
    assert problems(workbook("A", "A")) == [("id_twice", "4")]


def test_where_a_sheet_has_money_the_own_unit_replaces_only_the_currency():
    workbook = toml("damages", unit="MDKK", amount=["5 MDKK", "7000000 DKK"], time="2 Jahre")
    found = read(workbook + toml("requirements", subject="damages", quantity="x", min="2 d", max="9 MDKK"))
    assert [values(found, key) for key in ("amount", "time")] == [{"damages": [5, 7]}, {"damages": [17_520]}]
    assert [values(found, key) for key in ("min", "max")] == [{"R1": [48]}, {"R1": [9]}]


def test_an_empty_text_is_no_value():
    assert read('title = ""\n' + toml("damages", amount=5, unit=" ")).settings.fields == {}


def test_a_month_that_lost_its_zero_is_refused():
    assert problems(months(2026.10)) == [("not_a_month", "A2")]


def test_a_list_of_accepted_findings_is_one_requirement():
    required = toml("requirements", subject="tests", quantity="mtbf", min=1, accept=["trend", "poor_fit"])
    assert values(read(toml("tests", trials=9, failures=1) + required), "accept") == {"R1": ["trend, poor_fit"]}


def test_a_mission_time_that_no_rule_reads_gets_a_warning():
    def warned(subject):
        return "unused_input" in warnings_of(assess(f"mission_time = 100\n{subject}").results[0])

    assert warned(toml("tests", trials=9, failures=1))
    assert not warned(toml("components", id="pump", mttf=900))
