"""The incident log, through the engine. Expected hours are counted from the calendar."""

import pytest

from reportgen.report.results_file import results_data
from tests.support import assess, refusal, toml, warnings_of


def tables(period=None, before="", **columns):
    results = results_data(assess(before + toml("incidents", **columns), period))["results"]
    return next(result["tables"] for result in results if result["sheet"] == "incidents")


def test_an_incident_counts_where_it_starts_and_its_downtime_is_split():
    found = tables(start=["2026-11-10T08:00", "2026-08-31T22:00"], end=["2026-11-10T08:30", "2026-10-01T03:00"])
    assert found["months"] == {
        "period": ["2026-08", "2026-09", "2026-10", "2026-11"],
        "failures": [1, 0, 0, 1],
        "downtime": [2, 720, 3, 0.5],
        "time": [742, 0, 741, 719.5],
    }


def test_units_hours_the_span_and_the_time_unit_give_the_operating_time():
    span = {"observed_from": "2026-10-18", "observed_to": "2026-11-07"}
    minutes = '[assessment]\ntime_unit = "min"\n'
    found = tables(before=minutes, start="2026-11-02", downtime=90, units=3, hours_per_week=40, **span)
    assert found["months"]["time"] == pytest.approx([2 * 3 * 40 * 60, 3 * 40 * 60 - 90])  # two weeks, and one


def test_a_stale_log_is_missing_and_a_quiet_one_is_clean():
    def verdict(start, **span):
        required = toml("requirements", subject="incidents", group="latest", quantity="observed_availability", min=0.9)
        return assess(toml("incidents", start=start, downtime=1, **span) + required, "2026-11").verdicts[0].outcome

    assert verdict(["2026-10-05"]) == "not_demonstrated"
    assert verdict(["2026-12-05"]) == "not_demonstrated"
    assert verdict(["2026-10-05"], observed_to="2026-11-30") == "met"
    assert verdict(["2026-10-05", "2026-12-05"]) == "not_demonstrated"  # one date vouches for nothing
    assert verdict(["2026-10-05", "2026-12-05", "2026-12-20"]) == "met"
    assert verdict(["2026-12-05"], observed_from="2026-01-01") == "met"


def test_a_log_without_entries_needs_only_its_span():
    found = tables(observed_from="2026-10-01", observed_to="2026-11-30")["months"]
    assert (found["failures"], found["time"]) == ([0, 0], [744, 720])


def test_a_requirement_may_name_the_sheet_of_the_log():
    required = toml("requirements", sheet="incidents", subject="a", quantity="mtbf", min=1)
    [verdict] = assess(
        toml("incidents", id="a", start="2026-11-05", observed_from="2026-11", observed_to="2026-11") + required
    ).verdicts
    assert (verdict.result.subject.sheet, verdict.outcome) == ("operation", "met")


def test_causes_are_ranked_without_later_months():
    start = ["2026-10-01", "2026-11-02", "2026-11-03", "2026-11-04", "2026-12-01"]
    found = tables("2026-11", start=start, downtime=[1, 9, 1, 2, 50], cause=["Seal", "Motor", "seal", "", "Motor"])
    expected = {"cause": ["Seal", "Motor", "?"], "failures": [2, 1, 1], "latest": [1, 1, 1], "downtime": [2, 9, 2]}
    assert found["causes"] == expected


@pytest.mark.parametrize(
    ("second", "units", "overlaps"), [("10:00", 2, False), ("09:59", 2, True), ("09:59", 3, False)]
)
def test_more_incidents_at_once_than_units_get_a_warning(second, units, overlaps):
    text = toml(
        "incidents", start=["2026-11-02T08:00", "2026-11-02T09:00", f"2026-11-02T{second}"], downtime=2, units=units
    )
    assert ("overlap" in warnings_of(assess(text).results[-1])) == overlaps


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({"start": "2026-11-05", "end": "2026-11-04"}, "before it starts"),
        ({"start": ["2026-11-05", "2026-11-06"], "end": ["2026-11-06", ""]}, "neither an end nor a downtime"),
        ({"start": ["2026-11-05", "2026-11-06"], "downtime": ["", 2]}, "neither an end nor a downtime"),
        ({"start": ["2026-11-05", ""], "cause": ["a", "b"]}, "start is missing"),
        ({"cause": ["a", "b"]}, "needs its start"),
        ({"start": "2026-11-05", "end": "2026-11-06", "downtime": 900}, "does not fit"),
        ({"start": "2026-11-05", "downtime": 200, "hours_per_week": 8}, "exceeds the planned"),
        ({"start": ["2026-11-05", "1906-11-05"]}, "100 years"),
        ({"start": "2026-11-05", "observed_from": "2026-11-09", "observed_to": "2026-11-01"}, "before it begins"),
    ],
)
def test_a_faulty_log_is_refused_with_its_place(columns, said):
    error = refusal(toml("incidents", **columns))
    assert said in str(error) and error.problems[0].place.row


def test_the_id_of_a_log_must_be_free_on_operation():
    error = refusal(toml("operation", id="a", time=1, failures=1) + toml("incidents", id="a", start="2026-11-05"))
    assert [problem.code for problem in error.problems] == ["id_taken_on_fed_sheet"]


def stops(start, **columns):
    found = tables(start=[f"2026-01-{each}" for each in start], **columns)["months"]
    return sum(found["failures"]), sum(found.get("downtime", [0]))


def test_entries_of_one_stop_count_once():
    split = ["07 04:00", "07 06:00"]
    assert stops(split, downtime=[2, 3], cause=["Belt", "belt"]) == (1, 5)
    assert stops(split, downtime=[2, 3], cause=["Belt", "Hose"]) == (2, 5)
    assert stops(split, downtime=[3, 3], cause=["Belt", "Hose"]) == (1, 5)  # from 04:00 to 09:00
    assert stops(["07 04:00", "07 04:00", "07 04:30"], downtime=[3, 3, 1]) == (1, 3)
    assert stops(["07 22:00", "08 00:00"], end=["2026-01-08 00:00", "2026-01-08 06:00"]) == (1, 8)
    assert stops(["07 04:00", "07 04:00"], cause=["Belt", "Hose"]) == (1, 0)


def test_what_may_be_two_stops_stays_two():
    assert stops(["07", "07"], downtime=[2, 2]) == (2, 4)
    assert stops(["07 04:00", "07 05:00"], downtime=2, units=2) == (2, 4)
    assert stops(["07 04:00", "07 05:00", "07 05:30"], downtime=2, units=2, asset=["a", "b", "a"]) == (2, 5.5)
    assert stops(["07 04:00", "08 05:00"], downtime=1, end="2026-01-20 12:00") == (2, 2)  # tickets closed late


def test_more_machines_than_units_get_a_warning():
    text = toml("incidents", start=["2026-01-05", "2026-01-09"], asset=["a", "b"])
    assert "more_machines" in warnings_of(assess(text).results[-1])


WEEKLY = [f"2026-{month:02}-{day:02}" for month in (1, 2, 3) for day in (3, 10, 17, 24)]


@pytest.mark.parametrize(
    ("start", "span", "months"),
    [
        ([*WEEKLY, "2027-03-05"], {}, 4),  # a mistyped year
        (["2016-01-05", *WEEKLY], {"observed_to": "2026-03"}, 4),
        ([*WEEKLY, "2026-06-05"], {}, 4),  # e^−8 for April and May
        ([*WEEKLY, "2026-06-05"], {"observed_to": "2026-06"}, 6),
        ([*WEEKLY, *(day.replace("-0", "-1", 1) for day in WEEKLY[:8])], {}, 5),
        (["2026-01-05", "2026-03-20", "2026-07-01", "2026-09-09"], {}, 9),  # rare failures leave months free
        (WEEKLY, {"months_covered": "2026-01; 2026-03"}, 2),
    ],
)
def test_an_implausible_silence_is_missing(start, span, months):
    assert len(tables(start=start, **span)["months"]["period"]) == months


@pytest.mark.parametrize(
    ("files", "months"),
    [
        ({"2026-01": "01-05", "2026-03": "03-05"}, [1, 3]),
        ({"2026-01": "01-05", "2026-02": "", "2026-03": None, "2026-04": "04-05"}, [1, 4]),
        ({"a": "01-05 01-09", "b": "03-05 03-09"}, [1, 3]),
        ({"2026-02-01": "01-05", "2026-03-01": "02-05"}, [1, 2]),  # named by the day of the export
        ({"2026-01": "01-05 01-09 02-07", "2026-03": "03-05"}, [1, 3]),  # a stray date vouches for no month
        ({"2026-04": "01-05 02-20 04-05"}, [1, 2, 3, 4]),  # it holds the year so far
    ],
)
def test_a_month_whose_export_is_absent_or_empty_is_missing(tmp_path, files, months):
    for name, days in files.items():
        lines = [] if days is None else ["start", *(f"2026-{day}" for day in days.split())]
        (tmp_path / f"log-{name}.csv").write_text("".join(f"{line}\n" for line in lines))
    results = assess(toml("incidents", file="log-*.csv", observed_to="2026-04"), folder=tmp_path).results
    assert results[0].subject.fields["period"].values == [f"2026-{month:02}" for month in months]


def test_several_patterns_and_typed_entries_cover_a_log_together(tmp_path):
    for name, month in (("a", 1), ("a", 3), ("b", 4)):
        (tmp_path / f"{name}-2026-0{month}.csv").write_text(f"start\n2026-0{month}-05\n")
    entries = [{"file": "a-*.csv"}, {"file": "b-*.csv"}, {"start": "2026-05-05"}]
    results = assess("".join(toml("incidents", id="x", **entry) for entry in entries), folder=tmp_path).results
    assert results[0].subject.fields["period"].values == ["2026-01", "2026-03", "2026-04", "2026-05"]


@pytest.mark.parametrize(("issued", "months"), [("2026-10-20", [*range(1, 10), 12]), ("2027-01-04", range(1, 13))])
def test_a_date_after_the_day_of_issue_vouches_for_no_month(issued, months):
    start = ["2026-01-05", "2026-05-05", "2026-09-05", "2026-12-05"]
    found = tables(before=f"[assessment]\ndate = {issued}\n", start=start)["months"]["period"]
    assert found == [f"2026-{month:02}" for month in months]


def test_covered_months_in_another_form_are_refused():
    refused = refusal(toml("incidents", start="2026-02-05", months_covered="2026-01; Feb"))
    assert [problem.place.row for problem in refused.problems] == [3]


@pytest.mark.parametrize(
    ("months", "quantity", "limit", "outcome"),
    [
        ((1, 2, 3, 4), "count", 60, "met"),
        ((1, 2, 5, 6), "count", 60, "not_demonstrated"),
        ((1, 2, 5, 6), "count", 50, "not_met"),
        ((1, 2, 5, 6), "mttr", 5, "met"),
    ],
)
def test_missing_months_void_the_number_of_incidents_alone(months, quantity, limit, outcome):
    start = [f"2026-{month:02}-{day:02}" for month in months for day in range(2, 28, 2)]
    text = toml("incidents", id="a", start=start, downtime=1)
    assert assess(text + toml("requirements", subject="a", quantity=quantity, max=limit)).verdicts[0].outcome == outcome
