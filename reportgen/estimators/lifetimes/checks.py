"""Tests of what a lifetime model assumes. Most compare it with a wider model by the ratio of their likelihoods."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.lifetimes.bounds import MOST_FAILURES
from reportgen.estimators.lifetimes.conditional import ended_by_failure, weight_of, weights_of
from reportgen.estimators.lifetimes.fits import LifeFit, fit_life, fitted
from reportgen.estimators.lifetimes.laws import Weibull
from reportgen.estimators.lifetimes.life_data import SAME_AGE, LifeData, Rows
from reportgen.estimators.lifetimes.likelihood import EFFECT, LOCATION, SHAPE, Likelihood, Maximum, Term
from reportgen.formula.functions import NoEstimate, function
from reportgen.problems import Text

FAILURES_FOR_KNOTS = (8, 15)  # for one, and for two
MOST_LEVELS = 12
BY_RATIO = Text(
    "From the ratio of the greatest likelihoods of the wider and the plain model, against the χ² distribution.",
    "Aus dem Verhältnis der größten Likelihoods des erweiterten und des einfachen Modells, mit der χ²-Verteilung.",
)


@function(
    definition=Text(
        "The share of the weighted likelihood that lies below this shape; a test "
        "stopped by the clock counts as ended by a failure.",
        "Der Anteil der gewichteten Likelihood unterhalb dieses Formparameters; eine nach "
        "der Uhr beendete Prüfung zählt als mit einem Ausfall beendet.",
    )
)
def shape_tail(data: LifeData, shape: float) -> float:
    """Small if the true Weibull shape is greater, near 1 if it is less; ½ where the data cannot tell."""
    k = data.condensed.failures
    try:
        if data.exact and k == 1 and data.condensed.high.min() > -np.inf and (ended := ended_by_failure(data)):
            return weight_of(fitted(ended, Weibull, None)).shape_below(math.log(shape))
        free = fit_life(data, "weibull")
        if data.exact and k <= MOST_FAILURES:
            return weights_of(free)[-1].shape_below(math.log(shape))
        root = math.sqrt(max(2 * (free.log_likelihood - fit_life(data, "weibull", shape).log_likelihood), 0))
    except NoEstimate:
        return 0.5
    return float(special.stdtr(k - free.parameters + 1, math.copysign(root, shape - free.shape)))


class Bend(NamedTuple):
    p: float | None
    steepens: bool


@function()
def bend_of(fit: LifeFit) -> Bend:
    """Against a line on the model's paper that may bend where a third and two thirds of the failures have occurred."""
    rows = fit.data.condensed.in_use(fit.effect)
    failures = rows.where(rows.failed)
    ends, row = np.unique(np.round(failures.high, 9), return_inverse=True)
    count = sum(rows.failures >= least for least in FAILURES_FOR_KNOTS)
    shares = np.cumsum(np.bincount(row, failures.count)) / rows.failures
    at = np.searchsorted(shares, np.arange(1, count + 1) / (count + 1) - SAME_AGE)
    at = np.unique(np.clip(at, 1, len(ends) - 2 - (not fit.data.inspected)))
    if not count or len(ends) < 3 + (not fit.data.inspected):
        return Bend(None, False)
    knots = ends[at] if fit.data.inspected else (ends[at] + ends[at + 1]) / 2
    terms: list[Term] = [lambda y, _, knot=knot: (np.maximum(y - knot, 0), 1.0 * (y > knot)) for knot in knots]  # type: ignore[misc]
    plain = _best(fit, rows, [SHAPE, LOCATION])
    bent = _best(fit, rows, [SHAPE, LOCATION], terms)
    return Bend(_p_value(rows, plain, bent, len(terms), len(terms) + fit.parameters), bool(bent.theta[3:].sum() > 0))


@function(definition=BY_RATIO)
def p_of_bend(bend: Bend) -> float | None:
    return bend.p


@function(definition=BY_RATIO)
def p_of_one_shape(fit: LifeFit) -> float:
    """Against a shape for each stress level with several failures."""
    rows, levels = _levels(fit.data, 2)
    places = [_place(level) for level in levels[1:]]
    slopes: list[Term] = [lambda y, load, at=level: ((load == at) * y, 1.0 * (load == at)) for level in levels[1:]]  # type: ignore[misc]
    plain, wide = (_best(fit, rows, [SHAPE, LOCATION], terms) for terms in (places, places + slopes))
    return _p_value(rows, plain, wide, len(slopes), 2 * len(levels))


@function(definition=BY_RATIO)
def p_of_stress_law(fit: LifeFit) -> float:
    """Against a life of its own for each stress level with failures."""
    rows, levels = _levels(fit.data, 1)
    plain = _best(fit, rows, [SHAPE, LOCATION, EFFECT])
    wide = _best(fit, rows, [SHAPE, LOCATION], [_place(level) for level in levels[1:]])
    return _p_value(rows, plain, wide, len(levels) - 2, len(levels) + 1)


@function()
def levels_with(data: LifeData, ages: float) -> float:
    """The stress levels with failures at this many ages; none where nearly every unit has a stress of its own."""
    return float(len(_levels(data, ages)[1]))


def _levels(data: LifeData, ages: float) -> tuple[Rows, Any]:
    rows = data.condensed
    loads, found = np.unique(rows.load[rows.failed], return_counts=True)
    levels = loads[found >= ages] if len(loads) <= MOST_LEVELS else loads[:0]
    return rows.where(np.isin(rows.load, levels)), levels


def _place(level: float) -> Term:
    return lambda y, load: (-1.0 * (load == level), 0 * y)


def _best(fit: LifeFit, rows: Rows, free: Sequence[int], terms: Sequence[Term] = ()) -> Maximum:
    start = np.r_[fit.top.theta, np.zeros(len(terms))]
    return Likelihood(rows, fit.law, terms).maximum(start, [*free, *range(3, len(start))])


def _p_value(rows: Rows, plain: Maximum, wide: Maximum, freedom: int, parameters: float) -> float:
    """Few failures inflate the statistic, by about as much as a variance that is not corrected for its parameters."""
    statistic = 2 * (wide.height - plain.height) * max(1 - parameters / rows.failures, 0)
    return float(special.chdtrc(freedom, statistic)) if statistic > 0 else 1.0
