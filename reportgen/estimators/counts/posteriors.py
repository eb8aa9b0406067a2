"""Priors and posteriors: the beta distribution cut to a range, however far in its tail, and curves to draw.

Gelman et al. (2013), Bayesian Data Analysis.
"""

from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.distributions import beta_quantile
from reportgen.estimators.core.roots import crossing
from reportgen.estimators.core.rows import grid
from reportgen.estimators.counts.log_odds import log_density_ratio
from reportgen.formula.functions import function
from reportgen.problems import Text

NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)
DOUBLINGS = 2.0 ** np.arange(-1, 64)
UNDERFLOW = -750.0
MIDPOINTS = (np.arange(500) + 0.5) / 500
NARROW = 1e-10


class CutBeta:
    """Integrates the density relative to its peak within the range, on panels that widen away from that peak."""

    def __init__(self, a: float, b: float, low: float, high: float) -> None:
        self.a, self.b = a, b
        start, end = special.logit(low), special.logit(high)
        self.peak = float(np.clip(np.log(a / b), start, end))
        p, q = special.expit(self.peak), special.expit(-self.peak)
        steps = DOUBLINGS / (1 + abs(a * q - b * p) + np.sqrt((a + b) * p * q))
        left, right = (side * steps[: 1 + np.count_nonzero(self._log(side * steps) > UNDERFLOW)] for side in (-1, 1))
        self.edges = np.unique(np.clip(np.r_[left, 0, right], start - self.peak, end - self.peak))
        self.masses = np.r_[0, np.cumsum(self._weights(self.edges)[1].sum(axis=1))]

    def mean(self) -> float:
        offsets, weights = self._weights(self.edges)
        return float(np.average(special.expit(self.peak + offsets), weights=weights))

    def cdf(self, x: float) -> float:
        offset = np.clip(special.logit(x) - self.peak, self.edges[0], self.edges[-1])
        return min(1.0, self._mass_to(offset) / self.masses[-1])

    def quantile(self, q: float) -> float:
        mass = q * self.masses[-1]
        panel = int(np.clip(np.searchsorted(self.masses, mass), 1, len(self.edges) - 1))
        low, high = self.edges[panel - 1 : panel + 1]

        def excess(share: float) -> float:
            return self._mass_to(low + share * (high - low)) - mass

        share = 0.0 if excess(0) >= 0 else 1.0 if excess(1) <= 0 else crossing(excess, 0, 1, 1e-15)
        return float(special.expit(self.peak + low + share * (high - low)))

    def density(self, x: Any) -> Any:
        return np.exp(self._log(special.logit(x) - self.peak)) / self.masses[-1] / (x * (1 - x))

    def _log(self, offset: Any) -> Any:
        return log_density_ratio(offset, self.peak, self.a, self.b)

    def _weights(self, edges: Any) -> tuple[Any, Any]:
        half = np.diff(edges)[:, None] / 2
        offsets = edges[:-1, None] + half * (1 + NODES)
        return offsets, half * WEIGHTS * np.exp(self._log(offsets))

    def _mass_to(self, offset: float) -> float:
        panel = np.searchsorted(self.edges, offset, side="right") - 1
        return float(self.masses[panel] + self._weights(np.array([self.edges[panel], offset]))[1].sum())


@function()
def cut_beta_mean(a: float, b: float, low: float, high: float) -> float:
    return CutBeta(a, b, low, high).mean()


@function()
def cut_beta_cdf(x: float, a: float, b: float, low: float, high: float) -> float:
    return CutBeta(a, b, low, high).cdf(x)


@function(
    definition=Text(
        "Bounds: F(x) = α₁ and F(x) = 1 − α₂, F being the posterior distribution function.",
        "Grenzen: F(x) = α₁ und F(x) = 1 − α₂ mit der A-posteriori-Verteilungsfunktion F.",
    )
)
def cut_beta_quantile(q: float, a: float, b: float, low: float, high: float) -> float:
    return low if q <= 0 else high if q >= 1 else float(np.clip(CutBeta(a, b, low, high).quantile(q), low, high))


@function()
def cut_beta_curve(x: Any, a: float, b: float, low: float, high: float) -> Any:
    """The density; 0 outside the range."""
    return np.where((x >= low) & (x <= high), CutBeta(a, b, low, high).density(x), 0.0)


@function(
    definition=Text(
        "The probability of at least $k$ failures in $n$ trials, averaged over the prior.",
        "Die Wahrscheinlichkeit für mindestens $k$ Fehlfunktionen in $n$ Versuchen, gemittelt über das Vorwissen.",
    )
)
def prior_tail(k: float, n: float, a: float, b: float, low: float, high: float) -> float:
    """The prior predictive tail: that the prior's p exceeds a Beta(k, n − k + 1) variable. Good to about 0.001."""
    if k == 0:
        return 1.0
    start, stop = special.betainc(a, b, [low, high])
    if stop - start < NARROW:  # so far in its tail, the prior has all its weight near one end of the range
        return float(special.betainc(k, n - k + 1, cut_beta_mean(a, b, low, high)))
    return float(special.betainc(k, n - k + 1, beta_quantile(start + (stop - start) * MIDPOINTS, a, b)).mean())


@function()
def rate_curve(x: Any, shape: float, time: float) -> Any:
    """The density of a gamma-distributed failure rate."""
    return time * np.exp(special.xlogy(shape - 1, x * time) - x * time - special.gammaln(shape))


@function()
def fine_grid(start: float, stop: float, fine_start: float, fine_stop: float) -> Any:
    """Points across two ranges, and as many again in the second, so that a narrow curve there keeps its shape."""
    points = np.r_[grid(min(start, fine_start), max(stop, fine_stop)), grid(fine_start, fine_stop)]
    return np.unique(points[points > 0])
