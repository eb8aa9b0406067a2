"""Months and their control charts, through the engine."""

import math

import pytest
from scipy import stats

from reportgen.estimators.months.calendar import months_after
from tests.support import assess, refusal, toml, triple, warnings_of

LATEST = toml("requirements", subject="tests", group="latest", quantity="failure_probability", max=0.5)


def ending(count, last="2026-11"):
    return [months_after(last, step) for step in range(1 - count, 1)]


def series(sheet="tests", *, failures, **columns):
    size = {"trials": 1000} if sheet == "tests" else {"time": 720}
    return toml(sheet, **{"period": ending(len(failures)), "failures": failures} | size | columns)


def by_month(text, period=None):
    return {result.group: result for result in assess(text, period).results}


def warned(text, code):
    return [month for month, result in by_month(text).items() if code in warnings_of(result)]


def test_later_rows_are_left_out_and_the_baseline_is_the_twelve_months_before():
    months = by_month(series(failures=[900, *[20] * 12, 30, 900]), "2026-10")
    assert "2026-11" not in months
    spread = 3 * math.sqrt(0.02 * 0.98 / 1000)  # closed form
    assert triple(months["2026-10"], "control_limits") == pytest.approx((0.02, 0.02 - spread, 0.02 + spread))


def test_fixed_limits_do_not_move():
    text = series(failures=[18, 22, 20, 25, 60, 70], baseline_from="2026-06", baseline_to="2026-08")
    limits = {triple(by_month(text, period)["2026-09"], "control_limits") for period in ending(3)}
    assert len(limits) == 1


@pytest.mark.parametrize("failures", [[5, 6, 7], [0, 0, 0, 4], [1000, 1000, 1000, 4]], ids=["short", "clean", "all"])
def test_a_poor_baseline_gives_no_limits_but_a_reason(failures):
    month = by_month(series(failures=failures))["2026-11"]
    assert triple(month, "control_limits") == (None, None, None)
    assert warnings_of(month) == {"no_estimate"}


def test_each_month_gets_the_chart_that_its_size_calls_for():
    months = by_month(series(failures=[20, 20, 20, 2], trials=[1000, 1000, 1000, 100]))
    assert triple(months["2026-11"], "control_limits")[2] == stats.binom.ppf(0.99865, 100, 0.02) / 100
    assert triple(months["2026-10"], "control_limits")[2] == pytest.approx(0.02 + 3 * math.sqrt(0.0196 / 1000))


@pytest.mark.parametrize(("last", "months"), [(5, []), (6, ["2026-11"])])  # scipy.stats.poisson.ppf(0.99865, 1) is 5
def test_a_month_on_its_limit_is_inside(last, months):
    assert warned(series("operation", failures=[1, 1, 1, last]), "out_of_control") == months


def test_a_month_below_its_limit_is_a_signal_and_better():
    month = by_month(series(failures=[50, 52, 48, 10]))["2026-11"]
    assert "out_of_control" in warnings_of(month)
    assert (triple(month, "against_baseline")[0], triple(month, "against_last_month")[0]) == ("better", "better")


def test_the_eighth_month_on_one_side_is_a_shift_unless_a_gap_or_the_centre_breaks_the_run():
    baseline = {"baseline_from": "2025-01", "baseline_to": "2026-02"}
    assert warned(series(failures=[21, 20, 19, *[23] * 9], **baseline), "shift") == ["2026-10", "2026-11"]
    assert warned(series(failures=[21, 20, 19, *[23] * 4, 20, *[23] * 4], **baseline), "shift") == []
    gap = [month for month in ending(12) if month != "2026-07"]
    assert warned(series(failures=[21, 20, 19, *[23] * 8], period=gap, **baseline), "shift") == []


def test_eight_clean_months_are_no_shift_where_failures_are_rare():
    # Closed form: at 1/3 and 1 failure a month, eight clean months have e^(−8/3) = 7 % and e^(−8) = 0.03 %.
    baseline = {"baseline_from": "2026-01", "baseline_to": "2026-03"}
    assert warned(series("operation", failures=[0, 0, 1, *[0] * 8], **baseline), "shift") == []
    assert warned(series("operation", failures=[1, 1, 1, *[0] * 8], **baseline), "shift") == ["2026-11"]


def test_a_change_is_judged_against_the_usual_scatter():
    def change(baseline):
        return triple(by_month(series(failures=[*baseline, 70, 130]))["2026-11"], "against_last_month")[0]

    assert (change([72, 68, 71, 69]), change([70, 130, 70, 130])) == ("worse", "chance")


def test_a_gap_is_missing_and_not_zero():
    months = by_month(series(failures=[3, 4], period=["2026-09", "2026-11"]))
    assert triple(months["2026-10"], "failure_probability") == (None, None, None)
    assert "against_last_month" not in months["2026-11"].quantities
    assert "missing_months" in warnings_of(months[None])


@pytest.mark.parametrize(
    ("period", "outcome"), [("2026-11", "met"), ("2026-12", "not_demonstrated"), ("2025-01", "not_demonstrated")]
)
def test_latest_means_the_reporting_month_and_no_other(period, outcome):
    [verdict] = assess(series(failures=[3, 4]) + LATEST, period).verdicts
    assert (verdict.result.group, verdict.outcome) == (period, outcome)


@pytest.mark.parametrize("group", [{}, {"group": "2026-11"}])
def test_a_requirement_on_what_is_still_to_come_is_not_demonstrated(group):
    requirement = toml("requirements", subject="tests", quantity="failure_probability", max=0.5, **group)
    assert assess(series(failures=[3, 4]) + requirement, "2026-01").verdicts[0].outcome == "not_demonstrated"


def test_a_misspelt_quantity_is_refused_in_a_missing_month_too():
    error = refusal(series(failures=[3, 4]) + LATEST.replace("failure_probability", "failure_prob"), period="2026-12")
    assert [problem.code for problem in error.problems] == ["unknown_quantity"]


def test_last_months_verdicts_rest_on_last_months_data():
    overall = toml("requirements", id="all", subject="tests", quantity="failure_probability", max=0.01)
    results = assess(series(failures=[0, 0, 900]) + LATEST + overall)
    assert list(results.outcomes_before.values()) == ["met", "met"]
    assert "met" not in [verdict.outcome for verdict in results.verdicts]
    assert assess(series(failures=[0]) + LATEST).outcomes_before == {}


def test_the_year_of_differing_months_is_as_wide_as_their_pooled_interval():
    whole = by_month(series(failures=[20, 270, 110, 190, 40, 300]))[None]
    assert "heterogeneous" in warnings_of(whole)
    assert triple(whole, "year_to_date.failure_probability") == pytest.approx(triple(whole, "failure_probability"))


def test_a_verdict_on_a_year_says_which_months_it_lacks():
    required = toml("requirements", subject="tests", quantity="rolling_year.failure_probability", max=0.5)
    [verdict] = assess(series(failures=[3, 4], period=["2026-08", "2026-11"]) + required).verdicts
    lacking, begin = (figure.value for said in verdict.explanations for figure in said.figures.values())
    assert (verdict.outcome, list(lacking), begin) == ("met", ["2026-09", "2026-10"], "2026-08")


def test_a_baseline_that_ends_before_it_begins_is_refused():
    [problem] = refusal(series(failures=[1, 2], baseline_from="2026-10", baseline_to="2026-01")).problems
    assert problem.place.row == 6


@pytest.mark.parametrize(
    ("months", "group", "outcome"),
    [((1, 2, 3), {}, "met"), ((1, 3), {}, "not_demonstrated"), ((1, 3), {"group": "latest"}, "met")],
)
def test_a_product_that_lacks_a_month_voids_the_total_over_all_months(months, group, outcome):
    text = "".join(
        toml("tests", id=name, period=[f"2026-0{month}" for month in own], trials=1000, failures=10, adds_to="all")
        for name, own in (("pump", (1, 2, 3)), ("valve", months))
    )
    asked = toml("requirements", subject="all", quantity="failure_probability", max=0.05, **group)
    assert assess(text + asked).verdicts[0].outcome == outcome
