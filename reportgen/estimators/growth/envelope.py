"""Bounds that do not trust the choice of a growth model: the envelope over all models that the data leave possible."""

import math
from contextlib import suppress
from typing import NamedTuple

from reportgen.estimators.core import special
from reportgen.estimators.growth.failure_series import Series, late_stretches
from reportgen.estimators.growth.fits import GrowthFit, curve_figure, fitted
from reportgen.estimators.growth.models import GoelOkumoto, LogLinear, MusaOkumoto, PowerLaw, SShaped
from reportgen.formula.functions import NoEstimate, function
from reportgen.problems import Text

# Burnham and Anderson (2002): a model more than 10 behind the lowest AIC has essentially no support.
AIC_WITHIN = 10
UNEXPLAINED = 0.01  # the Poisson tail below which a count contradicts a curve


class Rivals(NamedTuple):
    series: Series
    fits: tuple[GrowthFit, ...]
    least_aic: float
    fit_p: float | None  # the best goodness of fit among them


@function()
def rival_models(series: Series) -> Rivals:
    """A model without a finite maximum takes part at the edge of its range."""
    fits = []
    for model in (GoelOkumoto, SShaped, MusaOkumoto, PowerLaw, LogLinear):
        with suppress(NoEstimate):
            fits.append(fitted(model(series, or_at_edge=True), series))
    if not fits:
        raise NoEstimate(None)
    best = max(fit.log_likelihood for fit in fits)
    kept = tuple(fit for fit in fits if 2 * (best - fit.log_likelihood) <= AIC_WITHIN)
    tested = [float(special.chdtrc(fit.freedom, fit.misfit)) for fit in kept if fit.freedom]
    return Rivals(series, kept, 4 - 2 * best, max(tested, default=None))


@function(
    definition=Text(
        "Bounds: the outermost profile bounds, 2·($LL_max$ − $LL$) ≤ z(α)², of the models within 10 of the lowest AIC, "
        "a rate e^(a + bt) among them; the upper one with $n$ + 1 failures. Where the rate in the last quarter or "
        "tenth of the test exceeds that, its own χ² bound counts.",
        "Grenzen: die äußersten Profilgrenzen, 2·($LL_max$ − $LL$) ≤ z(α)², der Modelle bis 10 über dem kleinsten AIC, "
        "darunter eine Rate e^(a + bt); die obere mit $n$ + 1 Ausfällen. Liegt die Rate im letzten Viertel oder "
        "Zehntel des Tests darüber, gilt deren eigene χ²-Grenze.",
    )
)
def envelope_bound(rivals: Rivals, figure: str, estimate: float, q: float, ahead: float = 0.0) -> float:
    """The bound of `rate`, `remaining` or `expected` (within `ahead`) with error probability q below it."""
    if not 0 < q < 1:
        return 0.0 if q <= 0 else math.inf
    fits = [fit for fit in rivals.fits if figure != "remaining" or isinstance(fit.model, GoelOkumoto | SShaped)]
    if q <= 0.5:
        return min([estimate, *(fit.profile.bound(curve_figure(fit, figure, ahead), q) for fit in fits)])
    if figure == "rate":
        return max(estimate, _upper_rate(rivals, q))
    late_burst = all(misses_late_failures(fit, rivals.series) for fit in rivals.fits)
    if figure == "remaining" and (late_burst or any(_may_be_endless(fit, q) for fit in rivals.fits)):
        return math.inf
    by_models = max(estimate, _upper(tuple(fits), figure, q, ahead))
    mean_rate = rivals.series.counts.sum() / rivals.series.end
    has_risen = late_burst or any(failures / width > mean_rate for failures, width in late_stretches(rivals.series))
    return max(by_models, _upper_rate(rivals, q) * ahead) if ahead and has_risen else by_models


def _upper_rate(rivals: Rivals, q: float) -> float:
    rate = _upper(rivals.fits, "rate", q, 0.0)
    for failures, width in late_stretches(rivals.series):
        if failures / width > rate:
            rate = float(special.gammaincinv(failures + 1, q)) / width
    return rate


@function()
def misses_late_failures(fit: GrowthFit, series: Series) -> bool:
    """Whether the last quarter or tenth holds more failures than this curve explains."""
    for failures, width in late_stretches(series):
        share = width / series.end
        expected = fit.model.n * math.exp(fit.model.log_share(fit.profile.theta, 1 - share, share))
        if failures and special.gammainc(failures, expected) < UNEXPLAINED:
            return True
    return False


def _upper(fits: tuple[GrowthFit, ...], figure: str, q: float, ahead: float) -> float:
    return max((fit.profile.bound(curve_figure(fit, figure, ahead), q, fit.model.n + 1) for fit in fits), default=0.0)


def _may_be_endless(fit: GrowthFit, q: float) -> bool:
    if isinstance(fit.model, LogLinear):
        return fit.profile.span(q)[1] >= 0
    return isinstance(fit.model, MusaOkumoto | PowerLaw) or fit.model.without_growth in fit.profile.span(q)
