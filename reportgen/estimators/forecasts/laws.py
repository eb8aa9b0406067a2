"""The single distributions of a forecast. Both tails are computed directly, so that tiny ones keep their digits."""

from typing import Any, NamedTuple, Protocol

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.distributions import smallest_count
from reportgen.formula.functions import NoEstimate

NEGLIGIBLE = 1e-40
MOST_VALUES = 4_000_000
SAME_VALUE = 1e-13  # relative: 3 · 0.1 is 0.3


class Law(Protocol):
    def below(self, x: Any) -> Any:
        """P(X ≤ x)."""

    def above(self, x: Any) -> Any:
        """P(X > x)."""


class Smooth(NamedTuple):
    """A normal, gamma or Pareto variable times `scale`, which may be negative.

    Each is moved so that its centre or its start lies at 0: a sum of them then has no kink anywhere else.
    """

    family: str
    scale: float
    shape: float = 0.0

    def below(self, x: Any) -> Any:
        return self._tail(x / self.scale, upper=self.scale < 0)

    def above(self, x: Any) -> Any:
        return self._tail(x / self.scale, upper=self.scale > 0)

    def _tail(self, z: Any, upper: bool) -> Any:
        if self.family == "normal":
            return special.ndtr(-z if upper else z)
        if self.family == "gamma":
            return (special.gammaincc if upper else special.gammainc)(self.shape, np.maximum(z, 0))
        exponent = -self.shape * np.log1p(np.maximum(z, 0))
        return np.exp(exponent) if upper else -np.expm1(exponent)

    def log_density(self, x: Any) -> Any:
        """Up to a constant, and only inside the range."""
        z = x / self.scale
        if self.family == "normal":
            return -z * z / 2
        return (self.shape - 1) * np.log(z) - z if self.family == "gamma" else -(self.shape + 1) * np.log1p(z)

    def knots(self, logits: Any) -> Any:
        """The quantiles at these log-odds, in no particular order."""
        lower, tail = logits < 0, special.expit(-abs(logits))
        if self.family == "normal":
            z = np.sign(logits) * special.ndtri(tail)
        elif self.family == "gamma":
            z = np.where(lower, special.gammaincinv(self.shape, tail), special.gammainccinv(self.shape, tail))
        else:
            z = np.expm1(np.logaddexp(0, logits) / self.shape)
        return self.scale * z


class Count(NamedTuple):
    """A binomial count times `factor`; with infinitely many trials, a Poisson count of mean `rate`."""

    factor: float
    rate: float
    trials: float = np.inf

    def below(self, x: Any) -> Any:
        return self._tail(x, upper=self.factor < 0)

    def above(self, x: Any) -> Any:
        return self._tail(x, upper=self.factor > 0)

    def _tail(self, x: Any, upper: bool) -> Any:
        k = np.floor(x / self.factor) if self.factor > 0 else np.ceil(x / self.factor) - 1
        return self.more_than(k) if upper else self.at_most(k)

    def at_most(self, k: Any) -> Any:
        n, p = self.trials, self.rate
        inner = special.gammaincc(k + 1, p) if n == np.inf else special.betaincc(k + 1, n - k, p)
        return np.where(k < 0, 0.0, np.where(k >= n, 1.0, inner))

    def more_than(self, k: Any) -> Any:
        n, p = self.trials, self.rate
        inner = special.gammainc(k + 1, p) if n == np.inf else special.betainc(k + 1, n - k, p)
        return np.where(k < 0, 1.0, np.where(k >= n, 0.0, inner))

    def table(self) -> tuple[Any, Any]:
        """Its values and their probabilities, from the ratios of neighbours, without the negligible ends."""
        n, p = self.trials, self.rate
        first, last = 0.0, n
        if n > 8:
            first = smallest_count(lambda k: self.at_most(k) > NEGLIGIBLE)
            last = smallest_count(lambda k: self.more_than(k) <= NEGLIGIBLE)
        if last - first > MOST_VALUES:
            raise NoEstimate("too_large")
        k = np.arange(first, last + 1)
        ratios = p / k[1:] if n == np.inf else (n - k[:-1]) / k[1:] * p / (1 - p)
        logs = np.r_[0, np.cumsum(np.log(ratios))]
        masses = np.exp(logs - logs.max())
        return self.factor * k, masses / masses.sum()
