"""The rules of the sheet `damages`, through the engine."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support import (
    OUTSIDE_DATA,
    assess,
    needs_outside_data,
    refusal,
    result_of,
    toml,
    triple,
    warnings_of,
)

AMOUNTS = np.array([12, 14, 15, 17, 18, 20, 23, 25, 28, 33, 41, 52, 70, 135.0])  # made up
EVEN = (np.arange(200) + 0.5) / 200
FAMILIES = ("pareto", "gpd", "lognormal", "gamma", "exponential")


def value(result, key):
    return triple(result, key)[0]


def test_months_and_classes_add_up_to_the_whole_when_the_smallest_amount_is_the_threshold():
    # Counted by hand: of the two amounts of 1, only one serves as the threshold.
    columns = {"period": ["2026-02", "2026-01", "2026-01", "2026-03", "2026-03"], "class": list("abbaa")}
    results = assess(toml("damages", amount=[1, 1, 4, 7, 9], **columns)).results
    found = {r.group: (triple(r, "count")[0], triple(r, "total")[0]) for r in results}
    months = {"2026-01": (1, 4), "2026-02": (1, 1), "2026-03": (2, 16)}
    assert found == {None: (4, 21), "a": (2, 16), "b": (2, 5), **months}


@pytest.mark.parametrize(
    ("family", "law"),
    [
        ("pareto", stats.pareto(1.5)),
        ("gpd", stats.genpareto(1.2, 1, 6)),
        ("lognormal", stats.lognorm(0.8, 0, 30)),
        ("gamma", stats.gamma(3, 0, 10)),
        ("exponential", stats.expon(1, 3)),
    ],
)
def test_the_model_that_made_the_amounts_is_chosen_and_only_it_is_warned_of(family, law):
    result = result_of("damages", amount=law.ppf(EVEN), threshold=1)
    assert value(result, "model") == family
    assert value(result, "pareto.shape") > 0
    assert ("infinite_variance" in warnings_of(result)) == (not np.isfinite(law.var()))
    assert ("infinite_mean" in warnings_of(result)) == (not np.isfinite(law.mean()))
    assert "poor_fit" not in warnings_of(result)


def test_a_named_pareto_model_is_tested_and_its_rivals_are_reported_without_warnings():
    result = result_of("damages", amount=stats.gamma(3, 0, 10).ppf(EVEN), threshold=1, method="pareto")
    assert "poor_fit" in warnings_of(result)
    assert value(result, "gamma.aic") < value(result, "pareto.aic")
    heavy = result_of("damages", amount=stats.pareto(3).ppf(EVEN), threshold=1, method="pareto")
    assert warnings_of(heavy) == set()


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_currency_unit_changes_nothing(family, unit):
    one, other = (
        result_of("damages", amount=AMOUNTS * f, threshold=10 * f, cap=100 * f, time=9000, method=family)
        for f in (1, unit)
    )
    for key in ("mean", "quantile_99", "capped_mean", "annual_loss", "annual_loss_995"):
        assert value(other, key) == approx(unit * value(one, key), rel=1e-7)
    assert value(other, "goodness_of_fit_p") == approx(value(one, "goodness_of_fit_p"), rel=1e-5)
    assert value(other, f"{family}.aic") == approx(value(one, f"{family}.aic") + 2 * len(AMOUNTS) * np.log(unit))


def test_the_smallest_amount_as_threshold_is_left_out_of_every_fit():
    given, taken = result_of("damages", amount=AMOUNTS, threshold=10), result_of("damages", amount=[10, *AMOUNTS])
    for family in FAMILIES:
        assert value(taken, f"{family}.aic") == approx(value(given, f"{family}.aic"))


@pytest.mark.parametrize("method", [{}, {"method": "pareto"}, {"method": "gamma"}])
@pytest.mark.parametrize("columns", [{"amount": [5]}, {"amount": [5, 5, 5]}, {"amount": [1, 2], "threshold": 3}])
def test_amounts_that_allow_no_fit_get_a_sentence(columns, method):
    result = result_of("damages", time=100, cap=9, **columns, **method)
    assert "no_estimate" in warnings_of(result)
    assert all(value(result, key) is None for key in ("mean", "annual_loss_99") if key in result.quantities)


def test_the_capped_mean_at_a_shape_of_one_is_its_limit():
    result = result_of("damages", amount=[np.e], threshold=1, cap=50, method="pareto")
    assert value(result, "pareto.capped_mean") == approx(1 + np.log(50))  # closed form


def test_an_infinite_mean_leaves_the_quantiles_of_the_yearly_loss_finite():
    result = result_of("damages", amount=stats.pareto(0.8).ppf(EVEN), threshold=1, time=876000)
    assert value(result, "annual_loss") == np.inf
    assert 0 < value(result, "annual_loss_99") < value(result, "annual_loss_995") < np.inf


def test_the_yearly_loss_of_classes_is_that_of_their_simulated_sum():
    amounts = np.r_[stats.pareto(1.5).ppf(EVEN[::4]), stats.gamma(9).ppf(EVEN[2::4])]
    classes = {"class": ["a"] * 50 + ["b"] * 50}
    whole, a, b = assess(toml("damages", amount=amounts, threshold=1, cap=40, time=219000, **classes)).results
    assert (value(a, "model"), value(b, "model")) == ("pareto", "gamma")
    years, generator = 400_000, np.random.default_rng(1)
    losses = np.zeros(years)
    for law in (
        stats.pareto(value(a, "pareto.shape")),
        stats.gamma(value(b, "gamma.shape"), 0, value(b, "gamma.scale")),
    ):
        year = np.repeat(np.arange(years), generator.poisson(2, years))
        losses += np.bincount(year, np.minimum(law.rvs(len(year), random_state=generator), 40), years)
    assert value(whole, "annual_loss") == approx(value(a, "annual_loss") + value(b, "annual_loss"))
    found = [value(whole, key) for key in ("annual_loss", "annual_loss_99", "annual_loss_995")]
    assert found == approx([losses.mean(), *np.quantile(losses, [0.99, 0.995])], rel=0.007)


def test_a_class_below_the_threshold_adds_nothing_and_one_without_a_fit_stops_the_mixture():
    def whole(last):
        classes = {"class": ["a"] * len(AMOUNTS) + ["b"]}
        return result_of("damages", amount=[*AMOUNTS, last], threshold=10, time=9000, cap=500, **classes)

    alone = result_of("damages", amount=AMOUNTS, threshold=10, time=9000, cap=500)
    for key in ("mean", "quantile_99", "annual_loss", "annual_loss_99"):
        assert value(whole(3), key) == approx(value(alone, key))
        assert value(whole(10), key) is None
    assert "no_estimate" in warnings_of(whole(10))


def test_a_cap_below_the_threshold_is_refused_and_capped_amounts_are_noticed():
    assert refusal(toml("damages", amount=AMOUNTS, threshold=10, cap=5)).problems[0].place.row == 4
    assert "amounts_at_cap" in warnings_of(result_of("damages", amount=np.minimum(AMOUNTS, 50), cap=50))


@needs_outside_data
def test_the_fire_claims_give_the_published_generalised_pareto_fit():
    amounts = np.loadtxt(OUTSIDE_DATA / "damage_danish_fire.csv", delimiter=",", skiprows=1, usecols=1)
    result = result_of("damages", amount=amounts, threshold=10)
    # McNeil (1997), ASTIN Bulletin 27(1), gives 0.497 and 6.98.
    assert (value(result, "gpd.shape"), value(result, "gpd.scale")) == approx((0.497, 6.98), rel=1e-3)
