"""The rules of the sheet `samples`, through the engine."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support import assess, refusal, result_of, toml, triple, warnings_of

VALUES = np.array([10.3, 10.5, 9.7, 8.9, 10.1, 11.0, 10.2, 9.5])


def test_mean_sd_and_count_give_what_the_values_give():
    listed = result_of("samples", value=VALUES)
    summed = result_of("samples", mean=VALUES.mean(), sd=VALUES.std(ddof=1), count=8)
    assert triple(listed, "mean")[1:] == approx(stats.t.interval(0.95, 7, VALUES.mean(), stats.sem(VALUES)))
    for key in ("mean", "sd", "next_value", "range_normal", "range_chebyshev"):
        assert triple(summed, key) == approx(triple(listed, key))


def test_a_large_offset_costs_no_digits_of_the_spread():
    assert triple(result_of("samples", value=1e9 + np.array([1, 2, 3])), "sd")[0] == 1  # closed form


@pytest.mark.parametrize("values", [[0.1], [0.1] * 3, [0.1] * 30])
def test_values_without_spread_get_a_sentence_and_no_interval(values):
    result = result_of("samples", value=values, error_sd=0.01)
    assert triple(result, "mean") == (approx(0.1), None, None)
    assert all(quantity.lower is None for quantity in result.quantities.values())
    assert "no_estimate" in warnings_of(result)


def test_an_instrument_noisier_than_the_sample_gets_a_sentence():
    result = result_of("samples", value=VALUES, error_sd=0.7)
    assert triple(result, "corrected_sd")[0] is None
    assert "no_estimate" in warnings_of(result)
    assert triple(result_of("samples", value=VALUES, error_sd=0.6), "corrected_sd")[1] == 0


def test_an_open_side_is_open_in_every_interval():
    result = result_of("samples", value=VALUES, alpha_lower=0)
    lower = [triple(result, key)[1] for key in ("mean", "next_value", "range_normal", "range_chebyshev", "sd")]
    assert lower == [-np.inf] * 4 + [0]


@pytest.mark.parametrize(("key", "reach"), [("range_normal", stats.norm.isf(0.05)), ("range_chebyshev", 0.05**-0.5)])
def test_a_requirement_on_a_range_spends_all_of_alpha_on_its_side(key, reach):
    text = toml("samples", id="s", mean=10, sd=2) + toml("requirements", subject="s", quantity=key, max=14)
    assert assess(text).verdicts[0].deciding.bound.value == approx(10 + 2 * reach)


@pytest.mark.parametrize(
    "columns", [{"value": VALUES, "mean": 1}, {"mean": 1}, {"sd": 1}, {"mean": 1, "sd": 1, "count": 1}]
)
def test_incomplete_or_double_input_is_refused(columns):
    assert refusal(toml("samples", **columns)).problems[0].place.row >= 1


@pytest.mark.parametrize(("centres", "each"), [([0, 20], 6), ([0, 5], 40), ([0, 4, 8], 100), ([0, 9], 2000)])
def test_mixed_lots_show_their_peaks(centres, each):
    result = result_of("samples", value=np.random.default_rng(1).normal(np.repeat(centres, each)))
    assert "multimodal" in warnings_of(result)
    means = next(table for applied in result.applied for table in applied.tables).columns[0].value.value
    assert list(means) == approx(centres, abs=0.7)


@pytest.mark.parametrize("n", [12, 50, 1000])
def test_normal_skewed_and_coarsely_rounded_values_have_one_peak(n):
    generator = np.random.default_rng(n)
    for values in (generator.normal(size=n), generator.lognormal(0, 0.7, n), np.round(generator.normal(size=n))):
        assert "multimodal" not in warnings_of(result_of("samples", value=values))


@pytest.mark.parametrize("sizes", [(300, 200, 500), (500, 100, 400), (60, 60, 60)])
def test_a_lower_peak_between_two_others_counts(sizes):
    result = result_of("samples", value=np.random.default_rng(3).normal(np.repeat([20, 40, 60], sizes), 5))
    means = next(table for applied in result.applied for table in applied.tables).columns[0].value.value
    assert triple(result, "peaks")[0] == 3
    assert list(means) == approx([20, 40, 60], abs=2)


def test_a_skewed_peak_has_one_row_in_the_table():
    generator = np.random.default_rng(1)
    result = result_of("samples", value=np.r_[generator.lognormal(0, 0.6, 1000), generator.normal(15, 1, 500)])
    table = next(table for applied in result.applied for table in applied.tables)
    assert triple(result, "peaks")[0] == table.rows == 2
    assert list(table.columns[2].value.value) == approx([2 / 3, 1 / 3], abs=0.01)


def test_a_mean_that_rounding_has_moved_is_not_met():
    exact, asked = np.random.default_rng(1).normal(10.35, 0.12, 60), toml("requirements", quantity="mean", max=10.3)
    rounded = np.round(exact)
    assert stats.t.interval(0.9, 59, rounded.mean(), stats.sem(rounded))[1] < 10.3
    (verdict,) = assess(toml("samples", value=rounded) + asked).verdicts
    assert (verdict.outcome, verdict.findings[0].caveat.code) == ("not_demonstrated", "coarse_resolution")
    assert assess(toml("samples", value=rounded, trials=1000) + asked).verdicts[0].outcome == "met"  # counts are exact


def test_chebyshev_keeps_half_of_alpha_on_the_side_that_is_not_given():
    result = result_of("samples", mean=10, sd=2, alpha_lower=0)
    assert triple(result, "range_chebyshev")[2] == approx(10 + 2 / 0.025**0.5)  # closed form
