"""What dated damages say against one steady Poisson stream at one price level."""

from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.months.calendar import month_number, months_from
from reportgen.formula.compute import as_rows
from reportgen.formula.functions import function

FEWEST_TO_TEST = 10


class Course(NamedTuple):
    """One-sided p-values; 1 where the damages are too few for the test."""

    more_frequent: float
    dearer: float
    clustered: float


@function()
def damage_course(amount: Any, period: Any, u: float) -> Course:
    counted = amount >= u
    months = np.array([month_number(month) for month in period])
    counts = np.bincount(months - months.min(), counted)
    n, at = counts.sum(), np.arange(len(counts))
    if n < FEWEST_TO_TEST or len(counts) < 2:
        return Course(1.0, 1.0, 1.0)
    laplace = counts @ (at - at.mean()) / np.sqrt(n * at.var())
    _, kinds, ties = np.unique(amount[counted], return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[kinds]
    together = np.corrcoef(ranks, months[counted])[0, 1] if np.ptp(ranks) and np.ptp(months[counted]) else -1.0
    scatter = special.chdtrc(len(counts) - 1, len(counts) * counts.var() / counts.mean()) if n >= len(counts) else 1.0
    return Course(float(special.ndtr(-laplace)), float(special.ndtr(-together * np.sqrt(n - 1))), float(scatter))


@function()
def silence_p(period: Any, n: float, observed: float, last: str) -> float:
    """The chance, at most, of the longest stretch without a row in `observed` months that end with `last`."""
    months, end = np.unique([month_number(month) for month in period]), month_number(last) + 1
    stretches = np.diff(np.r_[min(end - observed, months[0]) - 1, months, end]) - 1
    silent = min(stretches.max(), observed - len(months))
    return min(1.0, (len(months) + 1) * max(0.0, 1 - silent / observed) ** n) if silent >= 0.9 else 1.0


@function()
def months_without_rows(period: Any, first: str, last: str) -> Any:
    present = set(period)
    return as_rows([month for month in months_from(first, last) if month not in present])
