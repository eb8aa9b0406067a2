"""Fit a growth model by maximum likelihood, and bound what follows from it by the profile likelihood."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.roots import crossing
from reportgen.estimators.growth.failure_series import Series
from reportgen.estimators.growth.goodness_of_fit import pearson_misfit
from reportgen.estimators.growth.jelinski_moranda import JelinskiMoranda
from reportgen.estimators.growth.models import GoelOkumoto, Model, MusaOkumoto, PowerLaw, SShaped
from reportgen.estimators.growth.profile_likelihood import Profile
from reportgen.formula.functions import NoEstimate, function
from reportgen.problems import Text

MODELS: dict[str, type[Model]] = {
    "goel_okumoto": GoelOkumoto,
    "jelinski_moranda": JelinskiMoranda,
    "s_shaped": SShaped,
    "musa_okumoto": MusaOkumoto,
    "power_law": PowerLaw,
}
MOST_LIKELY = Text(
    "From the parameters at which the log-likelihood $LL$ is greatest.",
    "Aus den Parametern, bei denen die Log-Likelihood $LL$ am größten ist.",
)
LONGEST_TEST = 1000  # times the test so far; a limit that takes longer counts as out of reach


class GrowthFit(NamedTuple):
    parameter: Any  # b or φ per unit of time, or β
    expected: Any  # μ, the failures expected by the end of observation
    remaining: Any  # N − n, in the one model that counts its faults
    log_likelihood: float
    misfit: float | None  # Pearson's X²
    freedom: float | None
    end: float
    model: Model
    profile: Profile


@function(definition=MOST_LIKELY)
def fit_growth(series: Series, name: str) -> GrowthFit:
    """The sources stand with the models."""
    fit = fitted(MODELS[name](series), series)
    if fit.profile.theta == fit.model.without_growth:
        raise NoEstimate("no_growth")
    return fit


def fitted(model: Model, series: Series) -> GrowthFit:
    profile = Profile(model.shape, model.n, model.edges, model.start)
    constant = special.gammaln(model.counts + 1).sum() if series.grouped else model.n * math.log(series.end)
    misfit, freedom = pearson_misfit(series, lambda time: np.exp(model.log_share(profile.theta, 0.0, time)))
    fit = GrowthFit(0.0, 0.0, None, profile.log_likelihood - constant, misfit, freedom, series.end, model, profile)
    return _moved(fit, model.n, profile.theta)


def _moved(fit: GrowthFit, expected: Any, theta: Any) -> GrowthFit:
    """The fit at other parameters, or at many."""

    def at_each(of: Callable[[float], float]) -> Any:
        return np.array([of(one) for one in theta.tolist()]) if np.ndim(theta) else of(theta)

    model = fit.model
    parameter = at_each(model.parameter) / (1 if isinstance(model, PowerLaw) else fit.end)
    remaining = at_each(model.remaining) if isinstance(model, JelinskiMoranda) else None
    return fit._replace(parameter=parameter, expected=expected, remaining=remaining)


@function(
    definition=Text(
        "Bounds: the least and greatest value of this formula over all parameters with 2·($LL_max$ − $LL$) ≤ z(α)².",
        "Grenzen: der kleinste und größte Wert dieser Formel über alle Parameter mit 2·($LL_max$ − $LL$) ≤ z(α)².",
    )
)
def profile_bound(fit: GrowthFit, formula: Callable[[GrowthFit, GrowthFit], Any], q: float) -> float:
    """The bound of a rule's own formula, with error probability q below it. Where that has no value it is infinite."""
    if not 0 < q < 1:
        return 0.0 if q <= 0 else math.inf

    def figures(mus: Any, thetas: Any) -> Any:
        value = formula(fit, _moved(fit, mus.ravel(), np.tile(thetas, len(mus))))
        values = np.broadcast_to(math.inf if value is None else value, mus.size).reshape(mus.shape)
        return np.where(np.isnan(values), np.inf, values)

    edge = fit.model.without_growth
    if q > 0.5 and edge in fit.profile.span(q):
        ((at_edge, inside),) = figures(np.full((1, 2), fit.expected), np.array([edge, edge - math.copysign(1, edge)]))
        if at_edge > 2 * inside:  # it grows without end as the model nears a constant rate
            return math.inf
    return fit.profile.extreme(figures, q)


@function()
def growth_bound(fit: GrowthFit, figure: str, q: float, ahead: float = 0.0) -> float:
    """A profile bound on the model's curve, `ahead` of the end of observation, with error probability q below it.

    The figures are `parameter`, `total`, `remaining`, `rate`, `expected` (failures within `ahead`) and `pace`
    (one over the time within which one more failure is expected).
    """
    if not 0 < q < 1:
        return 0.0 if q <= 0 else math.inf
    if q > 0.5 and figure in ("total", "remaining") and fit.model.without_growth in fit.profile.span(q):
        return math.inf
    return fit.profile.bound(curve_figure(fit, figure, ahead), q)


@function()
def time_to_reach(fit: GrowthFit, figure: str, limit: float, q: float) -> float:
    """Further test time until the bound of `rate` or `remaining` falls to the limit; q = ½ takes the estimate."""

    def excess(ahead: float) -> float:
        return growth_bound(fit, figure, q, ahead) - limit

    longest = LONGEST_TEST * fit.end
    if limit <= 0 or excess(0) <= 0 or not excess(longest) < 0:
        raise NoEstimate("out_of_reach")
    return fit.end * crossing(lambda times: excess(times * fit.end), 0, LONGEST_TEST, 1e-9)


def curve_figure(fit: GrowthFit, figure: str, ahead: float) -> Callable[[Any, float], Any]:
    """The figure as a function of μ, the failures expected by the end of observation, and of θ."""
    model, later = fit.model, ahead / fit.end
    if isinstance(model, JelinskiMoranda):
        return {
            "remaining": lambda mu, theta: model.remaining(theta),
            "rate": lambda mu, theta: mu / model.exposure(theta) * model.remaining(theta) / fit.end,
        }[figure]

    def failures(start: float, width: float) -> Callable[[Any, float], Any]:
        return lambda mu, theta: mu * float(np.exp(model.log_share(theta, start, width)))

    def pace(mu: Any, theta: float) -> Any:
        remaining = failures(1, math.inf)(mu, theta)
        return np.where(remaining > 1, -model.parameter(theta) / np.log1p(-1 / remaining) / fit.end, 0.0)

    return {
        "parameter": lambda mu, theta: fit.parameter * math.exp(theta - fit.profile.theta),
        "total": failures(0, math.inf),
        "remaining": failures(1 + later, math.inf),
        "expected": failures(1, later),
        "rate": lambda mu, theta: mu * float(np.exp(model.log_rate(theta, 1 + later))) / fit.end,
        "pace": pace,
    }[figure]
