"""How many of the coming trials fail, when the failure probability is itself uncertain."""

from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.distributions import smallest_count
from reportgen.estimators.counts.log_odds import log_density_ratio
from reportgen.formula.functions import function
from reportgen.problems import Text

NODES = np.linspace(-40, 40, 401)  # in standard deviations; the trapezoid rule converges exponentially here
NEGLIGIBLE = 1e-18
TIE = 1e-13  # small whole numbers can hit q exactly


@function(
    symbol="BB",
    legend=Text(
        "q-quantile of the beta-binomial distribution for m trials, with parameters a and b",
        "q-Quantil der Beta-Binomialverteilung für m Versuche mit den Parametern a und b",
    ),
)
def beta_binomial_quantile(q: float, m: float, a: float, b: float) -> float:
    """Quick for any m. Meeker, Hahn and Escobar (2017), Statistical Intervals."""
    if q <= 0 or a == 0:
        return 0.0
    if q >= 1 or b == 0:
        return m
    return min(m, smallest_count(lambda x: x >= m or beta_binomial_cdf(x, m, a, b) >= q - TIE))


def beta_binomial_cdf(x: float, m: float, a: float, b: float) -> float:
    """At most x of m trials fail when p lies below the (x + 1)-th smallest of m uniform numbers, a beta variable."""
    if _spread(x + 1, m - x) <= _spread(a, b):
        return _chance_below((a, b), (x + 1, m - x))
    return 1 - _chance_below((x + 1, m - x), (a, b))


def _spread(a: float, b: float) -> float:
    """The standard deviation of a beta variable's log odds."""
    return float(np.sqrt(special.zeta(2, a) + special.zeta(2, b)))


def _chance_below(wide: tuple[float, float], narrow: tuple[float, float]) -> float:
    """That one beta variable lies below another. Over the narrower one, the wider one's distribution is smooth."""
    peak, offsets = float(np.log(narrow[0] / narrow[1])), _spread(*narrow) * NODES
    weights = np.exp(log_density_ratio(offsets, peak, *narrow))
    counted = weights > NEGLIGIBLE
    at: Any = peak + offsets[counted]
    a, b = wide
    tail = special.betainc(np.where(at < 0, a, b), np.where(at < 0, b, a), special.expit(-np.abs(at)))
    return float(np.average(np.where(at < 0, tail, 1 - tail), weights=weights[counted]))
