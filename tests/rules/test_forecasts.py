"""The rules of the sheet `forecasts` against enumeration in fractions, scipy.stats and closed forms."""

import math
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from tests.support import assess, refusal, result_of, toml, triple, warnings_of


def workbook(*rows, **subject):
    return "".join(toml("forecasts", id="f", **row, **subject) for row in rows)


def forecast(*rows, **subject):
    return assess(workbook(*rows, **subject)).results[0]


def row(distribution, **columns):
    return {"distribution": distribution, **columns}


def tails(result):
    return triple(result, "probability_at_least")[0], triple(result, "probability_at_most")[0]


@pytest.mark.parametrize("seed", range(25))
def test_discrete_terms_and_mixtures_agree_with_enumeration(seed):
    generator, rows, total = np.random.default_rng(seed), [], {Fraction(0): Fraction(1)}
    for term in "abc"[: generator.integers(1, 4)]:
        weights, table = generator.integers(1, 5, generator.integers(1, 3)).tolist(), Counter()
        for weight in weights:
            c = Fraction(str(generator.choice(["1", "-1", "0.1", "0.3", "1/3", "-2.5", "7"])))
            n, p = int(generator.integers(1, 14)), Fraction(int(generator.integers(0, 11)), 10)
            mixed = {"weight": weight, "term": term} if len(weights) > 1 else {}
            rows.append(row("binomial", trials=n, probability=float(p), factor=float(c), **mixed))
            for k in range(n + 1):
                table[c * k] += Fraction(weight, sum(weights)) * math.comb(n, k) * p**k * (1 - p) ** (n - k)
        before, total = total, Counter()
        for x, mass in before.items():
            for y, other in table.items():
                total[x + y] += mass * other
    values = sorted(x for x in total if total[x])
    below = np.cumsum([total[x] for x in values])
    mean, limit = sum(x * total[x] for x in values), values[len(values) // 2]
    result = forecast(*rows, at_least=float(limit), at_most=float(limit))
    lower, upper = values[np.argmax(below > Fraction(1, 40))], values[np.argmax(below >= Fraction(39, 40))]
    assert triple(result, "total") == approx([float(x) for x in (mean, lower, upper)], abs=1e-9)
    assert triple(result, "variance")[0] == approx(float(sum((x - mean) ** 2 * total[x] for x in values)))
    at_most = below[len(values) // 2]
    assert tails(result) == approx((float(1 - at_most + total[limit]), float(at_most)), rel=1e-9, abs=0)


@pytest.mark.parametrize("factor", [1, 0.5, -3])
@pytest.mark.parametrize(
    ("one", "law"),
    [
        (row("normal", mean=-4, sd=2), stats.norm(-4, 2)),
        (row("exponential", mean=3), stats.expon(0, 3)),
        (row("gamma", shape=2.5, scale=4), stats.gamma(2.5, 0, 4)),
        (row("pareto", shape=3, scale=2), stats.pareto(3, 0, 2)),
        (row("poisson", mean=1e6), stats.poisson(1e6)),
        (row("binomial", trials=10**9, probability=1e-7), stats.binom(10**9, 1e-7)),
    ],
)
def test_one_distribution_agrees_with_scipy_far_into_its_tail(one, law, factor):
    far, is_count = law.isf(1e-15), one["distribution"] in ("poisson", "binomial")
    result = forecast(one | {"factor": factor}, at_least=factor * far, at_most=factor * far)
    assert triple(result, "total") == approx((factor * law.mean(), *sorted(factor * law.ppf([0.025, 0.975]))))
    assert triple(result, "sd")[0] == approx(abs(factor) * law.std())
    assert tails(result)[factor < 0] == approx(law.sf(far - is_count), rel=1e-7, abs=0)


@pytest.mark.parametrize(
    ("rows", "law"),
    [
        ([row("exponential", mean=2), row("gamma", shape=3, scale=1, factor=2)], stats.gamma(4, 0, 2)),
        ([row("exponential", mean=3), row("exponential", mean=3, factor=-1)], stats.laplace(0, 3)),
        ([row("exponential", mean=6), row("normal", mean=1, sd=2), row("constant", value=4)], stats.exponnorm(3, 5, 2)),
        ([row("poisson", mean=30), row("poisson", mean=12, factor=-1)], stats.skellam(30, 12)),
    ],
)
def test_sums_with_a_known_distribution_keep_both_tails(rows, law):
    is_count = rows[0]["distribution"] == "poisson"
    low, high = (-32, 72) if is_count else (law.ppf(1e-15), law.isf(1e-15))
    result = forecast(*rows, at_least=high, at_most=low)
    assert triple(result, "total") == approx((law.mean(), *law.ppf([0.025, 0.975])), rel=1e-6)
    above = law.pmf(np.arange(high, 150)).sum() if is_count else law.sf(high)
    assert tails(result) == approx((above, law.cdf(low)), rel=1e-5, abs=0)


@pytest.mark.parametrize("x", [2.5, 100, 1e30])
def test_two_pareto_terms_have_their_closed_tail(x):
    result = forecast(*[row("pareto", shape=0.5, scale=1)] * 2, at_least=x)
    assert triple(result, "probability_at_least")[0] == approx(2 * np.sqrt(x - 1) / x, rel=1e-6, abs=0)
    assert triple(result, "total")[0] == np.inf
    assert {"infinite_mean", "infinite_variance"} <= warnings_of(result)


def test_a_count_plus_a_mixture_plus_a_pareto_term_agrees_with_quadrature():
    def above(x):
        k = np.arange(40)

        def given(p):
            return stats.poisson.pmf(k, 3) @ (
                0.25 * stats.norm.sf(x - p - 2 * k, 5, 2) + 0.75 * stats.gamma.sf(x - p - 2 * k, 2)
            )

        return integrate.quad(lambda p: given(p) * 2.5 * p**-3.5, 1, 200, points=[x / 2, x])[0] + 200**-2.5

    mixture = row("normal", mean=5, sd=2, weight=1, term="t"), row("gamma", shape=2, scale=1, weight=3, term="t")
    result = forecast(row("poisson", mean=3, factor=2), *mixture, row("pareto", shape=2.5, scale=1))
    assert [above(x) for x in triple(result, "total")[1:]] == approx([0.975, 0.025], rel=1e-6)


def test_a_tail_of_exactly_alpha_lies_outside_the_range():
    assert triple(forecast(row("constant", value=[0, 5, 9], weight=[1, 38, 1])), "total")[1:] == (5, 5)


def test_open_sides_end_where_the_distribution_does():
    rows = row("binomial", trials=500, probability=0.5, factor=-1), row("pareto", shape=3, scale=2)
    assert triple(forecast(*rows, alpha_lower=0, alpha_upper=0), "total")[1:] == (-498, np.inf)


def test_an_impossible_value_has_probability_0_and_a_remote_one_is_declared_out_of_reach():
    rows = row("binomial", trials=200, probability=0.1), row("binomial", trials=100, probability=0.2)
    assert tails(forecast(*rows, at_least=301, at_most=-1)) == (0, 0)
    remote = forecast(*rows, at_least=300, at_most=0)
    assert tails(remote) == (None, approx(0.9**200 * 0.8**100, rel=1e-9, abs=0))
    assert "no_estimate" in warnings_of(remote)


def test_a_sum_too_large_to_convolve_keeps_its_moments_and_meets_no_requirement():
    text = workbook(row("poisson", mean=1e6, factor=[1, np.pi]), at_least=5e6)
    results = assess(text + toml("requirements", subject="f", quantity="total", max=1e9))
    result = results.results[0]
    assert triple(result, "total")[0] is None
    assert triple(result, "range_chebyshev")[2] == approx(1e6 * (1 + np.pi) + np.sqrt(1e6 * (1 + np.pi**2) / 0.05))
    assert "no_estimate" in warnings_of(result)
    assert results.verdicts[0].outcome == "not_demonstrated"


@pytest.mark.parametrize(("limit", "outcome"), [(12, "met"), (11, "not_met"), (2, "not_met")])
def test_a_requirement_on_the_total_rests_on_its_one_sided_quantiles(limit, outcome):
    # scipy.stats.poisson(7).ppf gives 3 and 12 at 5 % and 95 %.
    text = workbook(row("poisson", mean=7)) + toml("requirements", subject="f", quantity="total", max=limit)
    assert assess(text).verdicts[0].outcome == outcome


@pytest.mark.parametrize(
    "rows",
    [
        [row("normal", mean=1)],
        [row("normal", mean=1, sd=1), row("poisson", mean=1, sd=1)],
        [row("poisson", mean=-1)],
        [row("constant", value=[1, 2], weight=0)],
        [row("constant", value=1, weight=1, term="t"), row("constant", value=2, term="t")],
    ],
)
def test_a_faulty_row_is_refused_with_its_place(rows):
    problems = refusal(workbook(*rows)).problems
    assert all(problem.code == "rule_says" and problem.place.row > 1 for problem in problems)


def test_a_correlation_follows_the_signs_of_the_factors():
    # Second implementation: the quadratic form of the covariance matrix.
    sd, factor = np.array([3, 4, 1]), np.array([1, -2, 0.5])
    covariance = np.outer(sd, sd) * (0.3 + 0.7 * np.eye(3))
    columns = {"distribution": "normal", "mean": 1, "sd": sd, "factor": factor, "correlation": 0.3, "at_least": 9}
    found, law = result_of("forecasts", **columns), stats.norm(-0.5, math.sqrt(factor @ covariance @ factor))
    assert triple(found, "total") == pytest.approx((-0.5, *law.interval(0.95)))
    assert triple(found, "probability_at_least")[0] == pytest.approx(law.sf(9))


@pytest.mark.parametrize(
    ("columns", "limit", "outcome"),
    [
        ({"mean": [4, 9], "correlation": 0.5}, 33, "met"),  # Chebyshev: 13 + √(19/0.05) = 32.5
        ({"mean": [4, 9], "correlation": 0.5}, 30, "not_demonstrated"),
        ({"mean": 100, "kappa": 2}, 124, "met"),  # 100 + 1.645·√200 = 123.3
        ({"mean": 100, "kappa": 2}, 123, "not_met"),
        ({"mean": 2, "kappa": 2}, 6, "not_demonstrated"),  # too skewed for the normal range
    ],
)
def test_verdicts_under_dependence(columns, limit, outcome):
    text = toml("forecasts", distribution="poisson", **columns) + toml("requirements", quantity="total", max=limit)
    (verdict,) = assess(text).verdicts
    assert (verdict.outcome, verdict.rests_on[0]) == (outcome, "calculation")


@pytest.mark.parametrize(
    "columns",
    [
        {"mean": [1, 2], "kappa": 2},
        {"mean": [1, 2], "weight": 1, "correlation": 0.5},
        {"mean": [1, 2, 3], "correlation": -0.6},
    ],
)
def test_a_dependence_that_cannot_be_is_refused(columns):
    assert len(refusal(toml("forecasts", distribution="poisson", **columns)).problems) == 1


def test_chebyshev_keeps_half_of_alpha_on_the_side_that_is_not_given():
    result = result_of("forecasts", distribution="poisson", mean=[4, 9], correlation=0.5, alpha_lower=0)
    assert triple(result, "total")[2] == pytest.approx(13 + (19 / 0.025) ** 0.5)  # the variance is 4 + 9 + 2·3
