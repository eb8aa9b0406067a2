"""The sheet `monitors`, against closed forms and scipy.stats.binomtest."""

import numpy as np
import pytest
from scipy import stats

from tests.support import assess, refusal, result_of, toml, triple, warnings_of

COUNTS = {"services": 50000, "failures": 200, "detected": 190, "false_alarms": 12}


def counted(k, n, shares):
    """Estimate, lower and upper bound at a share of α = 5 %."""
    return np.array([k / n, *stats.binomtest(k, n).proportion_ci(1 - 0.05 / shares)])


def reversed_bounds(values):
    return values[[0, 2, 1]]


def test_counted_figures_carry_their_bounds_and_share_alpha():
    result = result_of(
        "monitors", **COUNTS, dangerous_share=0.1, safe_stop_success=0.99, service_time=2, corrected_share=0.7,
        false_alarm_harm=0.5, target_trials_per_hazard=1e4,
    )  # fmt: skip
    p, c, false = counted(200, 50000, 2), counted(190, 200, 2), counted(12, 50000, 2)
    assert triple(result, "trials_per_hazard") == pytest.approx(1 / (reversed_bounds(p) * 0.1 * (1 - c * 0.99)))
    assert triple(result, "residual_failure_probability") == pytest.approx(0.3 * p + 0.5 * false)
    assert triple(result, "required_coverage") == pytest.approx((1 - 1 / (counted(200, 50000, 1) * 1000)) / 0.99)
    p, c, false = counted(200, 50000, 3), counted(190, 200, 3), counted(12, 50000, 3)
    assert triple(result, "needless_stop_interval") == pytest.approx(reversed_bounds(2 / (p * 0.9 * c + false)))
    positive = reversed_bounds(counted(12, 49800, 3))
    assert triple(result, "alarm_precision") == pytest.approx(p * c / (p * c + (1 - p) * positive))
    assert warnings_of(result) == set()


def test_injected_failures_with_an_assumed_mttf_spend_all_alpha_on_the_coverage():
    result = result_of("monitors", failures=200, detected=190, service_time=2, mttf=8000, dangerous_share=0.1)
    assert triple(result, "trials_per_hazard") == pytest.approx(1 / (2 / 8000 * 0.1 * (1 - counted(190, 200, 1))))


def test_the_sides_of_alpha_are_those_of_the_services_per_failure():
    result = result_of("monitors", **COUNTS, alpha_lower=0.05, alpha_upper=0)
    assert triple(result, "trials_per_failure")[1:] == pytest.approx((1 / stats.beta.ppf(0.95, 201, 49800), np.inf))
    assert triple(result, "coverage")[1:] == pytest.approx((stats.beta.ppf(0.05, 190, 11), 1))


def test_a_verdict_on_the_hazard_splits_one_side():
    required = toml("requirements", subject="a", quantity="trials_per_hazard", min=1e4)
    decided = assess(toml("monitors", id="a", dangerous_share=0.1, **COUNTS) + required).verdicts[0]
    bound = 1 / (counted(200, 50000, 1)[2] * 0.1 * (1 - counted(190, 200, 1)[1]))
    assert decided.deciding.bound.value == pytest.approx(bound)


def test_without_a_failure_the_monitor_gets_no_credit():
    result = result_of("monitors", services=1000, failures=0, detected=0, dangerous_share=0.5)
    assert triple(result, "coverage")[0] is None
    assert "no_estimate" in warnings_of(result)
    assert triple(result, "trials_per_hazard")[1] == pytest.approx(2 / (1 - 0.025 ** (1 / 1000)))


def test_a_count_wins_over_an_assumed_value_and_says_so():
    result = result_of("monitors", failures=10, detected=6, coverage=0.99)
    assert triple(result, "coverage")[0] == 0.6
    assert "unused_input" in warnings_of(result)


def test_a_long_checksum_keeps_its_digits():
    result = result_of("monitors", redundant_bits=64, failure_probability=1e-3, dangerous_share=1)
    assert triple(result, "trials_per_hazard")[0] == pytest.approx(2**64 * 1e3)


@pytest.mark.parametrize(("target", "bits"), [(0, 0), (0.75, 2), (0.76, 3), (1 - 2**-29, 29), (1, None)])
def test_required_bits(target, bits):
    assert triple(result_of("monitors", target_coverage=target), "required_bits")[0] == bits


@pytest.mark.parametrize(("target", "coverage"), [(1e3, 0), (2e6, 1), (2.1e6, None)])
def test_required_coverage_at_its_ends(target, coverage):
    given = {"failure_probability": 1e-3, "dangerous_share": 0.01, "safe_stop_success": 0.95}
    found = triple(result_of("monitors", target_trials_per_hazard=target, **given), "required_coverage")[0]
    assert found == pytest.approx(coverage)


@pytest.mark.parametrize(
    "wrong",
    [{"failures": 50001}, {"detected": 201}, {"false_alarms": 49801}, {"service_time": 2, "mttf": 1}],
    ids=lambda wrong: next(iter(wrong)),
)
def test_impossible_figures_are_refused(wrong):
    assert [problem.code for problem in refusal(toml("monitors", **COUNTS | wrong)).problems] == ["rule_says"]


@pytest.mark.parametrize(("dangerous", "outcome"), [(0.02, "not_demonstrated"), (1, "met")])
@pytest.mark.parametrize("known", [{"detected": 500}, {"failures": 500}, {"coverage": 0.9}])
def test_needless_stops_are_not_demonstrated_without_those_after_harmless_failures(known, dangerous, outcome):
    text = toml(
        "monitors", id="m", services=100_000, false_alarms=0, service_time=1, dangerous_share=dangerous, **known
    )
    asked = toml("requirements", subject="m", quantity="needless_stop_interval", min=10_000)
    assert assess(text + asked).verdicts[0].outcome == outcome
