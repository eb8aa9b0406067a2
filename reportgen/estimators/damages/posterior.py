"""The models that the damages leave possible, each as a weighted lattice over its two parameters.

Quantiles of these posteriors keep their error probability in the far tail, where the profile likelihood does not.
The priors are flat in the lattice's coordinates.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.damages.fits import DEEPEST_CUT, condensed
from reportgen.estimators.damages.models import DamageModel
from reportgen.formula.functions import NoEstimate, function

AIC_WITHIN = 10  # Burnham and Anderson (2002): a model further behind has essentially no support
NEGLIGIBLE = 12  # in the log-likelihood, below its greatest value
SEARCH, FINAL = (610, 377), (2584, 1597)  # Fibonacci lattices: no two points share a coordinate
MOST_ZOOMS = 30

Likelihood = Callable[[Any, Any], tuple[Any, Any, Any]]  # two coordinates to ln L of x/u, shape and scale
Family = tuple[Likelihood, list[tuple[float, float]]]  # with the range of each coordinate


class Cloud(NamedTuple):
    models: DamageModel  # with a column of shapes and one of scales
    weights: Any
    height: float  # the greatest log-likelihood


class Plausible(NamedTuple):
    estimate: DamageModel
    clouds: tuple[Cloud, ...]


@function()
def plausible_damages(amount: Any, n: float, chosen: DamageModel, named: bool) -> Plausible:
    """A named family stands alone. Pareto and exponential are special cases of the generalised Pareto family.

    The gamma tail is lighter than the other two allow for, so it takes part only where it is chosen.
    """
    if named and chosen.family not in FAMILIES:
        return Plausible(chosen, (_exact_cloud(chosen, n),))
    y = np.sort(amount)[len(amount) - int(n) :] / chosen.u
    families = [f for f in FAMILIES if f == chosen.family or not (named or f == "gamma")]
    clouds = [_cloud(family, y, chosen.u) for family in families]
    best = max(cloud.height for cloud in clouds)
    return Plausible(chosen, tuple(cloud for cloud in clouds if 2 * (best - cloud.height) <= AIC_WITHIN))


def _exact_cloud(model: DamageModel, n: float) -> Cloud:
    """The one parameter of a Pareto or exponential model is a gamma variable over a sum, or its inverse."""
    scores = np.linspace(-5, 5, SEARCH[0])
    ratio, weights = special.gammaincinv(n, special.ndtr(scores)) / n, np.exp(-(scores**2) / 2)
    scale = np.full_like(ratio, model.scale) if model.family == "pareto" else model.scale / ratio
    return Cloud(model._replace(shape=model.shape * ratio, scale=scale), weights / weights.sum(), 0.0)


def _cloud(family: str, y: Any, u: float) -> Cloud:
    likelihood, ranges = FAMILIES[family](y, u)
    limits = low, high = np.array(ranges).T

    def on_lattice(size: int, stride: int) -> tuple[Any, Any, Any, Any]:
        index = np.arange(size)
        points = low + (high - low) * (np.c_[index, index * stride % size] + 0.5) / size
        heights, shapes, scales = likelihood(*points.T)
        if not np.isfinite(heights).any():
            raise NoEstimate("no_spread")
        return points, np.where(np.isfinite(heights), heights, -np.inf), shapes, scales

    for _ in range(MOST_ZOOMS):
        points, heights, *_ = on_lattice(*SEARCH)
        inside, width = points[heights >= heights.max() - NEGLIGIBLE], high - low
        margin = width * (0.05 if len(inside) > 30 else 0.2)
        low, high = np.clip([inside.min(axis=0) - margin, inside.max(axis=0) + margin], *limits)
        if np.prod((high - low) / width) > 0.7:
            break
    _, heights, shapes, scales = on_lattice(*FINAL)
    kept = heights >= heights.max() - NEGLIGIBLE
    weights = np.exp(heights[kept] - heights.max())
    return Cloud(DamageModel(family, u, shapes[kept], scales[kept]), weights / weights.sum(), float(heights.max()))


def _gpd(y: Any, u: float) -> Family:
    """ξ from −0.5 to 3, and ln σ(1 + ξ), which is orthogonal to it and keeps the prior flat in ln σ."""
    excess, sizes = condensed(y - 1)

    def likelihood(ξ: Any, spread: Any) -> tuple[Any, Any, Any]:
        σ = np.exp(spread) / (1 + ξ)
        return -len(y) * np.log(σ) - (1 + 1 / ξ) * (np.log1p(np.outer(ξ / σ, excess)) @ sizes), ξ, u * σ

    centre = np.log(np.median(y[y > 1] - 1))
    return likelihood, [(-0.5, 3), (centre - 10, centre + 10)]


def _lognormal(y: Any, u: float) -> Family:
    """arsinh of the standardised threshold, and the logarithm of the mean of ln(x/u)."""
    mean, variance = np.log(y).mean(), np.log(y).var()

    def likelihood(depth: Any, log_mean: Any) -> tuple[Any, Any, Any]:
        cut = np.sinh(depth)
        σ = np.exp(log_mean) / (np.sqrt(2 / np.pi) / special.erfcx(cut / np.sqrt(2)) - cut)
        squares = (variance + (mean + cut * σ) ** 2) / (2 * σ**2)
        heights = -len(y) * (mean + np.log(σ * np.sqrt(2 * np.pi)) + special.log_ndtr(-cut) + squares)
        return heights, σ, np.log(u) - cut * σ

    return likelihood, [(-14, np.arcsinh(DEEPEST_CUT)), (np.log(mean) - 8, np.log(mean) + 8)]


def _gamma(y: Any, u: float) -> Family:
    """arsinh √shape, and nearly the logarithm of the mean excess."""
    mean, mean_log = y.mean(), np.log(y).mean()

    def likelihood(root: Any, log_excess: Any) -> tuple[Any, Any, Any]:
        shape, excess = np.sinh(root) ** 2, np.exp(log_excess)
        rate = 1 / excess + (shape - 1) / (1 + excess)
        constant = shape * np.log(rate) - special.gammaln(shape) - np.log(special.gammaincc(shape, rate))
        return len(y) * (constant + (shape - 1) * mean_log - rate * mean), shape, u / rate

    return likelihood, [(0, 13), (np.log(mean - 1) - 8, np.log(mean - 1) + 8)]


FAMILIES = {"gpd": _gpd, "lognormal": _lognormal, "gamma": _gamma}
