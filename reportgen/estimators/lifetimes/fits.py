"""Maximum likelihood for censored lives (Meeker and Escobar 1998, chapters 8 and 19), and when it has no answer."""

import math
from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.lifetimes.laws import LAWS, Law
from reportgen.estimators.lifetimes.life_data import SAME_AGE, LifeData, Rows
from reportgen.estimators.lifetimes.likelihood import EFFECT, LOCATION, SHAPE, Likelihood, Maximum
from reportgen.formula.functions import NoEstimate, function

VAGUEST = 30  # a standard error of ln β beyond it marks a ridge, not a maximum


class LifeFit(NamedTuple):
    """Of the lives in use: ln life has the `location`, and the scale 1/`shape`."""

    shape: float
    location: float
    scale: float  # e^location
    effect: float  # of the load on ln life
    log_likelihood: float
    parameters: float
    longest: float
    data: LifeData
    law: Law
    free: tuple[int, ...]
    top: Maximum
    known: dict[Any, Any]  # what has been computed from it


@function()
def fit_life(data: LifeData, model: str, shape: float = math.nan) -> LifeFit:
    """With a `shape`, only the scale is fitted; that needs no failure."""
    shape = None if math.isnan(shape) else float(shape)  # type: ignore[assignment]
    if (model, shape) not in data.known:
        if reason := _obstacle(data, shape is None):
            raise NoEstimate(reason)
        data.known[model, shape] = fitted(data, LAWS[model], shape)
    return data.known[model, shape]


@function()
def can_be_fitted(data: LifeData) -> bool:
    try:
        return bool(fit_life(data, "weibull"))
    except NoEstimate:
        return False


def fitted(data: LifeData, law: Law, shape: float | None, near: Any = None) -> LifeFit:
    rows, k = data.condensed, data.condensed.failures
    free = (SHAPE,) * (shape is None) + (LOCATION,) + (EFFECT,) * data.stressed
    if not k:
        top = Maximum(np.array([shape, np.inf, 0.0]), 0.0, np.zeros((3, 3)))
    else:
        top = Likelihood(rows, law).maximum(_start(rows, law, shape) if near is None else near, free)
    beta, a, c = top.theta
    if top.covariance is None or not (beta > 0 and 0 <= top.covariance[SHAPE, SHAPE] < (VAGUEST * beta) ** 2):
        raise NoEstimate("no_maximum")
    exact = rows.where(rows.low == rows.high)
    per_age = exact.count @ (exact.low + math.log(data.longest))  # from the density of ln age to that of age
    location = float(a / beta + math.log(data.longest))
    figures = float(beta), location, float(np.exp(location)), float(c / beta), float(top.height - per_age)
    return LifeFit(*figures, float(len(free)), data.longest, data, law, free, top, {})


def _obstacle(data: LifeData, needs_shape: bool) -> str | None:
    rows = data.condensed
    failures = rows.where(rows.failed)
    if (failures.high == -np.inf).any():
        return "failure_at_zero"
    if data.stressed and len(set(failures.load)) < 2:
        return "one_level"
    if not needs_shape:
        return None if np.isfinite(rows.low).any() else "one_interval"
    if rows.failures < 1.5 + data.stressed:
        return "too_few"
    # An age that every row allows as the end of every life makes the shape infinite.
    levels = [rows.where(rows.load == load) for load in set(failures.load)]
    if all(level.low.max() <= level.high.min() + SAME_AGE for level in levels) and len(levels) <= 2:
        return "one_interval" if data.inspected else "no_earlier_failure"
    return None


def _start(rows: Rows, law: Law, shape: float | None) -> list[float]:
    y = np.where(rows.failed, rows.high, rows.low)
    beta = shape or 3 / max(np.ptp(np.r_[y, rows.low[np.isfinite(rows.low)]]), SAME_AGE)
    n, k = rows.count.sum(), rows.failures
    typical = special.logsumexp(beta * y, b=rows.count / n)
    return [beta, typical - law.quantile(-math.expm1(-k / n)), 0.0]
