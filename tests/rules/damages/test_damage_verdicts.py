"""Bounds of damages after the choice of model, and what voids a verdict on them."""

import pickle

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reportgen.estimators.damages.models import DamageModel
from reportgen.estimators.damages.posterior import plausible_damages
from tests.support import assess, result_of, toml, triple


def spread(n):
    return np.random.default_rng(1).permutation((np.arange(n) + 0.5) / n)


AMOUNTS = stats.genpareto(0.3, 1000, 3000).ppf(spread(36))
HEAVY, HUMPED = stats.pareto(0.9, 0, 1000).ppf(spread(36)), stats.gamma(9, 0, 1000).ppf(spread(100))
MONTHS = [f"2026-{month:02}" for month in range(1, 13)]
YEAR = {"time": 8760, "cap": 50_000}


def verdict(quantity, limit=1e12, period_asked=None, **columns):
    text = toml("damages", **{"id": "d", "amount": AMOUNTS, "threshold": 1000} | columns)
    return assess(text + toml("requirements", subject="d", quantity=quantity, max=limit), period_asked).verdicts[0]


def codes(found):
    assert (found.outcome == "met") != bool(found.findings)
    return {finding.caveat.code for finding in found.findings}


def posterior(amounts, q):
    """A second implementation: scipy.stats on a plain grid, flat in ξ and ln σ. The mean and the 99 % quantile."""
    shape, scale = np.meshgrid(np.linspace(-0.495, 2.995, 350), np.geomspace(300, 20_000, 200))
    law = stats.genpareto(shape.ravel(), 1000, scale.ravel())
    weights = np.exp(sum(law.logpdf(x) + 9 for x in amounts))
    means = np.where(shape < 1, 1000 + scale / (1 - shape), np.inf).ravel()
    return [float(np.quantile(x, q, weights=weights, method="inverted_cdf")) for x in (means, law.isf(0.01))]


@pytest.mark.parametrize("method", [{}, {"method": "gpd"}])
def test_the_upper_bounds_are_quantiles_of_the_generalised_pareto_posterior(method):
    result = result_of("damages", amount=AMOUNTS, threshold=1000, alpha=0.2, **method)
    assert [triple(result, key)[2] for key in ("mean", "quantile_99")] == approx(posterior(AMOUNTS, 0.9), rel=0.02)


@pytest.mark.parametrize("n", [20, 50_000])
def test_a_lognormal_far_above_its_threshold_has_the_exact_bounds_of_a_normal_quantile(n):
    logs = stats.norm(10, 0.5).ppf(spread(n))
    result = result_of("damages", amount=np.exp(logs), threshold=1, method="lognormal")
    factors = stats.nct.ppf([0.025, 0.975], n - 1, stats.norm.ppf(0.99) * np.sqrt(n)) / np.sqrt(n)
    found = (np.log(triple(result, "quantile_99")[1:]) - logs.mean()) / logs.std(ddof=1)
    assert found == approx(factors, abs=0.04 * np.ptp(factors))


@pytest.mark.parametrize(
    ("model", "law"),
    [
        (DamageModel("pareto", 2, 0.8, 2), stats.pareto(0.8, 0, 2)),
        (DamageModel("gpd", 2, -0.3, 5), stats.genpareto(-0.3, 2, 5)),
        (DamageModel("exponential", 2, 0, 5), stats.expon(2, 5)),
        (DamageModel("lognormal", 2, 0.7, -4), stats.lognorm(0.7, 0, np.exp(-4))),
        (DamageModel("lognormal", 2, 3, 1), stats.lognorm(3, 0, np.e)),
        (DamageModel("gamma", 2, 3, 4), stats.gamma(3, 0, 4)),
    ],
)
def test_the_capped_mean_is_the_integral_of_the_survival_function(model, law):
    at = np.linspace(2, 12, 20_001)
    assert model.capped_mean(12) == approx(2 + np.trapezoid(law.sf(at), at) / law.sf(2), rel=1e-6)


def test_the_bounds_of_a_year_agree_with_the_exact_ones_of_a_named_model():
    columns = {"amount": AMOUNTS, "threshold": 1000, "method": "pareto"} | YEAR
    exact, as_a_class = result_of("damages", **columns), result_of("damages", **columns, **{"class": "a"})
    for key in ("annual_loss", "annual_loss_99"):
        assert triple(as_a_class, key) == approx(triple(exact, key), rel=0.003)


@pytest.mark.parametrize("quantity", ["mean", "quantile_99", "capped_mean", "annual_loss", "annual_loss_995"])
def test_sound_amounts_are_met_on_evidence_or_on_the_named_model(quantity):
    dated = {"period": MONTHS * 3} | YEAR
    for method, rests_on in (({}, ("evidence",)), ({"method": "lognormal"}, ("model", "evidence"))):
        found = verdict(quantity, **dated, **method)
        assert (found.outcome, found.rests_on) == ("met", rests_on)


def test_the_smallest_amount_as_threshold_voids_only_the_total():
    text = toml("damages", id="d", amount=AMOUNTS, **YEAR)
    text += "".join(
        toml("requirements", subject="d", quantity=q, max=1e12) for q in ("total", "mean", "annual_loss_99")
    )
    assert list(map(codes, assess(text).verdicts)) == [{"amounts_left_out"}, set(), set()]


def test_a_prefix_names_a_model():
    assert verdict("pareto.quantile_99", amount=HEAVY).rests_on == ("model", "evidence")
    assert verdict("quantile_99", amount=HEAVY).rests_on == ("evidence",)


@pytest.mark.parametrize(
    ("quantity", "columns", "code"),
    [
        ("mean", {"amount": HEAVY, "method": "exponential"}, "poor_fit"),
        ("annual_loss_99", {"amount": HEAVY, "method": "exponential"} | YEAR, "poor_fit"),
        ("annual_loss_99", {"amount": HUMPED, "method": "pareto"} | YEAR, "poor_fit"),
        ("exponential.scale", {"amount": HEAVY}, "poor_fit"),
        ("pareto.capped_mean", {"amount": HUMPED} | YEAR, "poor_fit"),
        ("quantile_99", {"amount": [*HUMPED, *100 * HUMPED]}, "poor_fit"),
        (
            "annual_loss",
            {"amount": [*AMOUNTS, *HUMPED, *9 * HUMPED], "class": ["a"] * 36 + ["b"] * 200} | YEAR,
            "poor_fit",
        ),
        ("quantile_99", {"amount": np.minimum(AMOUNTS, 20_000), "cap": 20_000}, "amounts_at_cap"),
        ("total", {"amount": [900, *AMOUNTS]}, "amounts_left_out"),
        ("annual_loss", {"amount": [900, *AMOUNTS]} | YEAR, "amounts_left_out"),
        ("annual_loss_995", {"amount": [900, *AMOUNTS]} | YEAR, "amounts_left_out"),
        ("rolling_year.total", {"amount": [900, *AMOUNTS[1:]], "period": MONTHS * 3}, "amounts_left_out"),
        ("year_to_date.total", {"period": MONTHS[:3] * 6 + MONTHS[6:] * 3}, "missing_months"),
        ("total", {"period": MONTHS[:3] * 6 + MONTHS[6:] * 3}, "missing_months"),
        ("rolling_year.full_total", {"period": MONTHS[6:] * 6}, "missing_months"),
        ("annual_loss", {"period": MONTHS * 3, "time": 3 * 8760, "cap": 50_000}, "missing_months"),
        ("annual_loss_99", {"period": MONTHS * 2 + MONTHS[-1:] * 12} | YEAR, "trend"),
        ("annual_loss_99", {"period": MONTHS + MONTHS[5:7] * 12} | YEAR, "clustered"),
        ("quantile_99", {"amount": np.sort(AMOUNTS), "period": np.repeat(MONTHS, 3)}, "trend"),
    ],
)
def test_a_finding_voids_the_verdict(quantity, columns, code):
    assert codes(verdict(quantity, **columns)) == {code}


def test_a_month_that_has_not_arrived_voids_the_total_but_lets_it_fail():
    late = {"period": MONTHS * 3, "period_asked": "2027-01"}
    assert codes(verdict("rolling_year.total", period=MONTHS * 3)) == set()
    assert codes(verdict("rolling_year.total", **late)) == {"missing_months"}
    assert verdict("rolling_year.total", 1000, **late).outcome == "not_met"


def test_the_small_amounts_can_be_added_back():
    columns = {"amount": [900] * 50 + [0, *AMOUNTS]} | YEAR
    total, loss = verdict("full_total", **columns), verdict("full_annual_loss", **columns)
    assert (codes(total), total.quantity.value.value) == (set(), approx(45_000 + AMOUNTS.sum()))
    assert (codes(loss), loss.quantity.value.value) == (set(), approx(45_000 + triple(loss.result, "annual_loss")[0]))
    assert codes(verdict("total", amount=[0, *AMOUNTS])) == set()


@pytest.mark.parametrize("columns", [{"time": 8760}, YEAR])
@pytest.mark.parametrize(("limit", "outcome"), [(250_000, "not_demonstrated"), (1000, "not_met")])
def test_an_open_verdict_on_the_yearly_loss_has_a_next_step(columns, limit, outcome):
    found = verdict("Jahresschaden", limit, **columns)
    assert found.outcome == outcome
    assert found.remedy


def test_the_plausible_models_reach_another_process():
    with np.errstate(all="ignore"):
        plausible = plausible_damages(AMOUNTS, 36, DamageModel("exponential", 1000, 0, 4000), False)
    assert (pickle.loads(pickle.dumps(plausible)).clouds[0].weights == plausible.clouds[0].weights).all()


def test_the_yearly_loss_of_classes_has_bounds_with_the_small_damages_too():
    columns = {"amount": [*AMOUNTS, 500], "threshold": 1000, "class": ["a", "b"] * 18 + ["a"], **YEAR}
    large = triple(result_of("damages", alpha=0.025, **columns), "annual_loss")[2]
    small = 1000 * stats.gamma.ppf(1 - 0.0125, 1.5)  # half a threshold, as a Poisson count; each part spends α/2
    assert triple(result_of("damages", **columns), "full_annual_loss")[2] == pytest.approx(large + small)
    assert verdict("full_annual_loss", **columns).outcome == "met"


def test_a_rise_of_the_amounts_that_only_all_classes_together_show_voids_the_yearly_loss():
    amounts = 1000 + 100 * np.tile([5, 11, 2, 8, 1, 9, 4, 12, 3, 7, 10, 6], 4) + 55 * np.tile(np.arange(12), 4)
    columns = {"amount": amounts, "period": MONTHS * 4, "class": np.repeat([*"abcd"], 12), "method": "gamma", **YEAR}
    assert [(f.caveat.code, f.group) for f in verdict("annual_loss", **columns).findings] == [("trend", None)]


@pytest.mark.parametrize(
    ("months", "found"),
    [(MONTHS, set()), (MONTHS[8:] * 3, {"missing_months"}), ([*MONTHS[:9:4], *MONTHS[9:] * 3], {"trend"})],
    ids=["steady", "new", "rising"],
)
def test_a_finding_on_the_count_of_one_class_voids_the_yearly_loss_of_all(months, found):
    columns = {"amount": stats.expon(1000, 500).ppf(spread(108)), "class": ["a"] * 96 + ["b"] * 12, **YEAR}
    columns |= {"period": MONTHS * 8 + months, "method": "exponential"}
    assert codes(verdict("annual_loss", **columns)) == found
    assert not found or verdict("annual_loss", limit=1000, **columns).outcome == "not_met"


def test_a_missing_month_voids_the_number_of_damages_but_no_model():
    assert codes(verdict("count", period=MONTHS * 3)) == set()
    gap = [month.replace("-05", "-06") for month in MONTHS] * 3
    assert codes(verdict("count", period=gap)) == {"missing_months"}
    assert codes(verdict("annual_loss", period=gap, method="gpd", **YEAR)) == set()
