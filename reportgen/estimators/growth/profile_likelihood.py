"""Maximum and profile bounds of a likelihood of the form n·ln μ − μ + ℓ(θ).

Growth models and the Weibull distribution all take this form, with μ the expected number of failures in the data and
θ one shape parameter. For each θ the admissible μ follow directly, so every bound is a search in one dimension.
Source of the bounds: Meeker and Escobar (1998), Statistical Methods for Reliability Data, chapter 8.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.roots import crossing_from

STENCIL = 2e-3  # in θ: the five-point slope is then good to about twelve digits
COARSE, FINE = 16, 12  # steps along the whole rim of the confidence region, then around its best point
MOST_PARABOLAS, SETTLED = 6, 1e-7  # a parabola that gains less than this share is good to about nine digits

Rim = tuple[Any, Any]  # values of θ; and two rows of μ, the least and the greatest at each


class Profile:
    """`shape` is ℓ. The search for its maximum climbs from `start`, and ends at one of the `edges` if there is none."""

    def __init__(self, shape: Callable[[float], float], n: float, edges: tuple[float, float], start: float) -> None:
        self.shape, self.n, self.edges = shape, n, edges
        uphill = 1 if self._slope(start) > 0 else -1
        self.theta = self._first_zero(lambda theta: uphill * self._slope(theta), start, uphill, 0.5)
        self._height = shape(self.theta)
        self._spans: dict[float, tuple[float, float]] = {}
        self._rims: dict[tuple[float, float, tuple[float, ...]], Rim] = {}

    @property
    def log_likelihood(self) -> float:
        return self.n * math.log(self.n) - self.n + self._height

    def span(self, q: float) -> tuple[float, float]:
        """The θ whose deviance is at most z(q)²."""
        if (drop := _drop(q)) not in self._spans:
            low, high = (
                self._first_zero(lambda theta: self._slack(theta, drop), self.theta, side, 2 / math.sqrt(self.n))
                for side in (-1, 1)
            )
            self._spans[drop] = low, high
        return self._spans[drop]

    def bound(self, figure: Callable[[Any, float], Any], q: float, count: float | None = None) -> float:
        """As `extreme`, for a figure that takes one θ at a time."""

        def figures(mus: Any, thetas: Any) -> Any:
            found = np.empty_like(mus)
            for index, theta in enumerate(thetas.tolist()):
                found[:, index] = figure(mus[:, index], theta)
            return found

        return self.extreme(figures, q, count)

    def extreme(self, figures: Callable[[Any, Any], Any], q: float, count: float | None = None) -> float:
        """The least (q < ½) or greatest value of `figures(μ, θ)`, monotone in μ, with a deviance of at most z(q)².

        It is called about three times, on many points at once, since a rule's formula is slow to call. A `count` takes
        the place of n in n·ln μ − μ.
        """
        sign = -1 if q > 0.5 else 1

        def along(angles: Any) -> Any:
            thetas, mus = self._rim(q, count or self.n, tuple(angles))
            return np.min(sign * figures(mus, thetas), axis=0)

        low, high = self.span(q)
        if low == high:
            return sign * float(along([0.0])[0])
        angles = np.linspace(0, math.pi, COARSE + 1)
        at = int(np.argmin(along(angles)))
        angles = np.linspace(angles[max(at - 1, 0)], angles[min(at + 1, COARSE)], FINE + 1)
        best = math.inf
        for refined in range(MOST_PARABOLAS):
            values, step = along(angles), angles[1] - angles[0]
            best, at = min(best, float(values.min())), min(max(int(np.argmin(values)), 1), len(values) - 2)
            before, middle, after = values[at - 1 : at + 2].tolist()
            if not 0 < (bend := before + after - 2 * middle) < math.inf:
                break
            shift = (before - after) / (2 * bend)
            if refined and (gain := bend * shift**2 / 2) < SETTLED * abs(middle):
                return sign * min(best, middle - gain)
            angles = angles[at] + step * (np.clip(shift, -4, 4) + np.array([-1, 0, 1]) / 4)
        return sign * best

    def _rim(self, q: float, count: float, angles: tuple[float, ...]) -> Rim:
        """Points by their angle, in which the rim is smooth at both ends of the span too."""
        if (key := (drop := _drop(q), count, angles)) not in self._rims:
            low, high = self.span(q)
            thetas = [low + (high - low) * math.sin(angle / 2) ** 2 for angle in angles]
            excesses = [max(self._slack(theta, drop), 0) / count for theta in thetas]
            ratios = [[_count_ratio(excess, side) for excess in excesses] for side in (-1, 1)]
            self._rims[key] = np.array(thetas), count * np.array(ratios)
        return self._rims[key]

    def _slack(self, theta: float, drop: float) -> float:
        return drop + (self.shape(theta) - self._height)

    def _slope(self, theta: float) -> float:
        near, far = (self.shape(theta + step) - self.shape(theta - step) for step in (STENCIL, 2 * STENCIL))
        return (8 * near - far) / (12 * STENCIL)

    def _first_zero(self, positive: Callable[[float], float], start: float, side: int, step: float) -> float:
        edge = self.edges[side > 0]
        found = crossing_from(positive, start, edge, step) if positive(start) > 0 else start
        return edge if found is None else found


def _drop(q: float) -> float:
    """z(q)²/2, rounded so that both sides of an interval share their work."""
    return round(float(special.ndtri(q)) ** 2 / 2, 11)


def _count_ratio(excess: float, side: int) -> float:
    """The ratio r = μ/n below or above 1 with r − 1 − ln r = excess, by Newton's method on ln r."""
    log_ratio = side * math.sqrt(2 * excess)
    while excess > 1e-20:
        step = 1 - (log_ratio + excess) / math.expm1(log_ratio)
        log_ratio -= step
        if abs(step) < 1e-10:
            break
    return math.exp(log_ratio)
