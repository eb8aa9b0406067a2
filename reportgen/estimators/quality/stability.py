"""Is a process stable? One test over the whole chart, and the signals at its single points."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.quality.subgroups import Points
from reportgen.formula.functions import function

FEWEST_TO_TEST = 5
RUN = 8
MOST_NAMED = 5
MOST_DRAWN = 300
NOISE = 1 + 1e-9  # a point on a limit is inside it

Test = tuple[float, str, int]  # the p-value, what it looks for, and the point concerned


class Stability(NamedTuple):
    p: float
    cause: str  # `outlier`, `jump`, `wander` or `spread`
    where: str  # the name of the point


@function()
def stability(points: Points, by_ranks: bool) -> Stability | None:
    """The smallest p-value of several tests, times their number."""
    y, point, is_one = points.values, points.point, len(points.names) == 1
    if len(y) < FEWEST_TO_TEST or not 0 < y.std() < np.inf:
        return None
    point = np.arange(len(y)) if is_one else point
    y = _normal_scores(y) if by_ranks else y
    z = (y - y.mean()) / y.std()
    sizes, sums = np.bincount(point), np.bincount(point, z)
    tests = [
        _largest_contrast(sums, sizes, len(z), "outlier", 0),
        _largest_contrast(np.cumsum(sums)[:-1], np.cumsum(sizes)[:-1], len(z), "jump", 1),
        *(_of_subgroups(z, point, sizes, sums) if sizes.max() > 1 else [_successive_differences(z)]),
    ]
    p, cause, where = min(tests, key=lambda test: test[0])
    return Stability(min(1.0, float(p) * len(tests)), cause, _named(points, [0 if is_one else where]))


def _normal_scores(y: Any) -> Any:
    _, level, counts = np.unique(y, return_inverse=True, return_counts=True)
    return special.ndtri((np.cumsum(counts) - counts / 2) / len(y))[level]


def _largest_contrast(sums: Any, sizes: Any, n: int, cause: str, offset: int) -> Test:
    """Student's test of some values against all others, by Bonferroni over the choices; Grubbs's for one value."""
    explained = sums**2 / (sizes * (n - sizes))
    at = int(explained.argmax())
    return len(sums) * special.betaincc(0.5, n / 2 - 1, min(explained[at], 1)), cause, at + offset


def _successive_differences(z: Any) -> Test:
    """Von Neumann (1941). A quarter of his ratio is taken as a beta variable with its exact mean and variance."""
    n = len(z)
    shape = ((n * n - 1) / (n - 2) - 1) / 2
    return special.betainc(shape, shape, (np.diff(z) ** 2).sum() / (4 * n)), "wander", 0


def _of_subgroups(z: Any, point: Any, sizes: Any, sums: Any) -> Iterator[Test]:
    squares, freedom = np.bincount(point, (z - (sums / sizes)[point]) ** 2), sizes - 1
    yield special.betainc(freedom.sum() / 2, (len(sizes) - 1) / 2, min(squares.sum() / len(z), 1)), "wander", 0
    p, at = widest_group(squares, freedom)
    yield p, "spread", at


def widest_group(squares: Any, freedom: Any) -> tuple[float, int]:
    """Cochran's test that no group scatters more than the others, for any sizes: its p-value, and that group."""
    groups = np.flatnonzero(freedom)
    if len(groups) < 2 or not squares.sum() > 0:
        return 1.0, 0
    tails = special.betaincc(
        freedom[groups] / 2, (freedom.sum() - freedom[groups]) / 2, squares[groups] / squares.sum()
    )
    return min(1.0, float(len(groups) * tails.min())), int(groups[tails.argmin()])


class Signals(NamedTuple):
    beyond: float  # how many points lie outside the limits of either chart
    beyond_at: str
    in_run: float  # how many end eight in a row on one side
    in_run_at: str


class Track(NamedTuple):
    """One chart as it is drawn. Of many points, each stretch keeps its highest and its lowest."""

    x: Any
    y: Any
    low: Any
    centre: Any
    high: Any
    beyond: Any
    in_run: Any
    months: Any


def _tracks(points: Points, centre: float, sigma: float, month: str) -> list[Track]:
    x, level, reach = np.arange(1.0, len(points.means) + 1), points.means - centre, 3 * sigma / np.sqrt(points.sizes)
    sides = np.r_[np.zeros(RUN), np.cumsum(np.sign(np.round(level / sigma, 9)))]
    in_run, beyond = np.abs(sides[RUN:] - sides[:-RUN]) == RUN, np.abs(level) > reach * NOISE
    location = Track(x, points.means, centre - reach, centre + 0 * x, centre + reach, beyond, in_run, points.months)
    usual, reach = sigma * points.spread_mean, 3 * sigma * points.spread_sd
    beyond, low = np.abs(points.spreads - usual) > reach * NOISE, np.maximum(usual - reach, 0)
    spread = Track(x, points.spreads, low, usual, usual + reach, beyond, x < 0, points.months)
    rows = points.months == month if month else slice(None)
    return [Track(*(column[rows] for column in track)) for track in (location, spread)]


@function()
def chart_signals(points: Points, centre: float, sigma: float, month: str) -> Signals:
    """Of one month, or of all points if that is empty."""
    location, spread = _tracks(points, centre, sigma, month)
    beyond, runs = location.beyond | spread.beyond, location.in_run & ~np.r_[False, location.in_run[:-1]]
    at = location.x.astype(int) - 1
    return Signals(float(beyond.sum()), _named(points, at[beyond]), float(runs.sum()), _named(points, at[runs]))


@function()
def chart_track(points: Points, centre: float, sigma: float, month: str, of_spread: bool) -> Track:
    track = _tracks(points, centre, sigma, month)[int(of_spread)]
    if len(track.x) <= MOST_DRAWN:
        return track
    stretches = np.array_split(np.arange(len(track.x)), MOST_DRAWN // 2)
    off = np.nan_to_num((track.y - track.centre) / (track.high - track.centre))
    kept = np.unique([rows[pick(off[rows])] for rows in stretches for pick in (np.argmin, np.argmax)])
    return Track(*(column[kept] for column in track))


def _named(points: Points, which: Any) -> str:
    """By their numbers on the chart, and a subgroup's name where that says more."""
    pairs = [(str(at + 1), points.names[at]) for at in which[:MOST_NAMED]]
    names = [number if name in ("", number) else f"{number} ({name})" for number, name in pairs]
    return ", ".join(names + ["…"] * (len(which) > MOST_NAMED))
