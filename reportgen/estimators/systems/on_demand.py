"""The mean probability of failure on demand of voted channels, by the simplified equations (Rausand 2014, ch. 8).

The rule states them too, for the report; here they serve for other proof intervals than those given.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.roots import crossing_from
from reportgen.formula.functions import NoEstimate, function
from reportgen.problems import Text

LOG_REACH = 200.0  # of the search for an interval, to either side of one time unit


class Subsystems(NamedTuple):
    channels: Any
    needed: Any
    rate: Any
    coverage: Any
    beta: Any
    beta_detected: Any
    repair: Any


@function()
def subsystems_of(
    channels: Any, needed: Any, rate: Any, coverage: Any, beta: Any, beta_detected: Any, repair: Any
) -> Subsystems:
    return Subsystems(*np.broadcast_arrays(channels, needed, rate, coverage, beta, beta_detected, repair))


@function(
    definition=Text(
        "The product of (1 − c)·T/(j + 1) + M for j from 1 to r.",
        "Das Produkt von (1 − c)·T/(j + 1) + M für j von 1 bis r.",
    )
)
def downtime_product(undetected_time: Any, repair: Any, fatal: Any) -> Any:
    factors = (np.where(j <= fatal, undetected_time / (j + 1) + repair, 1) for j in range(1, int(fatal.max()) + 1))
    return math.prod(factors)


@function(
    definition=Text(
        "The PFD by the same equations, with one proof interval for all subsystems.",
        "Die PFD nach denselben Gleichungen, mit einem Prüfintervall für alle Teilsysteme.",
    )
)
def pfd_at(subsystems: Subsystems, interval: Any) -> Any:
    n, m, rate, c, beta, beta_detected, repair = subsystems
    time, fatal = np.asarray(interval)[..., None], n - m + 1
    undetected, detected = (1 - c) * rate, c * rate
    own = (1 - beta_detected) * detected + (1 - beta) * undetected
    voted = special.poch(m, fatal) * own**fatal * downtime_product((1 - c) * time, repair, fatal)
    common = beta_detected * detected * repair + beta * undetected * (time / 2 + repair)
    return np.where(m == n, n * rate * ((1 - c) * time / 2 + repair), voted + common).sum(axis=-1)


@function(
    definition=Text(
        "The proof interval, the same for all subsystems, at which the PFD reaches the target.",
        "Das für alle Teilsysteme gleiche Prüfintervall, bei dem die PFD den Zielwert erreicht.",
    )
)
def longest_interval(subsystems: Subsystems, target: float) -> float:
    if pfd_at(subsystems, math.exp(-LOG_REACH)) >= target:
        raise NoEstimate("out_of_reach")
    if not np.any((1 - subsystems.coverage) * subsystems.rate):
        return math.inf
    found = crossing_from(lambda u: min(pfd_at(subsystems, math.exp(u)) / target, 2) - 1, -LOG_REACH, LOG_REACH, 50)
    return math.inf if found is None else math.exp(found)
