"""The share that has failed, without a model: Kaplan and Meier's estimate, and the points on probability paper."""

from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.lifetimes.life_data import SAME_AGE, LifeData, Rows
from reportgen.formula.functions import NoEstimate, function
from reportgen.problems import Text

MOST_CORNERS, MOST_ROUNDS = 300, 200


class Survival(NamedTuple):
    """At each age where a unit failed or was last seen. `ages` are logarithms, as in `Rows`."""

    ages: Any
    at_risk: Any
    failures: Any
    longest: float


@function()
def survival_table(data: LifeData) -> Survival:
    """A failure found at an inspection counts at that inspection."""
    return _table(data.rows, data.longest)


@function(
    definition=Text(
        "The product of 1 − d/n over the ages up to this one at which d of n running units failed.",
        "Das Produkt von 1 − d/n über alle Alter bis zu diesem, bei denen d von n laufenden Einheiten ausfielen.",
    )
)
def kaplan_meier(table: Survival, age: Any) -> Any:
    y, shares = np.log(age / table.longest), np.r_[1, np.cumprod(1 - table.failures / table.at_risk)]
    if not len(table.ages) or (np.any(y > table.ages[-1] + SAME_AGE) and shares[-1] > 0):
        raise NoEstimate("not_reached")
    return shares[np.searchsorted(table.ages, y + SAME_AGE)]


@function(
    definition=Text(
        "Bounds: quantiles of the product of beta variables B(n − d + 1; d), below with a further B(n; 1) for the "
        "units still running; by a beta distribution of the same mean and variance.",
        "Grenzen: Quantile des Produkts von Betavariablen B(n − d + 1; d), unten mit einer weiteren B(n; 1) für die "
        "noch laufenden Einheiten; über eine Betaverteilung mit gleichem Erwartungswert und gleicher Varianz.",
    )
)
def kaplan_meier_bound(table: Survival, age: Any, q: float) -> Any:
    """Fay, Brittain and Proschan (2013). Without censoring they are Clopper and Pearson's."""
    y, n, d = np.log(age / table.longest), table.at_risk, table.failures
    passed = np.searchsorted(table.ages, y + SAME_AGE)
    mean, spread = (np.r_[0, np.cumsum(logs)][passed] for logs in _log_moments(n, d))
    if q < 0.5:
        running = np.r_[n, 0][np.searchsorted(table.ages, y - SAME_AGE)]
        running = running - np.where(np.r_[-np.inf, table.ages][passed] >= y - SAME_AGE, np.r_[0, d][passed], 0)
        further = _log_moments(running, 1.0)
        mean, spread = mean + further[0], spread + further[1]
    size = np.expm1(-mean) / np.expm1(spread) - 1
    found = special.betaincinv(np.exp(mean) * size, -np.expm1(mean) * size, q)
    return np.where(np.isnan(found), np.exp(mean), found)[()]


@function()
def corner_ages(table: Survival) -> Any:
    """Where to draw the steps."""
    every = len(table.ages) // MOST_CORNERS + 1
    return np.r_[0, table.longest * np.exp(table.ages[::-every][::-1])]


class PlottingPositions(NamedTuple):
    ages: Any
    shares: Any


def plotting_positions(rows: Rows, longest: float) -> PlottingPositions:
    """Johnson's adjusted ranks with Benard's approximation; several failures at one age get their last rank."""
    if (rows.low < rows.high)[rows.failed].any():
        return _turnbull(rows, longest)
    table = _table(rows, longest)
    n, failed = table.at_risk[0], table.failures > 0
    ranks = (n + 1) * -np.expm1(np.cumsum(np.log1p(-table.failures / (table.at_risk + 1))))
    return PlottingPositions(longest * np.exp(table.ages[failed]), (ranks[failed] - 0.3) / (n + 0.4))


def _table(rows: Rows, longest: float) -> Survival:
    ages, row = np.unique(np.where(rows.failed, rows.high, rows.low), return_inverse=True)
    at_risk = np.cumsum(np.bincount(row, rows.count)[::-1])[::-1]
    return Survival(ages, at_risk, np.bincount(row, rows.count * rows.failed), longest)


def _log_moments(n: Any, d: Any) -> tuple[Any, Any]:
    """Of B(n − d + 1; d): the logarithms of its mean, and of its mean square over its squared mean."""
    return np.log1p(-d / (n + 1)), np.log1p(d / ((n - d + 1) * (n + 2)))


def _turnbull(rows: Rows, longest: float) -> PlottingPositions:
    """Spreads each failure over its interval in proportion to the estimate, until that settles (Turnbull 1976)."""
    failures, survivors = rows.where(rows.failed), rows.where(~rows.failed)
    ends = np.unique(failures.high)
    last = np.searchsorted(ends, failures.high) + 1
    first = np.minimum(np.searchsorted(ends, failures.low + SAME_AGE), last - 1)
    leaving = np.bincount(np.searchsorted(ends, survivors.low + SAME_AGE), survivors.count, len(ends) + 1)
    surviving, mass = np.cumsum(leaving[::-1])[::-1][1:], np.full(len(ends), 1 / len(ends))
    for _ in range(MOST_ROUNDS):
        below = np.r_[0, np.cumsum(mass)]
        per_mass = failures.count / np.maximum(below[last] - below[first], 1e-300)
        change = np.bincount(first, per_mass, len(ends) + 1) - np.bincount(last, per_mass, len(ends) + 1)
        deaths = mass * np.maximum(np.cumsum(change)[:-1], 0)
        hazard = deaths / np.maximum(np.cumsum(deaths[::-1])[::-1] + surviving, 1e-300)
        before, mass = mass, hazard * np.r_[1, np.cumprod(1 - hazard)[:-1]]
        if np.abs(mass - before).sum() < 1e-4 * mass.sum():
            break
    return PlottingPositions(longest * np.exp(ends), np.minimum(np.cumsum(mass), 1 - 0.5 / (rows.count.sum() + 1)))
