"""The sheet `returns`. Expected values come from the same lives on `lifetimes`, from scipy.stats, or as named."""

import numpy as np
import pytest
from scipy import stats

from reportgen.estimators.months.calendar import months_after
from reportgen.language import Wording
from reportgen.report.view.management import management_view
from tests.support import assess, refusal, result_of, toml, triple, warnings_of

MONTHS = [months_after("2026-01", index) for index in range(8)]
DELIVERIES = toml("returns", id="a", shipped_in=MONTHS, shipped=2000, warranty_months=6, cost=50)
REQUIRED = toml("requirements", subject="a", quantity="warranty_share", max=0.5)


def returns(count=lambda lot, after: 3 if after == 0 else 6 + after):
    cells = [(lot, after) for lot in range(8) for after in range(8 - lot) if count(lot, after)]
    return {
        "shipped_in": [MONTHS[lot] for lot, _ in cells],
        "returned_in": [MONTHS[lot + after] for lot, after in cells],
        "returned": [count(*cell) for cell in cells],
    }


def assessed(period=None, **columns):
    return assess(DELIVERIES + toml("returns", id="a", **(columns or returns())) + REQUIRED, period)


def test_the_months_become_intervals_that_end_with_the_warranty():
    whole, after = assessed().results[0], np.arange(7)
    counts, ages = np.r_[3, 6 + after[1:]], np.minimum(np.arange(8) + 0.5, 6)
    survivors = 2000 - np.cumsum(counts)[np.minimum(np.arange(8), 6)]
    same = result_of(
        "lifetimes", age=[*np.minimum(after + 0.5, 6), *ages], last_ok=[*np.maximum(after - 0.5, 0), *ages],
        failed=[1] * 7 + [0] * 8, count=[*counts * (8 - after), *survivors], mission_time=6,
    )  # fmt: skip
    assert triple(whole, "warranty_share") == pytest.approx([1 - triple(same, "reliability")[i] for i in (0, 2, 1)])
    life = stats.weibull_min(triple(same, "weibull.shape")[0], scale=triple(same, "weibull.scale")[0])
    assert triple(whole, "expected_cost")[0] == pytest.approx(50 * survivors @ (1 - life.sf(6) / life.sf(ages)))
    assert warnings_of(whole) == {"left_out"}  # January's returns in August


def test_every_layout_gives_the_same():
    listed = returns()
    single = {key: np.repeat(listed[key], listed["returned"]) for key in ("shipped_in", "returned_in")}
    repeated = assess(toml("returns", id="a", shipped=2000, warranty_months=6, **listed))
    expected = triple(assessed().results[0], "expected_returns")
    for results in (assessed(**single), repeated):
        assert triple(results.results[0], "expected_returns") == pytest.approx(expected)


def test_an_earlier_month_knows_nothing_of_later_ones():
    may, now = assessed("2026-05"), assessed()
    then = next(result for result in now.results if result.group == "2026-05")
    assert triple(may.results[0], "units_shipped")[0] == 10_000
    assert triple(may.results[0], "warranty_share") == pytest.approx(triple(then, "warranty_share"))


def test_the_management_page_has_the_share_and_the_months_returns():
    lines = management_view(assessed(), Wording("en")).lines
    assert [line.quantity for line in lines] == ["Share that fails within warranty", "Returns in the month"]
    assert (lines[1].value, lines[1].baseline.word) == ("60", "chance")  # 3 + 7 + … + 12
    assert lines[0].verdicts[0][1].outcome == "met"


@pytest.mark.parametrize(
    ("count", "period", "code", "named"),
    [
        (
            lambda lot, after: (3 if after == 0 else 6 + after) * (3 if lot == 3 else 1),
            None,
            "heterogeneous",
            "2026-04",
        ),
        (lambda lot, after: (1 if after == 0 else 2) * (3 + lot), None, "trend", None),
        (lambda lot, after: 40 if after == 0 else after**2, None, "poor_fit", None),
        (lambda lot, after: 3 if after == 0 else 6 + after, "2026-09", "missing_months", "2026-09"),
    ],
)
def test_no_verdict_rests_on_what_the_returns_contradict(count, period, code, named):
    (verdict,) = assessed(period, **returns(count)).verdicts
    (finding,) = [finding for finding in verdict.findings if finding.caveat.code == code]
    assert verdict.outcome == "not_demonstrated"
    assert not named or [named] in [np.ravel(f.value).tolist() for f in finding.caveat.sentence.figures.values()]


@pytest.mark.parametrize(
    "count", [lambda *_: 0, lambda lot, after: lot == after == 1, lambda _, after: 2 * (after == 0)]
)
def test_too_little_gets_a_reason_and_no_number(count):
    rows = {key: np.array(cells, dtype=int if key == "returned" else str) for key, cells in returns(count).items()}
    results = assess(DELIVERIES + toml("returns", id="a", **rows) * bool(len(rows["returned"])) + REQUIRED)
    assert (results.verdicts[0].basis, "no_estimate" in warnings_of(results.results[0])) == ("no_estimate", True)


@pytest.mark.parametrize(
    ("columns", "blamed"),
    [
        ({"shipped_in": "2026-03", "returned_in": "2026-02", "returned": 1}, "returned_in"),
        ({"shipped_in": "2026-03", "returned_in": ["2026-04", "2026-05"], "returned": [1500, 501]}, "returned"),
        ({"shipped_in": "2025-03", "returned_in": "2026-02", "returned": 1}, "returned"),
        ({"shipped_in": "2026-03", "returned": 1}, "returned"),
    ],
)
def test_impossible_returns_are_refused_at_their_place(columns, blamed):
    (problem,) = refusal(DELIVERIES + toml("returns", id="a", **columns)).problems
    assert problem.place.row == DELIVERIES.count("\n") + 3 + list(columns).index(blamed)


def test_a_month_before_the_first_delivery_leaves_the_requirement_open():
    asked = toml("requirements", subject="a", quantity="Rücklaufquote", max=0.1)
    assert (
        assess(DELIVERIES + toml("returns", id="a", **returns()) + asked, "2025-12").verdicts[0].basis == "no_estimate"
    )


@pytest.mark.parametrize(("months", "premise"), [(6, "evidence"), (24, "model")])
def test_the_latest_month_rests_on_the_model_where_the_whole_does(months, premise):
    deliveries = toml("returns", id="a", shipped_in=MONTHS, shipped=2000, warranty_months=months)
    latest = toml("requirements", subject="a", group="latest", quantity="warranty_share", max=0.5)
    verdicts = assess(deliveries + toml("returns", id="a", **returns()) + REQUIRED + latest).verdicts
    assert [verdict.rests_on[0] for verdict in verdicts] == [premise, premise]
