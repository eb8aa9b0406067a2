"""The bounds of a fitted life's figures, with the error probability q below them.

`how` is `conditional` for exact ages and `profile` for others, unless it names what other programs print.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.roots import crossing_from
from reportgen.estimators.lifetimes.conditional import Weight, weights_of
from reportgen.estimators.lifetimes.fits import LifeFit
from reportgen.estimators.lifetimes.likelihood import EFFECT, LOCATION, SHAPE
from reportgen.estimators.lifetimes.profile import OfParameters, profile_extreme
from reportgen.formula.functions import function
from reportgen.problems import Text

SMALLEST_ALPHA = 1e-10  # a side with less stays open
FARTHEST = math.log(1e12)  # times the longest age; a bound beyond it is open
MOST_FAILURES = 1e8  # beyond it all methods agree, and the likelihood has too few digits

Line = Callable[[Any], tuple[Any, Any]]  # from β: the shift and the divisor that make a figure of the location a

BY_WEIGHT = Text(
    "Bounds: from the weighted likelihood; with intervals or stress, from its profile.",
    "Grenzen: aus der gewichteten Likelihood, bei Intervallen oder Raffung aus ihrem Profil.",
)
BY_PROFILE = Text(
    "Bounds: the x with 2·($LL_max$ − $LL$(x)) = t(α)², $LL$(x) being the greatest log-likelihood at x.",
    "Grenzen: die x mit 2·($LL_max$ − $LL$(x)) = t(α)²; $LL$(x) ist die größte Log-Likelihood bei x.",
)
AS_USUAL = Text(
    "Bounds: z(α) standard errors from the estimate (Fisher matrix), or where 2·($LL_max$ − $LL$(x)) = z(α)².",
    "Grenzen: z(α) Standardfehler neben dem Schätzwert (Fisher-Matrix) bzw."
    " dort, wo 2·($LL_max$ − $LL$(x)) = z(α)² gilt.",
)


@function(definition=BY_WEIGHT)
def shape_bound(fit: LifeFit, q: float, how: str = "") -> float:
    if _is_open(q):
        return 0.0 if q < 0.5 else math.inf
    if _method(fit, how) == "conditional":
        return (min if q < 0.5 else max)(weight.shape_quantile(q) for weight in weights_of(fit))
    if _method(fit, how) == "fisher":
        return float(np.exp(approximate(fit, lambda theta: np.log(theta[:, SHAPE]), q, how)))
    return approximate(fit, lambda theta: theta[:, SHAPE], q, how)


@function(definition=BY_WEIGHT)
def age_bound(fit: LifeFit, share: float, q: float, how: str = "") -> float:
    """Of the age by which this share has failed."""
    return _age(fit, at_share(fit, share), q, how)


@function(definition=BY_WEIGHT)
def mean_life_bound(fit: LifeFit, q: float, how: str = "") -> float:
    return _age(fit, at_mean(fit), q, how)


@function(definition=BY_WEIGHT)
def survival_bound(fit: LifeFit, age: float, q: float, how: str = "") -> float:
    return float(np.exp(fit.law.log_survival(-bound(fit, at_age(fit, age), q, how))))


@function(definition=BY_PROFILE)
def failed_share_bound(fit: LifeFit, age: float, q: float) -> float:
    return float(-np.expm1(fit.law.log_survival(-bound(fit, at_age(fit, age), 1 - q))))


@function(definition=BY_PROFILE)
def load_effect_bound(fit: LifeFit, q: float) -> float:
    return approximate(fit, lambda theta: theta[:, EFFECT] / theta[:, SHAPE], q, second=EFFECT)


@function(definition=AS_USUAL)
def usual_shape_bound(fit: LifeFit, q: float, how: str) -> float:
    return shape_bound(fit, q, how)


@function(definition=AS_USUAL)
def usual_age_bound(fit: LifeFit, share: float, q: float, how: str) -> float:
    return age_bound(fit, share, q, how)


@function(definition=AS_USUAL)
def usual_survival_bound(fit: LifeFit, age: float, q: float, how: str) -> float:
    return survival_bound(fit, age, q, how)


def at_share(fit: LifeFit, share: float) -> Line:
    """ln of that age over the longest."""
    z = fit.law.quantile(share)
    return lambda beta: (z, beta)


def at_mean(fit: LifeFit) -> Line:
    return lambda beta: (fit.law.at_mean(beta), beta)


def at_age(fit: LifeFit, age: float) -> Line:
    """−z at that age, which rises with the share that survives."""
    y = np.log(age / fit.longest)
    return lambda beta: (-beta * y, 1.0)


def bound(fit: LifeFit, line: Line, q: float, how: str = "", reach: float = 800.0) -> float:
    side = -1 if q < 0.5 else 1
    if _is_open(q):
        return side * math.inf
    if _method(fit, how) != "conditional":
        return approximate(fit, _of_parameters(line), q, how)
    estimate = float(_of_parameters(line)(fit.top.theta[None])[0])
    found, score = min(max(estimate, -reach), reach) if fit.data.condensed.failures else 0.0, special.ndtri(q)
    step = 2 / line(fit.shape)[1] / math.sqrt(fit.data.condensed.failures + 1)
    for index, weight in enumerate(weights_of(fit)[:: -1 if side < 0 else 1]):
        shift, divisor = line(weight.shapes)

        def excess(x: float, weight: Weight = weight, shift: Any = shift, divisor: Any = divisor) -> float:
            return special.ndtri(min(max(weight.location_below(x * divisor - shift), 1e-300), 1 - 1e-16)) - score

        way = -1 if excess(found) > 0 else 1
        if index == 0 or way == side:  # a second weight can only widen the bound
            crossed = crossing_from(excess, found, way * reach, step)
            found = way * reach if crossed is None else crossed
    return found if abs(found) < reach else math.copysign(math.inf, found)


def is_at_least(fit: LifeFit, line: Line, x: float, alpha: float) -> bool:
    """Whether the lower bound reaches x, without solving for it."""
    if _is_open(alpha) or _method(fit, "") != "conditional":
        return bound(fit, line, alpha) >= x
    moved = [(weight, *line(weight.shapes)) for weight in weights_of(fit)]
    return all(weight.location_below(x * divisor - shift) <= alpha for weight, shift, divisor in moved)


def approximate(fit: LifeFit, figure: OfParameters, q: float, how: str = "", second: int = LOCATION) -> float:
    """Our profile takes Student's t for z: with few failures the plain one errs twice as often as it should."""
    if _is_open(q):
        return math.copysign(math.inf, q - 0.5)
    if _method(fit, how) == "fisher":
        steps = 1e-4 * np.diag(np.sqrt(np.diag(fit.top.covariance)))[list(fit.free)]
        slope = (figure(fit.top.theta + steps) - figure(fit.top.theta - steps)) / (2 * steps.sum(axis=1))
        variance = slope @ fit.top.covariance[np.ix_(fit.free, fit.free)] @ slope
        return float(figure(fit.top.theta[None])[0] + special.ndtri(q) * np.sqrt(np.nan_to_num(abs(variance))))
    freedom = max(fit.data.condensed.failures - fit.parameters + 1, 1)
    is_plain = how == "likelihood_ratio" or SHAPE not in fit.free
    return profile_extreme(fit, figure, special.ndtri(q) if is_plain else special.stdtrit(freedom, q), second)


def _method(fit: LifeFit, how: str) -> str:
    if fit.data.condensed.failures > MOST_FAILURES and (SHAPE in fit.free or not fit.data.exact):
        return "fisher"
    return how or ("conditional" if fit.data.exact or not fit.data.condensed.failures else "profile")


def _is_open(q: float) -> bool:
    return min(q, 1 - q) < SMALLEST_ALPHA


def _of_parameters(line: Line) -> OfParameters:
    def figure(theta: Any) -> Any:
        shift, divisor = line(theta[:, SHAPE])
        return (theta[:, LOCATION] + shift) / divisor

    return figure


def _age(fit: LifeFit, line: Line, q: float, how: str) -> float:
    y, estimate = bound(fit, line, q, how), _of_parameters(line)(fit.top.theta[None])[0]
    if q < 0.5 and y < min(estimate, 0) - FARTHEST:
        return 0.0
    return math.inf if q > 0.5 and y > max(estimate, 0) + FARTHEST else fit.longest * float(np.exp(y))
