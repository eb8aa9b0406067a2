"""The model of Jelinski and Moranda (1972), in the form of the other growth models."""

import math

from reportgen.estimators.core import special
from reportgen.estimators.growth.models import NOISE, GoelOkumoto
from reportgen.formula.functions import NoEstimate

STIRLING_FROM = 100


class JelinskiMoranda(GoelOkumoto):
    """At θ = 0 no fault is left. Given their number, the failures spread as under Goel–Okumoto with b = φ."""

    edges = (0.0, 60.0)
    without_growth = 60.0

    def starting_point(self) -> float:
        """The condition of Littlewood and Verrall (1981), with the gaps summed up to failure times."""
        self.time_sum = self.n * self.mean_time
        if self.time_sum >= (self.n + 1) / 2 * (1 - NOISE):
            raise NoEstimate("no_growth")
        return 0.0

    def remaining(self, theta: float) -> float:
        return min(self.time_sum, 1) * math.expm1(theta)

    def exposure(self, theta: float) -> float:
        """The time for which all faults together were present."""
        return self.remaining(theta) + self.time_sum

    def parameter(self, theta: float) -> float:
        return self.n / self.exposure(theta)

    def shape(self, theta: float) -> float:
        """Σ ln((N − i + 1)/exposure) over the failures i."""
        n, low, exposure = self.n, self.remaining(theta) + 1, self.exposure(theta)
        if low < STIRLING_FROM:
            return float(special.gammaln(low + n) - special.gammaln(low)) - n * math.log(exposure)
        # The difference of two large ln Γ would lose the digits in which the maximum lies.
        leading = (low - 0.5) * math.log1p(n / low) - n + n * math.log1p((n + 1 - self.time_sum) / exposure)
        return leading + _stirling_rest(low + n) - _stirling_rest(low)


def _stirling_rest(x: float) -> float:
    return (1 / 12 - (1 / 360 - 1 / (1260 * x * x)) / (x * x)) / x
