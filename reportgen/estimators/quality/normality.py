"""Are measured values normally distributed, once the gauge's rounding is allowed for?"""

from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.formula.functions import function

FEWEST_TO_TEST = 8
MOST_ROUNDS = 30
MOST_PLOTTED = 400


class Normality(NamedTuple):
    p: float | None  # none for too few values, or without a spread
    step: float  # to which the values are rounded; 0 if no two are equal
    skewness: float


@function()
def normality(values: Any, on_logs: bool) -> Normality:
    """The Anderson–Darling test. Its p-value is from D'Agostino and Stephens (1986), for estimated parameters."""
    x, n = np.sort(values), len(values)
    y = np.log(x) if on_logs else x
    if y[0] == y[-1] or not 0 < y.std() < np.inf:
        return Normality(None, 0.0, 0.0)
    step, z = _rounding_step(x), (y - y.mean()) / y.std()
    skewness = float((z**3).mean())
    if n < FEWEST_TO_TEST:
        return Normality(None, step, skewness)
    if step:
        cells = np.array([x - step / 2, x + step / 2])
        cells = np.log(np.maximum(cells, 0)) if on_logs else cells
        z = _unrounded(z, *(cells - y.mean()) / y.std())
    z = (z - z.mean()) / z.std(ddof=1)
    squared = -n - (2 * np.arange(n) + 1) @ (special.log_ndtr(z) + special.log_ndtr(-z[::-1])) / n
    return Normality(_tail(squared * (1 + 0.75 / n + 2.25 / n**2)), step, skewness)


@function()
def resolution(values: Any) -> float:
    """The smallest distance between two different values; 0 if there are none."""
    gaps = np.diff(np.unique(values))
    return float(gaps[gaps >= 1e-9 * gaps.sum()].min()) if len(gaps) else 0.0  # less is the noise of arithmetic


def _rounding_step(x: Any) -> float:
    """A few values that were noted with one more digit do not hide the step of the others."""
    levels, counts = np.unique(x, return_counts=True)
    repeated = counts > 1
    if repeated.sum() > 2 and counts[repeated].sum() > 0.9 * len(x):
        return resolution(levels[repeated])
    return resolution(levels) if repeated.any() else 0.0


def _unrounded(z: Any, low: Any, high: Any) -> Any:
    """Puts equal values at evenly spaced quantiles of the fitted distribution within their step, and fits again."""
    _, first, level, counts = np.unique(z, return_index=True, return_inverse=True, return_counts=True)
    place, mean, sd = (np.arange(len(z)) - first[level] + 0.5) / counts[level], 0.0, 1.0
    side = np.where(z > 0, -1, 1)  # each tail is taken from its own end, where it has all its digits
    for _ in range(MOST_ROUNDS):
        start, end = (special.ndtr(side * (edge - mean) / sd) for edge in (low, high))
        spread = mean + sd * side * special.ndtri(start + place * (end - start))
        spread = np.where(np.isfinite(spread), spread, z)
        moved, mean, sd = abs(spread.mean() - mean) + abs(spread.std() - sd), spread.mean(), spread.std()
        if moved < 0.01 / np.sqrt(len(z)):
            break
    return np.sort(spread)


def _tail(a: float) -> float:
    if a >= 0.6:
        a = min(a, 150)  # the parabola turns there
        return float(np.exp(1.2937 - 5.709 * a + 0.0186 * a**2))
    if a >= 0.34:
        return float(np.exp(0.9177 - 4.279 * a - 1.38 * a**2))
    if a >= 0.2:
        return float(-np.expm1(-8.318 + 42.796 * a - 59.938 * a**2))
    return float(-np.expm1(-13.436 + 101.14 * a - 223.73 * a**2))


class NormalPlot(NamedTuple):
    x: Any
    share: Any


@function()
def normal_plot(values: Any) -> NormalPlot:
    """The sorted values with Blom's plotting positions. Of many, a choice that keeps the tails whole."""
    n = len(values)
    share = (np.arange(n) + 0.625) / (n + 0.25)
    z = special.ndtri(share)
    kept = np.unique(np.round(MOST_PLOTTED * z / (np.ptp(z) or 1)), return_index=True)[1]
    return NormalPlot(np.sort(values)[kept], share[kept])
