"""Measured values as the points of a control chart, and the spread within them."""

from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.formula.compute import is_rows
from reportgen.formula.functions import function

# Mean and deviation of the range of 2 to 9 standard normal values, with the digits of the usual tables.
D2 = np.array([np.nan, np.nan, 1.128, 1.693, 2.059, 2.326, 2.534, 2.704, 2.847, 2.970])
D3 = np.array([np.nan, np.nan, 0.8525, 0.8884, 0.8798, 0.8641, 0.8480, 0.8332, 0.8198, 0.8078])
SORTED_BY_CHANCE = 0.005


class Points(NamedTuple):
    """From `names` on there is a row for each point: a subgroup, or a single value."""

    kind: str  # how the spread is measured: `moving_range`, `range` or `deviation`
    sigma: float | None  # the standard deviation within
    is_sorted: bool  # by size, so that the order of production is lost
    values: Any
    point: Any  # of each value
    names: Any  # empty for single values
    months: Any
    sizes: Any
    means: Any
    squares: Any  # the sum of squared distances from the mean
    spreads: Any  # blank where a point has none
    spread_mean: Any  # of such a spread, and its standard deviation, as multiples of σ
    spread_sd: Any


@function()
def chart_points(values: Any, on_logs: bool, labels: Any, months: Any) -> Points:
    """`labels` and `months` are columns, or empty text. A label may return in another month; a blank one continues."""
    rows = np.flatnonzero(np.isfinite(values))
    months = np.broadcast_to(np.asarray(months, dtype=object), len(values))
    point, names = np.arange(len(rows)), np.full(len(rows), "", dtype=object)
    if is_rows(labels):
        labels = labels[np.maximum.accumulate(np.arange(len(labels)) * labels.astype(bool))]
        numbers: dict[tuple[str, str], int] = {}
        point = np.array(
            [numbers.setdefault(key, len(numbers)) for key in zip(months[rows], labels[rows], strict=True)]
        )
        names = np.array([label for _, label in numbers], dtype=object)
    months = months[rows[np.unique(point, return_index=True)[1]]]
    order = np.argsort(np.unique(months.astype(str), return_inverse=True)[1], kind="stable")
    y = np.log(values[rows]) if on_logs else values[rows]
    return _points(y, np.argsort(order)[point], names[order], months[order])


@function()
def points_in_months(points: Points, first: str, last: str) -> Points | None:
    kept = (points.months >= first) & (points.months <= last)
    if not kept.any():
        return None
    rows = kept[points.point]
    return _points(
        points.values[rows], (np.cumsum(kept) - 1)[points.point[rows]], points.names[kept], points.months[kept]
    )


@function()
def count_distinct(x: Any) -> float:
    return float(len(set(x.tolist())))


def _points(y: Any, point: Any, names: Any, months: Any) -> Points:
    is_sorted, order = _is_sorted(y), np.argsort(point, kind="stable")
    y, point, sizes = y[order], point[order], np.bincount(point)
    starts = np.cumsum(sizes) - sizes
    ranges = np.maximum.reduceat(y, starts) - np.minimum.reduceat(y, starts)
    means = np.add.reduceat(y, starts) / sizes
    squares = np.where(ranges > 0, np.add.reduceat((y - means[point]) ** 2, starts), 0)
    if sizes.max() < len(D2) and sizes.min() == sizes.max():
        kind, spreads = ("range", ranges) if sizes[0] > 1 else ("moving_range", np.r_[np.nan, np.abs(np.diff(y))])
        mean, sd = (table[np.maximum(sizes, 2)] for table in (D2, D3))
        sigma = float(np.nanmean(spreads) / mean[0]) if np.isfinite(spreads).any() else None
    else:
        freedom = np.where(sizes > 1, sizes - 1, np.nan)
        kind, spreads = "deviation", np.sqrt(squares / freedom)
        mean = np.sqrt(2 / freedom) * special.poch(freedom / 2, 0.5)  # c₄
        sd, sigma = np.sqrt(1 - mean**2), float(np.sqrt(squares.sum() / np.nansum(freedom)))
    return Points(
        kind, sigma, is_sorted, y, point, names, months, sizes.astype(float), means, squares, spreads, mean, sd
    )


def _is_sorted(y: Any) -> bool:
    steps = np.diff(y)
    if (steps > 0).any() == (steps < 0).any():
        return False
    orders = special.gammaln(len(y) + 1) - special.gammaln(np.unique(y, return_counts=True)[1] + 1).sum()
    return bool(2 * np.exp(-orders) < SORTED_BY_CHANCE)
