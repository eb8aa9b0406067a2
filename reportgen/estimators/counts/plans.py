"""The size of a demonstration test."""

from collections.abc import Callable
from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.distributions import hypergeometric_terms, smallest_count
from reportgen.formula.functions import NoEstimate, function
from reportgen.problems import Text

NOISE = 4e-15  # round figures can meet a limit exactly; rounding noise must not cost one trial more
SUM_NOISE = 1e-12  # the same for a sum of many terms
MOST_ALLOWED = 2000
SMALLEST_SAMPLE = Text(
    "The smallest $n$ at which a product at the limit passes with a probability of at most $α$.",
    "Das kleinste $n$, bei dem ein Produkt am Grenzwert mit höchstens der Wahrscheinlichkeit $α$ besteht.",
)
SMALLEST_ACCEPTANCE = Text(
    "The smallest $c$ whose smallest test at $α$ also keeps the producer’s risk.",
    "Das kleinste $c$, dessen kleinster Prüfumfang bei $α$ auch das Lieferantenrisiko einhält.",
)


@function(shown_as="ceil(x)", excel="(-INT(-ROUND({0},9)))")
def whole_number_from(x: float) -> float:
    """The smallest whole number that reaches x."""
    return np.round(x) if abs(x - np.round(x)) <= NOISE * abs(x) else np.ceil(x)


@function(definition=SMALLEST_SAMPLE)
def fewest_trials(probability: float, allowed: float, alpha: float) -> float:
    """The smallest n at which at most `allowed` failures have a probability of at most α.

    Meeker, Hahn and Escobar (2017), Statistical Intervals.
    """
    return (
        allowed + 1 + smallest_count(lambda n: special.betaincc(allowed + 1, n + 1, probability) <= alpha * (1 + NOISE))
    )


@function(
    symbol="P_Hyp",
    excel="IF(({0}>={1})+({0}>={2})>0,1,IF({0}<{1}+{2}-{3},0,_xlfn.HYPGEOM.DIST({0},{1},{2},{3},TRUE)))",
    legend=Text(
        "probability of at most k bad parts among n drawn from a lot of N with D bad ones",
        "Wahrscheinlichkeit für höchstens k fehlerhafte unter n Teilen aus einem Los von N mit D fehlerhaften",
    ),
)
def hypergeometric_cdf(k: float, n: float, D: Any, N: float) -> Any:
    if np.ndim(D):
        return np.array([hypergeometric_cdf(k, n, each, N) for each in D])
    x, terms = hypergeometric_terms(n, D, N, deviations=12, margin=30)
    return float(terms[x <= k].sum() / terms.sum())


@function(definition=SMALLEST_SAMPLE)
def smallest_sample(lot: float, bad: float, allowed: float, alpha: float) -> float:
    return smallest_count(lambda n: n >= lot or hypergeometric_cdf(allowed, n, bad, lot) <= alpha * (1 + SUM_NOISE))


@function(definition=SMALLEST_ACCEPTANCE)
def acceptance_by_trials(limit: float, good: float, alpha: float, risk: float, lot: float) -> float:
    if lot == np.inf:
        return _acceptance(
            lambda c: fewest_trials(limit, c, alpha),
            lambda c, n: special.betainc(c + 1, n - c, good) if c < n else 0.0,
            risk,
        )
    bad = max(1, whole_number_from(lot * limit))
    few = min(np.floor(lot * good * (1 + SUM_NOISE)), bad - 1)
    return _acceptance(
        lambda c: smallest_sample(lot, bad, c, alpha), lambda c, n: 1 - hypergeometric_cdf(c, n, few, lot), risk
    )


@function(definition=SMALLEST_ACCEPTANCE)
def acceptance_by_time(ratio: float, alpha: float, risk: float) -> float:
    """`ratio` is the good MTBF over the lowest."""
    return _acceptance(
        lambda c: special.gammainccinv(c + 1, alpha), lambda c, t: special.gammainc(c + 1, t / ratio), risk
    )


def _acceptance(size: Callable[[float], float], refused: Callable[[float, float], float], risk: float) -> float:
    """The size grows with c, so every c that is too small for the present size is too small for good."""
    c = 0.0
    while True:
        n = size(c)
        needed = smallest_count(lambda allowed, n=n: refused(allowed, n) <= risk * (1 + SUM_NOISE), MOST_ALLOWED)  # type: ignore[misc]
        if needed <= c:
            return c
        if (c := needed) > MOST_ALLOWED:
            raise NoEstimate("too_close")
