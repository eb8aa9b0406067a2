"""Bounds that allow for the choice of model: the outermost posterior quantile among the plausible families."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.damages.annual_loss import annual_loss_exceeded
from reportgen.estimators.damages.models import DamageModel
from reportgen.estimators.damages.posterior import Plausible
from reportgen.formula.compute import as_rows
from reportgen.formula.functions import NoEstimate, function
from reportgen.problems import Text

OF_ONE_DAMAGE = Text(
    "Bounds: the outermost posterior quantiles, under flat priors, of the generalised Pareto ($ξ$ from −0.5 to 3), "
    "the lognormal and the chosen distribution, as far as they lie within 10 of the lowest AIC. A named model stands "
    "alone.",
    "Grenzen: die äußersten A-posteriori-Quantile (flache A-priori-Verteilung) der verallgemeinerten Pareto-Verteilung "
    "($ξ$ von −0,5 bis 3), der Lognormal- und der gewählten Verteilung, soweit sie höchstens 10 über dem kleinsten AIC "
    "liegen. Ein vorgegebenes Modell steht allein.",
)
OF_A_YEAR = Text(
    "Bounds: this figure with the rate and the model of the amounts at their bounds, which share α equally, over all "
    "classes too.",
    "Grenzen: dieser Wert mit der Rate und dem Modell der Schadenhöhe an ihren Grenzen; sie teilen sich α gleichmäßig, "
    "auch über alle Schadenarten.",
)


@function(definition=OF_ONE_DAMAGE)
def mean_damage_bound(plausible: Plausible, cap: float, q: float) -> float:
    if not 0 < q < 1:
        return plausible.estimate.u if q <= 0 else cap
    return _outermost(plausible, lambda models: models.capped_mean(cap), q)[0]


@function(definition=Text("Bounds: as for the mean damage.", "Grenzen: wie bei der mittleren Schadenhöhe."))
def large_damage_bound(plausible: Plausible, share: float, q: float) -> float:
    """Of the amount that this share of the damages exceeds."""
    if not 0 < q < 1:
        return plausible.estimate.u if q <= 0 else np.inf
    return _outermost(plausible, lambda models: models.exceeded_by(share), q)[0]


@function(definition=OF_A_YEAR)
def annual_loss_bound(tail: float, years: float, cap: float, plausible: Any, counts: Any, q: float) -> float:
    """Of the loss that the share `tail` of the years exceeds, or of the mean for a `tail` of 0.

    `plausible` and `counts` are those of one sample, or a column of each for its classes.
    """
    if not 0 < q < 1:
        return 0.0 if q <= 0 else np.inf
    pairs = [(plausible, counts)] if isinstance(plausible, Plausible) else zip(plausible, counts, strict=True)
    classes = [(each, n) for each, n in pairs if n > 0]
    if not all(isinstance(each, Plausible) for each, _ in classes):
        raise NoEstimate("class_without_model")
    is_upper, error = q > 0.5, min(q, 1 - q) / (2 * len(classes))
    q = 1 - error if is_upper else error
    rates = np.array([special.gammaincinv(n + is_upper, q) / years for _, n in classes])
    found = [
        _outermost(each, partial(_rough_loss, tail, rate, cap), q)
        for (each, _), rate in zip(classes, rates, strict=True)
    ]
    if tail == 0:
        return sum(loss for loss, _ in found)
    try:
        return annual_loss_exceeded(tail, rates.sum(), cap, as_rows([model for _, model in found]), rates)
    except NoEstimate:
        return np.inf if is_upper else 0.0


def _rough_loss(tail: float, rate: float, cap: float, models: DamageModel) -> Any:
    """One large damage and the mean of the rest: it only ranks the models, since a convolution for each is too slow."""
    if tail == 0:
        return rate * models.capped_mean(cap)
    large = np.minimum(cap, models.exceeded_by(tail / max(rate, 1.001 * tail)))
    return large + rate * models.capped_mean(large)


def _outermost(plausible: Plausible, figure: Callable[[DamageModel], Any], q: float) -> tuple[float, DamageModel]:
    """The bound, which never lies inside the estimate, and the model that gives it."""
    found = [(float(figure(plausible.estimate)), plausible.estimate)]
    for models, weights, _ in plausible.clouds:
        values = np.nan_to_num(figure(models), nan=np.inf, posinf=np.inf)
        order = np.argsort(values)
        at = order[min(int(np.searchsorted(np.cumsum(weights[order]), q)), len(order) - 1)]
        found.append((float(values[at]), models._replace(shape=models.shape[at], scale=models.scale[at])))
    return (max if q > 0.5 else min)(found, key=lambda pair: pair[0])
