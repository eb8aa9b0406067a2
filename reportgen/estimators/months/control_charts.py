"""Control charts for counts, and the comparison of two months. A size is a number of trials or an operating time."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from reportgen.estimators.core import special
from reportgen.estimators.core.distributions import binomial_cdf, hypergeometric_terms, poisson_cdf, smallest_count
from reportgen.estimators.counts.lots import simulated_homogeneity
from reportgen.formula.functions import function
from reportgen.problems import Text

RUN = 8
NEARLY_NORMAL = 1e6  # a variance from which the normal distribution serves for the hypergeometric
NOISE = 1e-12


def squares_and_variances(failures: Any, sizes: Any, are_trials: bool) -> tuple[Any, Any]:
    """Each row's squared distance from its expected count, and its variance."""
    pooled = failures.sum() / sizes.sum()
    return (failures - sizes * pooled) ** 2, sizes * pooled * (1 - pooled if are_trials else 1)


@function()
def months_alike(failures: Any, sizes: Any, are_trials: bool) -> float:
    """The p-value of Pearson's homogeneity test, simulated where a month expects under five failures."""
    failures, sizes = failures[sizes > 0], sizes[sizes > 0]
    if len(sizes) < 2 or not failures.any() or (are_trials and failures.sum() == sizes.sum()):
        return 1.0
    if sizes.min() * failures.sum() / sizes.sum() < 5:
        return simulated_homogeneity(failures, sizes, are_trials)
    squares, variances = squares_and_variances(failures, sizes, are_trials)
    return float(special.chdtrc(len(sizes) - 1, (squares / variances).sum()))


@function(
    symbol="MR",
    legend=Text(
        "mean moving range: the mean distance between neighbouring values",
        "mittlere gleitende Spannweite: der mittlere Abstand benachbarter Werte",
    ),
)
def mean_moving_range(x: Any) -> float | None:
    ranges = np.abs(np.diff(x[np.isfinite(x)]))
    return float(ranges.mean()) if len(ranges) else None


@function(
    symbol="Bin",
    excel="_xlfn.BINOM.INV({1},{2},{0})",
    legend=Text(
        "q-quantile of the number of events in n trials of probability p",
        "q-Quantil der Zahl der Ereignisse in n Versuchen mit Wahrscheinlichkeit p",
    ),
)
def binomial_limit(q: float, n: Any, p: float) -> Any:
    return _for_each_size(lambda one: smallest_count(lambda k: binomial_cdf(k, one, p) >= q), n)


@function(
    symbol="Poi",
    legend=Text(
        "q-quantile of the Poisson distribution with mean μ", "q-Quantil der Poisson-Verteilung mit Erwartungswert μ"
    ),
)
def poisson_limit(q: float, μ: Any) -> Any:
    return _for_each_size(lambda one: smallest_count(lambda k: poisson_cdf(k, one) >= q), μ)


def _for_each_size(limit: Callable[[float], float], sizes: Any) -> Any:
    """A limit rises with the size, so between two sizes with the same limit nothing needs computing."""
    distinct, index = np.unique(sizes, return_inverse=True)
    limits = np.full(len(distinct), limit(distinct[0]))
    limits[-1] = limit(distinct[-1]) if len(distinct) > 1 else limits[0]
    open_ranges = [(0, len(distinct) - 1)]
    while open_ranges:
        low, high = open_ranges.pop()
        if limits[low] == limits[high]:
            limits[low:high] = limits[low]
        elif (middle := (low + high) // 2) > low:
            limits[middle] = limit(distinct[middle])
            open_ranges += [(low, middle), (middle, high)]
    return limits[index].reshape(np.shape(sizes))[()]


@function()
def run_probabilities(failures: Any, sizes: Any, centre: float, are_trials: bool) -> Any:
    """For each month that ends eight in a row on one side of the centre, how probable those eight are; else 1.

    A month that is missing, or on the centre line, ends a run.
    """
    expected = sizes * centre
    expected = np.where(np.isclose(expected, np.round(expected), rtol=NOISE, atol=0), np.round(expected), expected)

    def at_most(count: Any) -> Any:
        return binomial_cdf(count, sizes, centre) if are_trials else poisson_cdf(count, expected)

    sides = np.sign(failures - expected)
    chances = np.where(sides > 0, 1 - at_most(np.floor(expected)), at_most(np.ceil(expected) - 1))
    probabilities = np.ones(len(sizes))
    if len(sizes) >= RUN:
        is_run = abs(sliding_window_view(sides, RUN).sum(axis=1)) == RUN
        probabilities[RUN - 1 :][is_run] = sliding_window_view(chances, RUN)[is_run].prod(axis=1)
    return probabilities


@function()
def two_months_alike(k: float, n: float, k_before: float, n_before: float, kappa: float, are_trials: bool) -> float:
    """Twice the smaller tail of k, given the failures of both months, on counts divided by κ.

    That is Fisher's exact test for trials, and for rates the binomial test of Przyborowski and Wilenski (1940).
    """
    if are_trials:
        tails = _hypergeometric_tails(*(round(count / kappa) for count in (k, n - k, k_before, n_before - k_before)))
    else:
        k, k_before, share = k / kappa, k_before / kappa, n / (n + n_before)
        tails = (
            special.betaincc(k + 1, k_before, share) if k_before else 1.0,
            special.betainc(k, k_before + 1, share) if k else 1.0,
        )
    return float(min(1.0, 2 * min(tails)))


@function(excel='IF({0},IF({1}>{2},"worse","better"),"chance")')
def judgement(beyond_chance: bool, level: float, reference: float) -> str:
    return "chance" if not beyond_chance else "worse" if level > reference else "better"


def _hypergeometric_tails(bad: int, good: int, bad_before: int, good_before: int) -> tuple[float, float]:
    drawn, all_bad, all_good = bad + good, bad + bad_before, good + good_before
    total = all_bad + all_good
    if not (all_bad and all_good and 0 < drawn < total):
        return 1.0, 1.0
    mean = drawn * all_bad / total
    variance = mean * all_good / total * (total - drawn) / (total - 1)
    if variance > NEARLY_NORMAL:
        return special.ndtr((bad + 0.5 - mean) / variance**0.5), special.ndtr((mean - bad + 0.5) / variance**0.5)
    counts, terms = hypergeometric_terms(float(drawn), float(all_bad), float(total), deviations=40, margin=200)
    return terms[counts <= bad].sum() / terms.sum(), terms[counts >= bad].sum() / terms.sum()
