"""Tests of a fitted growth curve, and of a constant rate."""

from collections.abc import Callable
from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.growth.failure_series import Series, late_stretches
from reportgen.formula.functions import function

FEWEST_CLASSES = 3
FEWEST_EXPECTED = 5


def pearson_misfit(series: Series, share_by: Callable[[Any], Any]) -> tuple[float | None, float | None]:
    """X² and its degrees of freedom, on classes that expect about equally many failures.

    `share_by` gives the share of the failures that the curve expects by a share of the time. The number of classes
    follows Moore (1986), 2·n^0.4. Counts are never split, so few intervals may leave no degree of freedom.
    """
    n = float(series.counts.sum())
    classes = int(max(FEWEST_CLASSES, min(n // FEWEST_EXPECTED, 2 * n**0.4, 1000)))
    shares = np.where(series.times > 0, share_by(series.times / series.end), 0)
    edges = np.arange(1, classes) / classes
    if series.grouped:
        edges = np.unique(shares[np.searchsorted((shares[1:] + shares[:-1]) / 2, edges)])
        edges = edges[(edges > 0) & (edges < shares[-1])]
    if len(edges) + 1 < FEWEST_CLASSES:
        return None, None
    observed = np.bincount(np.searchsorted(edges, shares), series.counts, len(edges) + 1)
    expected = n * np.diff(np.r_[0, edges, 1])
    return float(((observed - expected) ** 2 / expected).sum()), len(edges) - 1.0


@function()
def evenness_p(series: Series) -> float:
    """The p-value of Pearson's test against a constant rate; 1 where too few failures allow no test."""
    if series.counts.sum() < FEWEST_CLASSES * FEWEST_EXPECTED:
        return 1.0
    misfit, freedom = pearson_misfit(series, lambda share: share)
    return float(special.chdtrc(freedom + 1, misfit)) if freedom else 1.0


@function()
def late_rise_p(series: Series, at_failure: bool) -> float:
    """The chance of so many failures in the last quarter or tenth at a constant rate, doubled for the two looks."""
    n = series.counts.sum() - at_failure
    late = [(k - at_failure, width / series.end) for k, width in late_stretches(series)]
    return min([1.0, *(2 * float(special.betainc(k, n - k + 1, share)) for k, share in late if k > 0)])
