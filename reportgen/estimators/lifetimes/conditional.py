"""Lawless's (1978) conditional bounds: the likelihood, weighed by dμ·dσ/σ, as a distribution of the parameters.

They are exact for complete samples and for tests that end at a failure. The weight is kept at nodes of ln β, each with
the distribution of the location a at that β.
"""

import math
from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.roots import crossing
from reportgen.estimators.lifetimes.fits import LifeFit, fitted
from reportgen.estimators.lifetimes.laws import Law, Weibull
from reportgen.estimators.lifetimes.life_data import SAME_AGE, LifeData, Rows, from_rows
from reportgen.estimators.lifetimes.likelihood import LOCATION, SHAPE, Likelihood

NEGLECTED = 1e-14  # of the weight, at each end
MOST_NODES = 1500
SPREADS = np.linspace(-9, 16, 151)  # of a about its mode; survivors make the upper tail long


class Weight:
    def __init__(self, rows: Rows, law: Law, shapes: Any) -> None:
        self.k, self.shapes, self.law = rows.failures, shapes, law
        self._log_sum = np.log(np.exp(np.outer(shapes, rows.low - rows.low.max())) @ rows.count)
        self._log_sum += shapes * rows.low.max()
        if law is Weibull:
            failures = rows.where(rows.failed)
            log = (self.k - 1) * np.log(shapes) + shapes * (failures.count @ failures.low) - self.k * self._log_sum
        else:
            log = self._tabulate(rows) - np.log(shapes)
        self.weights = np.exp(log - log.max())
        self.weights /= self.weights.sum()

    def location_below(self, a: Any) -> float:
        """The weight of locations below a, which has a value for each node."""
        if self.law is Weibull:
            return self.weights @ special.gammaincc(self.k, np.exp(self._log_sum - a)) if self.k else 0.0
        place = np.clip(((a - self._mode) / self._spread - SPREADS[0]) / np.diff(SPREADS)[0], 0, len(SPREADS) - 1.001)
        nodes, left = np.arange(len(place)), place.astype(int)
        near, far = self._scores[nodes, left], self._scores[nodes, left + 1]
        return self.weights @ special.ndtr(near + (place - left) * (far - near))

    def shape_below(self, log_shape: float) -> float:
        """Equal steps hold a smooth density whole, so its integral is a sum of sine integrals."""
        nodes = np.log(self.shapes)
        if not nodes[0] < log_shape < nodes[-1]:
            return float(log_shape > nodes[0])
        steps = (log_shape - nodes) / (nodes[1] - nodes[0])
        return min(max(0.5 + self.weights @ special.sici(math.pi * steps)[0] / math.pi, 0.0), 1.0)

    def shape_quantile(self, q: float) -> float:
        return math.exp(crossing(lambda x: self.shape_below(x) - q, *np.log(self.shapes[[0, -1]] * (0.5, 2))))

    def _tabulate(self, rows: Rows) -> Any:
        """For a model without a closed form: the logarithm of each node's integral over a."""
        likelihood, n = Likelihood(rows, self.law), rows.count.sum()
        theta = np.column_stack([self.shapes, self._log_sum - math.log(n), 0 * self.shapes])
        for _ in range(100):
            _, gradient, hessian = likelihood(theta)
            curvature = -hessian[:, LOCATION, LOCATION]
            theta[:, LOCATION] += (step := gradient[:, LOCATION] / curvature)
            if not np.abs(step * np.sqrt(curvature)).max() > 1e-3:
                break
        self._mode, self._spread = theta[:, LOCATION], curvature**-0.5
        failures, survivors = rows.where(rows.failed), rows.where(~rows.failed)
        log = np.empty((len(theta), len(SPREADS)))
        for node, beta in enumerate(theta[:, SHAPE]):
            a = (self._mode[node] + self._spread[node] * SPREADS)[:, None]
            log[node] = self.law.log_density(beta * failures.low - a)[0] @ failures.count + self.k * math.log(beta)
            log[node] += self.law.log_survival(beta * survivors.low - a) @ survivors.count
        density = np.exp(log - log.max(axis=1, keepdims=True))
        below = np.cumsum(density, axis=1) - density / 2 - np.gradient(density, axis=1) / 12  # Euler–Maclaurin
        self._scores = special.ndtri(np.clip(below / density.sum(axis=1, keepdims=True), 1e-300, 1 - 1e-16))
        return log.max(axis=1) + np.log(density.sum(axis=1) * self._spread)


def weights_of(fit: LifeFit) -> list[Weight]:
    """A test that was stopped by the clock has a second weight, as if it had ended with one more failure."""
    if "weights" not in fit.known:
        rows = fit.data.condensed
        if SHAPE in fit.free:
            fit.known["weights"] = [weight_of(fit)]
            if ended := ended_by_failure(fit.data):
                fit.known["weights"].append(weight_of(fitted(ended, fit.law, None, fit.top.theta)))
        else:
            both = rows, _with_row(rows, -1e3 / fit.shape, 1.0)  # one more failure, which adds nothing to the ages
            fit.known["weights"] = [Weight(each, fit.law, np.array([fit.shape])) for each in both]
    return fit.known["weights"]


def weight_of(fit: LifeFit) -> Weight:
    """Concavity keeps k·β/β̂ within the range of a gamma distribution. Far extrapolation needs close nodes."""
    rows, k = fit.data.condensed, fit.data.condensed.failures
    low, high = np.log([special.gammaincinv(k - 1, NEGLECTED) / k, special.gammainccinv(k, NEGLECTED) / k])
    nodes = (high - low) * math.sqrt(k) * (7 + math.log(rows.count.sum() / k))
    return Weight(rows, fit.law, fit.shape * np.exp(np.linspace(low, high, min(round(nodes), MOST_NODES))))


def ended_by_failure(data: LifeData) -> LifeData | None:
    """With one of the oldest counted as failed; None if no survivor is older than every failure."""
    rows = data.condensed
    oldest = int(np.argmax(rows.low))
    if rows.low[oldest] <= rows.low[rows.failed].max() + SAME_AGE:
        return None
    rows = rows._replace(count=rows.count - (np.arange(len(rows.count)) == oldest))
    return from_rows(_with_row(rows, rows.low[oldest], 1.0).where(np.r_[rows.count > 0, True]), data.longest)


def _with_row(rows: Rows, y: float, failures: float) -> Rows:
    return Rows(*(np.r_[column, new] for column, new in zip(rows, (y, y, failures, 0.0), strict=True)))
