"""The growth models as curves of one shape parameter θ.

Time runs from 0 to 1, the end of observation, so that nothing depends on its unit, and each curve is scaled to one
expected failure in that time. A model raises `NoEstimate` on construction where its likelihood has no finite maximum.
"""

import math
from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.growth.failure_series import Series
from reportgen.formula.functions import NoEstimate, function

NOISE = 1e-9  # a mean failure time this close to the limit of existence is at the limit


class Model:
    edges = (-25.0, 200.0)
    without_growth = -25.0  # the edge at which the number of faults is unbounded

    def __init__(self, series: Series, or_at_edge: bool = False) -> None:
        seen = series.counts > 0
        self.grouped, self.counts, self.n = series.grouped, series.counts[seen], float(series.counts.sum())
        self.ends, self.widths = series.times[seen] / series.end, series.widths[seen] / series.end
        self.starts = np.maximum(self.ends - self.widths, 0)
        self.mean_time = self.mean(self.ends - self.widths / 2)
        if self.grouped and len(series.times) < 2:
            raise NoEstimate("one_interval")
        if not self.starts.any():
            raise NoEstimate("all_at_start")
        try:
            self.start = self.starting_point()
        except NoEstimate as missing:
            if not or_at_edge or missing.reason not in ("no_growth", "no_peak"):
                raise
            self.start = self.without_growth

    def starting_point(self) -> float:
        """Decides whether an estimate exists."""
        raise NotImplementedError

    def log_share(self, theta: float, start: Any, width: Any) -> Any:
        """Logarithm of the failures expected in an interval."""
        raise NotImplementedError

    def log_rate(self, theta: float, time: Any) -> Any:
        raise NotImplementedError

    def parameter(self, theta: float) -> float:
        return math.exp(theta)

    def shape(self, theta: float) -> float:
        if self.grouped:
            return self.n * self.mean(self.log_share(theta, self.starts, self.widths))
        return self.n * float(self.mean_log_rate(theta))

    def mean_log_rate(self, theta: float) -> Any:
        return self.mean(self.log_rate(theta, self.ends))

    def mean(self, values: Any) -> float:
        return float((self.counts * values).sum()) / self.n

    def mean_log_time(self) -> float:
        if not self.ends.all():
            raise NoEstimate("failure_at_zero")
        return self.mean(np.log(self.ends))


class GoelOkumoto(Model):
    """Goel and Okumoto (1979); θ = ln bT."""

    def starting_point(self) -> float:
        if self.mean_time >= 1 / 2 - NOISE:
            raise NoEstimate("no_growth")
        return 0.0

    def log_share(self, theta: float, start: Any, width: Any) -> Any:
        b = self.parameter(theta)
        return np.log(np.expm1(-b * width) / math.expm1(-b)) - b * start

    def log_rate(self, theta: float, time: Any) -> Any:
        b = self.parameter(theta)
        return math.log(-b / math.expm1(-b)) - b * time

    def mean_log_rate(self, theta: float) -> Any:
        return self.log_rate(theta, self.mean_time)


class LogLinear(Model):
    """The rate e^(a + bt), rising or falling (Cox and Lewis 1966); θ = arsinh bT."""

    edges = (-200.0, 40.0)

    def starting_point(self) -> float:
        return 0.0

    def parameter(self, theta: float) -> float:
        return max(abs(math.sinh(theta)), 1e-12)

    def log_share(self, theta: float, start: Any, width: Any) -> Any:
        b, from_peak = self.parameter(theta), 1 - start - width if theta > 0 else start
        return np.log(np.expm1(-b * width) / math.expm1(-b)) - b * from_peak

    def log_rate(self, theta: float, time: Any) -> Any:
        b = self.parameter(theta)
        return math.log(-b / math.expm1(-b)) - b * (1 - time if theta > 0 else time)

    def mean_log_rate(self, theta: float) -> Any:
        return self.log_rate(theta, self.mean_time)


class SShaped(Model):
    """Yamada, Ohba and Osaki (1983); θ = ln bT."""

    def starting_point(self) -> float:
        self.log_time, starts, ends = self.mean_log_time(), self.starts, self.ends
        # As b falls to 0 the rate rises in proportion to time, which puts an interval's mean past its middle.
        if self.mean((starts**2 + starts * ends + ends**2) / (starts + ends)) >= 1 - NOISE:
            raise NoEstimate("no_growth")
        return 0.0

    def log_share(self, theta: float, start: Any, width: Any) -> Any:
        b = self.parameter(theta)
        inside = special.gammainc(2, b * width) - b * start * np.expm1(-b * width)
        return np.log(inside / special.gammainc(2, b)) - b * start

    def log_rate(self, theta: float, time: Any) -> Any:
        b = self.parameter(theta)
        return np.log(b * b * time / special.gammainc(2, b)) - b * time

    def mean_log_rate(self, theta: float) -> Any:
        return self.log_rate(theta, self.mean_time) - math.log(self.mean_time) + self.log_time


class MusaOkumoto(Model):
    """Musa and Okumoto (1984); θ = ln bT."""

    def starting_point(self) -> float:
        """The likelihood can have several peaks, and the highest must beat the constant rate, its limit at b = 0.

        With a failure at time 0 it rises without end at absurd b; that is no peak.
        """
        grid = np.r_[-14:30:0.5, 30 : self.edges[1] : 10]
        heights = np.array([self.shape(theta) for theta in grid])
        peaks = 1 + np.flatnonzero((heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:]))
        if not len(peaks) or heights[peaks].max() <= self.shape(self.without_growth):
            raise NoEstimate("no_peak")
        return float(grid[peaks[np.argmax(heights[peaks])]])

    def log_share(self, theta: float, start: Any, width: Any) -> Any:
        b = self.parameter(theta)
        return np.log(np.log1p(b * width / (1 + b * start)) / math.log1p(b))

    def log_rate(self, theta: float, time: Any) -> Any:
        b = self.parameter(theta)
        return math.log(b / math.log1p(b)) - np.log1p(b * time)


class PowerLaw(Model):
    """Crow (1974); θ = ln β."""

    edges = (-25.0, 40.0)

    def starting_point(self) -> float:
        self.log_time = self.mean_log_time()
        if self.log_time >= -1e-14:
            raise NoEstimate("all_at_end")
        return 0.0

    def log_share(self, theta: float, start: Any, width: Any) -> Any:
        beta = self.parameter(theta)
        with np.errstate(divide="ignore"):  # an interval that starts at 0
            return beta * np.log(start + width) + np.log(-np.expm1(-beta * np.log1p(np.divide(width, start))))

    def log_rate(self, theta: float, time: Any) -> Any:
        return theta + math.expm1(theta) * np.log(time)

    def mean_log_rate(self, theta: float) -> Any:
        return theta + math.expm1(theta) * self.log_time


@function(shown_as="1 - (1 + x) * exp(-x)", excel="_xlfn.GAMMA.DIST({0},2,1,TRUE)")
def s_curve(x: Any) -> Any:
    return special.gammainc(2, x)
