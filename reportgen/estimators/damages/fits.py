"""Maximum likelihood for the damages from a threshold on. Each fit decides whether a maximum exists before it solves.

The fits work on x/u, so that the currency does not matter. Each has a profile: the best model of a given shape, with
its log-likelihood per damage up to a constant.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.roots import crossing, crossing_from
from reportgen.estimators.damages.models import DamageModel
from reportgen.formula.functions import NoEstimate, function

Profile = Callable[[float], tuple[float, DamageModel]]

NODES, WEIGHTS = np.polynomial.legendre.leggauss(96)
LEAST_SPREAD = 1e-5  # of ln x; below it the likelihood equations have no digits left
# Beyond these the normal and gamma tails at u underflow, and the fit is the Pareto or the exponential one.
DEEPEST_CUT, LEAST_MASS = 35.0, 1e-250
LEAST_GAMMA_SHAPE = 1e-9
SCAN = np.arange(-24.1, 48, 0.25)  # ln(1 + θ·largest excess)


def counted(amount: Any, u: float, n: float) -> Any:
    """The n largest amounts as multiples of u, in ascending order: without one that only serves as the threshold."""
    y = np.sort(amount)[len(amount) - int(n) :] / u
    if n < 2 or np.log(y).std() < LEAST_SPREAD:
        raise NoEstimate("no_spread")
    return y


@function()
def fit_gpd(amount: Any, u: float, n: float) -> DamageModel:
    """The highest local maximum, along θ = ξ/σ. Grimshaw (1993), Technometrics 35(2).

    The likelihood also grows without limit for ξ < −1 and, with an amount equal to u, for σ → 0. Neither is a fit.
    """
    excess = counted(amount, u, n) - 1
    z = excess / excess[-1]

    def slope(s: Any, z: Any = z, weights: Any = None) -> Any:
        stretched = np.multiply.outer(np.expm1(s), z)
        ξ, w = (np.average(terms, -1, weights) for terms in (np.log1p(stretched), stretched / (1 + stretched)))
        return (ξ - w - ξ * w) / ξ**2

    rising = slope(SCAN, *condensed(z)) > 0
    peaks = []
    for start in SCAN[:-1][rising[:-1] & ~rising[1:]]:
        if (s := crossing_from(slope, start, SCAN[-1] if slope(start) > 0 else SCAN[0], 0.25)) is not None:
            ξ = np.log1p(np.expm1(s) * z).mean()
            peaks.append(DamageModel("gpd", u, ξ, u * excess[-1] * ξ / np.expm1(s)))
    if not peaks:
        raise NoEstimate("no_gpd")
    return min(peaks, key=lambda model: np.log(model.scale) + model.shape)


@function()
def fit_truncated_lognormal(amount: Any, u: float, n: float) -> DamageModel:
    """A maximum exists where ln(x/u) varies less than an exponential does. Del Castillo (1994), AISM 46(1)."""
    t = np.log(counted(amount, u, n))
    spread = t.var() / t.mean() ** 2
    if spread >= _cut_normal(DEEPEST_CUT)[1]:
        raise NoEstimate("no_lognormal")
    cut = crossing(lambda cut: np.log(_cut_normal(cut)[1] / spread), -2 / np.sqrt(spread), DEEPEST_CUT)
    σ = t.mean() / _cut_normal(cut)[0]
    return DamageModel("lognormal", u, σ, np.log(u) - cut * σ)


@function()
def fit_truncated_gamma(amount: Any, u: float, n: float) -> DamageModel:
    """The likelihood is concave in shape and rate, so a maximum exists just where its profile rises at shape 0."""
    y = counted(amount, u, n)
    mean, mean_log = y.mean(), np.log(y).mean()

    def slope(log_shape: float) -> float:
        return float(mean_log - _cut_gamma(np.exp(log_shape), _gamma_rate(np.exp(log_shape), mean))[2])

    lowest = np.log(LEAST_GAMMA_SHAPE)
    if slope(lowest) <= 0 or (log_shape := crossing_from(slope, 0.0, 26.0 if slope(0) > 0 else lowest)) is None:
        raise NoEstimate("no_gamma")
    model = _gamma_profile(y, u)(np.exp(log_shape))[1]
    if special.gammaincc(model.shape, u / model.scale) < LEAST_MASS:
        raise NoEstimate("no_gamma")
    return model


def profile_of(family: str, y: Any, u: float) -> Profile:
    return {"gpd": _gpd_profile, "lognormal": _lognormal_profile, "gamma": _gamma_profile}[family](y, u)


def _gpd_profile(y: Any, u: float) -> Profile:
    excess, weights = condensed(y - 1)

    def profile(ξ: float) -> tuple[float, DamageModel]:
        def scale(s: float) -> float:
            return float(max(0, -ξ * excess[-1]) + np.exp(s) * excess[-1])

        s = crossing_from(lambda s: (1 + ξ) * np.average(excess / (scale(s) + ξ * excess), 0, weights) - 1, 1.0, -200)
        σ = scale(-200 if s is None else s)
        tail = np.average(special.boxcox1p(np.maximum(ξ * excess / σ, -1 + 1e-15), 0) / ξ, 0, weights)
        return -np.log(σ) - (1 + ξ) * tail, DamageModel("gpd", u, ξ, u * σ)

    return profile


def _lognormal_profile(y: Any, u: float) -> Profile:
    mean, variance = np.log(y).mean(), np.log(y).var()

    def profile(σ: float) -> tuple[float, DamageModel]:
        cut = crossing(lambda cut: np.log(σ * _cut_normal(cut)[0] / mean), -mean / σ - 1, σ / mean + 1)
        likelihood = -np.log(σ) - special.log_ndtr(-cut) - (variance + (mean + cut * σ) ** 2) / (2 * σ**2)
        return likelihood, DamageModel("lognormal", u, σ, np.log(u) - cut * σ)

    return profile


def _gamma_profile(y: Any, u: float) -> Profile:
    mean, mean_log = y.mean(), np.log(y).mean()

    def profile(shape: float) -> tuple[float, DamageModel]:
        rate = _gamma_rate(shape, mean)
        return shape * mean_log - rate * mean - _cut_gamma(shape, rate)[0], DamageModel("gamma", u, shape, u / rate)

    return profile


def condensed(ordered: Any, bins: int = 2000) -> tuple[Any, Any]:
    """Means and sizes of runs of neighbours, which get shorter towards both ends; small samples stay as they are."""
    if len(ordered) <= bins:
        return ordered, np.ones(len(ordered))
    reach = np.log(len(ordered))
    edges = np.unique(
        np.r_[0, np.ceil(len(ordered) * special.expit(np.linspace(-reach, reach, bins))), len(ordered) - 1]
    )
    sizes = np.diff(edges, append=len(ordered))[edges < len(ordered)]
    return np.add.reduceat(ordered, edges[: len(sizes)].astype(int)) / sizes, sizes


def _cut_normal(cut: float) -> tuple[float, float]:
    """Mean and squared coefficient of variation of Z − cut, for a standard normal Z above the cut."""
    if cut > 4:  # Laplace's continued fraction, since the differences below would cancel
        rest = 0.0
        for index in range(60, 1, -1):
            rest = index / (cut + rest)
        return 1 / (cut + rest), rest * (cut + rest) - 1
    hazard = np.sqrt(2 / np.pi) / special.erfcx(cut / np.sqrt(2))
    return hazard - cut, (1 - hazard * (hazard - cut)) / (hazard - cut) ** 2


def _cut_gamma(shape: float, rate: float) -> tuple[float, float, float]:
    """ln ∫ y^(shape−1) e^(−rate·y) dy from 1 on, and the means of y and of ln y, by quadrature in ln y."""
    peak = max(0.0, np.log(shape / rate))

    def drop(offset: Any) -> Any:
        return shape * offset - rate * np.exp(peak) * np.expm1(offset)

    reach = 2 ** np.arange(-30, 9.1, 0.25)
    left, right = (reach[np.argmax(np.r_[drop(side * reach[:-1]) < -45, True])] for side in (-1, 1))
    halves = np.array([-min(left, peak), right]) / 2
    offset = np.outer(halves, NODES + 1).ravel()
    mass = np.outer(abs(halves), WEIGHTS).ravel() * np.exp(drop(offset))
    total = mass.sum()
    log_total = shape * peak - rate * np.exp(peak) + np.log(total)
    return log_total, np.exp(peak) * (mass @ np.exp(offset)) / total, peak + mass @ offset / total


def _gamma_rate(shape: float, mean: float) -> float:
    """The rate that gives this mean. It lies between the rates without truncation and without memory."""
    low, high = np.log(shape / mean / 2), np.log(2 * (shape + 1) / (mean - 1))
    return float(np.exp(crossing(lambda r: np.log(_cut_gamma(shape, np.exp(r))[1] / mean), low, high, 1e-14)))
