"""The present state of a series of failures: bounds over all possible models, and what voids a figure."""

import pickle

import numpy as np
import pytest
from scipy import special, stats

from reportgen.estimators.growth.envelope import envelope_bound, rival_models
from reportgen.estimators.growth.failure_series import failure_series
from reportgen.estimators.growth.fits import MODELS, fit_growth, growth_bound
from tests.estimators.textbook import MEANS, RATES
from tests.support import assess, result_of, toml, triple, warnings_of

NTDS = np.cumsum([9, 12, 11, 4, 7, 2, 5, 8, 5, 7, 1, 6, 1, 9, 4, 1, 3, 3, 6, 1, 11, 33, 7, 91, 2, 1])
EVEN = (np.arange(60) + 0.5) / 60
STEADY, RISING, ENDLESS = 1000 * EVEN, 1000 * EVEN**0.4, 1000 * EVEN**3
DRYING_UP = -100 * np.log1p(-(np.arange(300) + 0.5) / 300)


def envelope(times, end, q, ahead):
    """A second implementation on a dense grid of b: the bounds of the rate, and of the failures within `ahead`."""
    t, n, b = np.asarray(times) / end, len(times), np.geomspace(1e-7, 1e4, 40_000)[:, None]
    curves = [(MEANS[m], RATES[m], b if m != "power_law" else b[b < 50][:, None]) for m in MEANS]
    either_sign = np.linspace(-50, 50, 40_000)[:, None]
    curves.append((lambda a, b, t: np.expm1(b * t) / b, lambda a, b, t: np.exp(b * t), either_sign))
    with np.errstate(all="ignore"):
        shapes = [np.log(rate(1, b, t) / mean(1, b, 1)).sum(axis=1) for mean, rate, b in curves]
    count, found = n + (q > 0.5), []
    for (mean, rate, b), shape in zip(curves, shapes, strict=True):
        if shape.max() >= max(map(np.max, shapes)) - 5:
            slack = shape - shape.max() + stats.norm.ppf(q) ** 2 / 2
            mu = -count * special.lambertw(-np.exp(-1 - slack[slack > 0] / count), -1 if q > 0.5 else 0).real
            b = b[slack > 0, 0]
            found.append(mu / mean(1, b, 1) * [rate(1, b, 1) / end, mean(1, b, 1 + ahead / end) - mean(1, b, 1)])
    return (np.max if q > 0.5 else np.min)(np.hstack(found), axis=1)


def verdict(times, quantity, subject=None, **requirement):
    text = toml("failure_times", id="s", time=times, **{"end": 1000} | (subject or {}))
    return assess(text + toml("requirements", subject="s", quantity=quantity, **requirement)).verdicts[0]


def codes(found):
    return {finding.caveat.code for finding in found.findings}


@pytest.mark.parametrize(("times", "end"), [(NTDS, 250), (STEADY, 1000), (RISING, 1000), (ENDLESS, 1000)])
def test_the_bounds_are_the_envelope_of_all_possible_models(times, end):
    result = result_of("failure_times", time=times, end=end, next_time=50)
    found = np.array([triple(result, key)[1:] for key in ("current_failure_rate", "expected_failures")])
    assert pytest.approx(np.array([envelope(times, end, q, 50) for q in (0.025, 0.975)]), rel=1e-5) == found.T


def test_a_late_burst_raises_the_bound_to_that_of_its_own_stretch():
    result = result_of("failure_times", time=[*ENDLESS[ENDLESS < 300], 910, 930, 950, 970, 990], end=1000)
    assert triple(result, "current_failure_rate")[2] == pytest.approx(stats.gamma.ppf(0.975, 6) / 100)


def test_the_remaining_faults_are_bounded_only_once_no_endless_model_fits():
    open_ = verdict(NTDS, "remaining_faults", {"end": 250}, max=100)
    assert (open_.outcome, open_.deciding.bound.value) == ("not_demonstrated", np.inf)
    assert "name it as the method" in open_.remedy.text.en
    closed = verdict(DRYING_UP, "remaining_faults", max=1)
    assert (closed.outcome, closed.rests_on) == ("met", ("evidence",))


def test_late_failures_unbound_the_remaining_faults_only_if_no_model_explains_them():
    on_the_curve = -200 * np.log1p(-(np.arange(1000) + 0.5) / 1000)
    assert verdict(on_the_curve[on_the_curve < 1000], "remaining_faults", max=12).outcome == "met"  # 1000·e⁻⁵ = 6.7
    assert verdict([*DRYING_UP, 950, 970, 990], "remaining_faults", max=12).deciding.bound.value == np.inf


@pytest.mark.parametrize(
    ("quantity", "subject"), [("s_shaped.remaining_faults", {}), ("remaining_faults", {"method": "s_shaped"})]
)
def test_a_named_model_keeps_its_own_bounds_and_the_verdict_says_so(quantity, subject):
    found = verdict(NTDS, quantity, {"end": 250} | subject, max=100)
    assert (found.outcome, found.rests_on) == ("met", ("model", "evidence"))
    assert found.deciding.bound.value == pytest.approx(
        growth_bound(fit_growth(failure_series(NTDS, 1, 250), "s_shaped"), "remaining", 0.95)
    )


@pytest.mark.parametrize(
    ("times", "quantity", "subject"),
    [
        (ENDLESS, "goel_okumoto.remaining_faults", {}),
        (ENDLESS, "jelinski_moranda.total_faults", {}),
        (ENDLESS, "current_failure_rate", {"method": "goel_okumoto"}),
        (DRYING_UP, "power_law.shape", {}),
    ],
)
def test_a_named_model_that_the_failures_contradict_decides_nothing(times, quantity, subject):
    found = verdict(times, quantity, subject, max=1e6)
    assert (found.outcome, codes(found)) == ("not_demonstrated", {"poor_fit"})
    assert verdict(times, quantity, subject, max=1e6, accept="poor_fit", justification="Agreed.").outcome == "met"


BATHTUB = np.r_[np.linspace(1, 99, 20), np.linspace(150, 850, 20), np.linspace(901, 999, 20)]
BURSTS = np.add.outer([100, 400, 600, 800], np.arange(15.0)).ravel()


@pytest.mark.parametrize(
    ("times", "code"), [(STEADY, None), (ENDLESS, None), (RISING, "trend"), (BATHTUB, "trend"), (BURSTS, "clustered")]
)
def test_the_mean_rate_is_void_where_it_flatters(times, code):
    found = verdict(times, "mtbf", min=5)
    assert (found.outcome, codes(found)) == (("not_demonstrated", {code}) if code else ("met", set()))


def test_a_mean_that_fails_after_growth_points_to_the_present_state():
    found = verdict(ENDLESS, "mtbf", min=25)
    assert found.outcome == "not_met"
    assert "current failure rate or MTBF" in found.remedy.text.en


def test_the_present_rate_decides_on_a_rise_but_not_where_no_model_fits():
    assert verdict(RISING, "current_failure_rate", max=0.3).outcome == "met"
    assert verdict(RISING, "current_mtbf", min=15).outcome == "not_met"
    assert "poor_fit" in codes(verdict(BURSTS, "current_failure_rate", max=10))


def test_a_worse_latest_version_voids_the_pool():
    times, versions = [*np.linspace(10, 980, 40), 985, 990, 993, 996, 999], {"version": ["a"] * 40 + ["b"] * 5}
    for quantity in ("failure_rate", "current_failure_rate"):
        assert verdict(times, quantity, max=10).outcome == "met"
        for group in ({}, {"group": "latest"}, {"group": "b"}):
            assert codes(verdict(times, quantity, versions, max=10, **group)) == {"trend"}
        assert verdict(times, quantity, versions, max=10, group="a").outcome == "met"


def test_with_too_few_failures_the_verdict_rests_on_the_constant_rate():
    found = verdict([100, 500], "current_failure_rate", max=0.01)
    assert (found.outcome, found.rests_on) == ("met", ("model", "evidence"))
    assert "poor_fit" not in warnings_of(found.result)


def test_an_open_verdict_names_the_run_that_would_settle_it():
    more = verdict(STEADY, "current_failure_rate", max=0.07).remedy.figures["more.upper"].value
    assert more == pytest.approx(-np.log(0.05) / 0.07)


def test_fits_reach_another_process():
    series = failure_series(NTDS, 1, 250)
    for fit in (fit_growth(series, name) for name in MODELS):
        bound = growth_bound(fit, "rate", 0.95)
        assert growth_bound(pickle.loads(pickle.dumps(fit)), "rate", 0.95) == bound
    rivals = rival_models(series)
    assert envelope_bound(pickle.loads(pickle.dumps(rivals)), "rate", 0, 0.9) == envelope_bound(rivals, "rate", 0, 0.9)


@pytest.mark.parametrize("model", ["goel_okumoto", "musa_okumoto", "jelinski_moranda"])
def test_late_failures_that_a_named_model_cannot_explain_void_its_bounds(model):
    early = [5, 10, 20, 30, 40, 50, 65, 80, 100, 120, 150, 200, 260, 330, 400, 500]
    times = [*early, 970, 980, 990, 994, 997, 999]  # 0.2 an hour at the end
    assert verdict(early, "current_failure_rate", {"method": model}, max=0.05).outcome == "met"
    found = verdict(times, "current_failure_rate", {"method": model}, max=0.05)
    assert (found.outcome, codes(found)) == ("not_demonstrated", {"poor_fit"})
    assert verdict(times, "current_failure_rate", max=0.5).outcome == "met"
