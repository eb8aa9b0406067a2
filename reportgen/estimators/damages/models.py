"""Distributions of the damages from a threshold u on, as records that rules hand from step to step."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.roots import crossing
from reportgen.formula.functions import NoEstimate, function
from reportgen.problems import Text

# Burnham and Anderson (2002): a model within 2 of the lowest AIC has substantial support.
PARETO_ADVANTAGE = 2


class DamageModel(NamedTuple):
    """`shape` and `scale` are k and u (Pareto), ξ and σ (GPD), 0 and the mean excess (exponential), a and θ (gamma).

    The lognormal has σ and μ, the deviation and mean of ln x, in their place. With columns of both, it is many models.
    """

    family: str
    u: float
    shape: Any
    scale: Any

    def survival(self, x: Any) -> Any:
        """P(X > x)."""
        family, u, shape, scale = self
        x = np.maximum(x, u)
        if family == "pareto":
            return (u / x) ** shape
        if family == "lognormal":
            return np.exp(special.log_ndtr((scale - np.log(x)) / shape) - special.log_ndtr((scale - np.log(u)) / shape))
        if family == "gamma":
            return special.gammaincc(shape, x / scale) / special.gammaincc(shape, u / scale)
        if np.all(shape == 0):
            return np.exp((u - x) / scale)
        return np.exp(-special.log1p(np.maximum(shape * (x - u) / scale, -1)) / shape)

    def exceeded_by(self, share: Any) -> Any:
        """The amount that this share of the damages exceeds."""
        family, u, shape, scale = self
        if family == "pareto":
            return u * np.power(share, -1 / np.float64(shape))
        if family == "lognormal":
            log_share = np.log(share) + special.log_ndtr((scale - np.log(u)) / shape)
            return np.exp(scale - shape * special.ndtri_exp(log_share))
        if family == "gamma":
            return scale * special.gammainccinv(shape, share * special.gammaincc(shape, u / scale))
        return u + scale * special.boxcox(1 / share, shape)

    def mean(self) -> float:
        return float(self.capped_mean(np.inf))

    def capped_mean(self, cap: Any) -> Any:
        """E min(X, cap)."""
        family, u, shape, scale = self
        beyond = self.survival(cap)
        if family == "pareto":
            return u - u * special.boxcox(beyond, 1 - 1 / shape) / shape
        if family == "lognormal":
            up_to_cap, up_to_u = (special.log_ndtr((np.log(x) - scale) / shape - shape) for x in (cap, u))
            kept = special.log_ndtr((scale - np.log(u)) / shape)
            above_u, above_cap = (special.log_ndtr(shape - (np.log(x) - scale) / shape) for x in (u, cap))
            between = np.where(  # Φ(b) − Φ(a), from the tail in which it keeps its digits
                up_to_u < above_u,
                up_to_cap + np.log(-np.expm1(up_to_u - up_to_cap)),
                above_u + np.log(-np.expm1(above_cap - above_u)),
            )
            below = np.exp(scale + shape**2 / 2 + between - kept)
        elif family == "gamma":
            between = special.gammaincc(shape + 1, u / scale) - special.gammaincc(shape + 1, cap / scale)
            below = shape * scale * between / special.gammaincc(shape, u / scale)
        else:
            return u - scale * special.boxcox(beyond, 1 - shape)
        return below + np.where(beyond > 0, cap, 0) * beyond


def mixed(models: Any, counts: Any) -> list[tuple[DamageModel, float]]:
    """One model, or a column of them, each with its share of the damages. A class without damages needs none."""
    if isinstance(models, DamageModel):
        return [(models, 1.0)]
    pairs = [(model, count / np.sum(counts)) for model, count in zip(models, counts, strict=True) if count > 0]
    if not pairs or not all(isinstance(model, DamageModel) for model, _ in pairs):
        raise NoEstimate("class_without_model")
    return pairs


def mixed_survival(parts: Iterable[tuple[DamageModel, float]], x: Any) -> Any:
    return sum(share * model.survival(x) for model, share in parts)


def mixed_exceeded_by(parts: list[tuple[DamageModel, float]], share: float) -> float:
    """Searches on logarithms, around the least and the greatest answer of the single models."""
    single = [float(model.exceeded_by(share)) for model, _ in parts]
    if min(single) == max(single) or mixed_survival(parts, 1e300) > share:
        return max(single)
    low, high = np.log(min(single) / 2), np.log(min(2 * max(single), 1e300))
    return float(np.exp(crossing(lambda x: mixed_survival(parts, np.exp(x)) - share, low, high, 1e-15)))


@function()
def damage_model(family: str, u: float, shape: float, scale: float) -> DamageModel:
    return DamageModel(family, u, shape, scale)


@function()
def damage_survival(x: Any, models: Any, counts: Any = None) -> Any:
    return mixed_survival(mixed(models, counts), x)


@function()
def damage_exceeded_by(share: float, models: Any, counts: Any = None) -> float:
    return mixed_exceeded_by(mixed(models, counts), share)


@function()
def damage_family(families: Any, aics: Any) -> str | None:
    """The family of the lowest AIC. The first one, Pareto, wins within 2 of it."""
    if np.isnan(aics[0]):
        return None
    return str(families[0 if aics[0] <= np.nanmin(aics) + PARETO_ADVANTAGE else np.nanargmin(aics)])


@function(
    symbol="Q_Γ",
    excel="IF({0}>{1}+5*SQRT({1})+5,_xlfn.GAMMA.DIST({0},{1},1,FALSE)*{0}/({0}+1-{1}+({1}-1)/({0}+3-{1}+2*({1}-2)/"
    "({0}+5-{1}+3*({1}-3)/({0}+7-{1}+4*({1}-4)/({0}+9-{1}+5*({1}-5)/({0}+11-{1}+6*({1}-6)/({0}+13-{1}))))))),"
    "1-_xlfn.GAMMA.DIST({0},{1},1,TRUE))",  # Legendre's continued fraction, where 1 − P would lose the digits
    legend=Text(
        "probability that a gamma variable with shape a and scale 1 exceeds x",
        "Wahrscheinlichkeit, dass eine gammaverteilte Größe mit Formparameter a und Skalenparameter 1 x überschreitet",
    ),
)
def gamma_survival(x: Any, a: Any) -> Any:
    return special.gammaincc(a, x)
