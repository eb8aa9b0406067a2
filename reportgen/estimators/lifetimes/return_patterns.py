"""The returns against what their fitted life expects: by month of delivery, and by month of return."""

from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.lifetimes.checks import BY_RATIO
from reportgen.estimators.lifetimes.fits import LifeFit, fit_life
from reportgen.estimators.lifetimes.returns import Fleet, expected_returns, lives_of
from reportgen.estimators.months.calendar import months_after
from reportgen.formula.compute import as_rows
from reportgen.formula.functions import NoEstimate, function


class ByMonth(NamedTuple):
    months: Any
    returned: Any
    expected: Any
    surprise: Any  # the chance of so many returns or more


@function()
def by_delivery(fleet: Fleet, fit: LifeFit) -> ByMonth:
    return _compared(fleet.months, fleet.returns.sum(axis=1), expected_returns(fleet, fit).sum(axis=1))


@function()
def by_return(fleet: Fleet, fit: LifeFit) -> ByMonth:
    months = as_rows([months_after(fleet.now, -back) for back in range(int(fleet.since[0]), -1, -1)])
    return _compared(months, _by_calendar(fleet, fleet.returns), _by_calendar(fleet, expected_returns(fleet, fit)))


@function()
def returns_of_month(fleet: Fleet) -> float:
    return float(_by_calendar(fleet, fleet.returns)[-1]) if len(fleet.months) else 0.0


@function()
def returned_after(fleet: Fleet, months: float) -> Any:
    """The share of each delivery; blank where it is not that old yet."""
    shares = fleet.returns[:, : int(months) + 1].sum(axis=1) / fleet.shipped
    return np.where((fleet.since >= months) & (months <= fleet.warranty), shares, np.nan)


@function(definition=BY_RATIO)
def p_of_worse_deliveries(fleet: Fleet, fit: LifeFit) -> float:
    """One-sided, against a life that shortens steadily from one delivery to the next."""
    try:
        drifting = fit_life(lives_of(fleet, by_delivery=True), "weibull")  # type: ignore[arg-type]
    except NoEstimate:
        return 1.0
    root = np.sqrt(max(2 * (drifting.log_likelihood - fit.log_likelihood), 0))
    return float(special.ndtr(-np.copysign(root, drifting.effect)))


def _by_calendar(fleet: Fleet, table: Any) -> Any:
    month = (fleet.since[0] - fleet.since)[:, None].astype(int) + np.arange(table.shape[1])
    return np.bincount(month.ravel(), table.ravel())[: int(fleet.since[0]) + 1]


def _compared(months: Any, returned: Any, expected: Any) -> ByMonth:
    """Given the total, each month's count is binomial."""
    tail = special.betainc(returned, returned.sum() - returned + 1, np.minimum(expected / expected.sum(), 1))
    return ByMonth(months, returned, expected, np.where(returned > 0, tail, 1.0))
