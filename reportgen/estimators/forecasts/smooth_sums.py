"""Sums of continuous variables by numerical convolution.

P(A + B ≤ x) = ∫ P(A ≤ x − b) f(b) db has a positive integrand, and so has the other tail. Quadrature on panels in which
neither factor changes much therefore keeps its relative accuracy far out, where a Fourier transform gives noise.
The result is kept as a spline of the log-odds, refined until it predicts new points.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.forecasts.laws import Smooth
from reportgen.formula.functions import NoEstimate

KEPT, RELIABLE = 90.0, 55.0  # log-odds; e^−55 is about 1e-24
TOLERANCE = 2e-6  # of the log-odds, before the last halving
MOST_POINTS, MOST_ROUNDS = 3000, 40
NODES, WEIGHTS = np.polynomial.legendre.leggauss(5)
LOGITS = np.r_[np.arange(-KEPT, -6, 2), np.arange(-6, 6), np.arange(6, KEPT + 1, 2)]
POWERS = 2.0 ** np.arange(-20, 13)
# Multiples of x, crowding towards the kinks at b = 0 and b = x.
AROUND = np.r_[0, POWERS, -POWERS[::2], 1 - POWERS[:20], 1 + POWERS[:20:2]]


class Tabulated:
    """A sum's distribution. `signs` says on which sides of 0 it lies."""

    def __init__(self, x: Any, logits: Any, tiny: float, signs: set[float]) -> None:
        from scipy.interpolate import CubicSpline

        kept = abs(logits) < KEPT
        self.tiny, self.signs, self._x, self._logits = tiny, signs, x[kept], logits[kept]
        self._spline = CubicSpline(np.arcsinh(self._x / tiny), self._logits, extrapolate=False)

    def logit(self, x: Any) -> Any:
        inside = self._spline(np.arcsinh(x / self.tiny))
        return np.where(np.isnan(inside), np.where(x < self._x[1], -np.inf, np.inf), inside)

    def below(self, x: Any) -> Any:
        return special.expit(self.logit(x))

    def above(self, x: Any) -> Any:
        return special.expit(-self.logit(x))

    def knots(self, logits: Any) -> Any:
        return np.interp(logits, self._logits, self._x)


@lru_cache(maxsize=256)
def smooth_sum(parts: tuple[Smooth, ...]) -> Smooth | Tabulated:
    if len(parts) == 1:
        return parts[0]
    a, b = smooth_sum(parts[:-1]), parts[-1]
    signs = {sign for part in parts for sign in ((-1.0, 1.0) if part.family == "normal" else (np.sign(part.scale),))}
    tiny = 1e-70 * min(abs(part.scale) for part in parts)
    a_knots, b_knots = a.knots(LOGITS), b.knots(LOGITS)
    if not abs(np.r_[a_knots, b_knots]).max() / tiny < 1e300:
        raise NoEstimate("too_large")
    a_knots, b_knots = _filled_in(a_knots), _filled_in(b_knots)
    # Both sums bracket the whole range; the last points follow it towards 0.
    ends = np.outer([-1, 1], tiny * 10.0 ** np.arange(0, 70, 3)).ravel()
    x = np.r_[a_knots[::6], b_knots[::6], a_knots[0] + b_knots[0], a_knots[-1] + b_knots[-1], ends]
    t = np.arcsinh(x[np.isin(np.sign(x), list(signs)) & (abs(x) >= tiny)] / tiny)
    t = np.unique(np.round(t, 9))

    def logits_at(t: Any) -> Any:
        return np.concatenate(
            [_logits(tiny * np.sinh(run), a, a_knots, b, b_knots) for run in np.array_split(t, 1 + len(t) // 64)]
        )

    logits, unsettled = logits_at(t), np.ones(len(t) - 1, dtype=bool)
    for _ in range(MOST_ROUNDS):
        low, high = logits[:-1], logits[1:]
        unsettled &= (high > -KEPT + 10) & (low < KEPT - 10)
        if not unsettled.any():
            return Tabulated(tiny * np.sinh(t), logits, tiny, signs)
        if len(t) > MOST_POINTS:
            break
        middles = (t[:-1] + t[1:])[unsettled] / 2
        found, error = logits_at(middles), np.inf
        if np.count_nonzero(abs(logits) < KEPT) > 3:
            error = abs(Tabulated(tiny * np.sinh(t), logits, tiny, signs).logit(tiny * np.sinh(middles)) - found)
        steep = (high - low)[unsettled] > 8
        again = steep | (~(error < TOLERANCE) & (abs(found) < RELIABLE) & ((high - low)[unsettled] > 20 * TOLERANCE))
        places = np.flatnonzero(unsettled)
        unsettled[places] = again
        t, logits = np.insert(t, places + 1, middles), np.insert(logits, places + 1, found)
        unsettled = np.insert(unsettled, places + 1, again)
    raise NoEstimate("too_large")


def _filled_in(knots: Any) -> Any:
    """With powers of 4 between quantiles that lie orders of magnitude apart."""
    knots = np.unique(knots)
    more = np.outer([-1, 1], abs(np.median(knots)) * 4.0 ** np.arange(-100, 100)).ravel()
    more = more[(more > knots[0]) & (more < knots[-1])]
    after = np.searchsorted(knots, more)
    return np.unique(np.r_[knots, more[abs(np.log(knots[after] / knots[after - 1])) > 2.1]])


def _logits(x: Any, a: Smooth | Tabulated, a_knots: Any, b: Smooth, b_knots: Any) -> Any:
    x = x[:, None]
    edges = np.hstack([np.broadcast_to(b_knots, (len(x), len(b_knots))), x - a_knots, x * AROUND])
    start, stop = (
        0 if b.family != "normal" and side * b.scale < 0 else b_knots[end] for side, end in ((-1, 0), (1, -1))
    )
    edges = np.sort(np.clip(edges, start, stop), axis=1)
    below, above = b.below(edges), b.above(edges)
    masses = np.where(below[:, 1:] < 0.5, np.diff(below), -np.diff(above))
    rows, panels = np.nonzero(masses > 0)
    left, right = edges[rows, panels, None], edges[rows, panels + 1, None]
    nodes = left + (right - left) * (NODES + 1) / 2
    # The density only spreads a panel's exact probability over its nodes, which tames a pole at 0.
    shares = np.nan_to_num(special.softmax(b.log_density(nodes) + np.log(WEIGHTS), axis=1), nan=1 / len(NODES))
    weights, rest = shares * masses[rows, panels, None], x[rows] - nodes
    if isinstance(a, Tabulated):
        logit = a.logit(rest)
        tails = special.expit(logit), special.expit(-logit)
    else:
        tails = a.below(rest), a.above(rest)
    lower, upper = (np.bincount(rows, (weights * tail).sum(axis=1), len(x)) for tail in tails)
    return np.log(lower) - np.log(upper)
