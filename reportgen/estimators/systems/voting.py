"""Blocks that work while `needed` of their units do (Rausand and Høyland 2004).

Each state is kept as two probabilities, and all sums have positive terms only, so neither side is lost to 1 − x.
Copies of one unit count through the binomial distribution and are never expanded.
"""

from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.formula.functions import NoEstimate, function
from reportgen.problems import Text

MOST_OPERATIONS = 2e9  # some seconds
MOST_STORED = 3e7  # numbers


class State(NamedTuple):
    works: Any
    fails: Any

    def swapped(self) -> "State":
        return State(self.fails, self.works)


def log_of(chance: Any, complement: Any) -> Any:
    return np.where(complement < 0.5, np.log1p(-np.minimum(complement, 0.5)), np.log(chance))


def all_work(units: State, copies: Any) -> State:
    exponent = copies @ log_of(*units)
    return State(np.exp(exponent), 0.0 - np.expm1(exponent))


def enough_work(units: State, copies: Any, needed: float) -> State:
    """`units` has a row for each kind of unit, and a column for each point in time."""
    if needed == copies.sum():
        return all_work(units, copies)
    if needed == 1:
        return all_work(units.swapped(), copies).swapped()
    units, copies, _ = _merged(units, copies)
    fatal = copies.sum() - needed + 1
    return _reaches(units, copies, needed) if needed <= fatal else _reaches(units.swapped(), copies, fatal).swapped()


def criticality(units: State, copies: Any, needed: float) -> Any:
    """For one unit of each kind, at one point in time: the probability that the block stands or falls with it."""
    units, copies, kind = _merged(units, copies)
    fatal = copies.sum() - needed + 1
    units, others = (units, int(needed) - 1) if needed <= fatal else (units.swapped(), int(fatal) - 1)
    kinds = [(State(works, fails), n) for works, fails, n in zip(*units, copies, strict=True)]
    if len(kinds) == 1:
        return _exactly(np.array([[others]]), copies[0] - 1, kinds[0][0])[0][kind]
    _refuse_excess(copies, others + 1, 3, stored=len(kinds))

    def joined(counts: Any, unit: State, n: float) -> Any:
        return np.convolve(counts, _exactly(np.arange(min(n, others) + 1)[:, None], n, unit)[:, 0])[: others + 1]

    before = [np.eye(1, others + 1)[0]]
    for unit, n in kinds[:-1]:
        before.append(joined(before[-1], unit, n))
    after, critical = before[0], []
    for earlier, (unit, n) in zip(before[::-1], kinds[::-1], strict=True):
        critical.append(joined(earlier, unit, n - 1) @ after[::-1])
        after = joined(after, unit, n)
    return np.array(critical[::-1])[kind]


@function()
def too_few_work(p: Any, copies: Any, needed: float) -> Any:
    """The probability that fewer than `needed` work, of units that fail independently with p."""
    return enough_work(State(1 - p[:, None], p[:, None]), copies, needed).fails[0]


@function(
    symbol="H",
    excel='SUMPRODUCT(1/ROW(INDIRECT({0}&":"&{1})))',
    legend=Text("1/a + 1/(a + 1) + … + 1/b", "1/a + 1/(a + 1) + … + 1/b"),
)
def harmonic_sum(a: float, b: float) -> Any:
    return special.psi(b + 1) - special.psi(a)


def _merged(units: State, copies: Any) -> tuple[State, Any, Any]:
    """Equal kinds as one, the most numerous last, and where each of the given kinds went."""
    distinct, kind = np.unique(np.hstack(units), axis=0, return_inverse=True)
    merged = np.bincount(kind.ravel(), copies)
    order = np.argsort(merged, kind="stable")
    return State(*np.hsplit(distinct[order], 2)), merged[order], np.argsort(order)[kind.ravel()]


def _reaches(units: State, copies: Any, target: float) -> State:
    """Whether `target` units or more work. Only the counts below it are followed."""
    *kinds, (last, n_last) = [(State(works, fails), n) for works, fails, n in zip(*units, copies, strict=True)]
    most, times = int(min(target, copies[:-1].sum() + 1)), units.works.shape[1]
    _refuse_excess(copies[:-1], most, times, stored=times)
    counts, reached = np.ones((1, times)), np.zeros(times)
    for unit, n in kinds:
        lacking = target - np.arange(len(counts))[:, None]
        near = lacking[:, 0] <= n
        reached += (counts[near] * _at_least(lacking[near], n, unit)).sum(axis=0)
        grown = np.zeros((int(min(most, len(counts) + n)), times))
        for added, chance in enumerate(_exactly(np.arange(min(n + 1, most))[:, None], n, unit)):
            grown[added : added + len(counts)] += counts[: len(grown) - added] * chance
        counts = grown
    lacking = target - np.arange(len(counts))[:, None]
    reached += (counts * _at_least(lacking, n_last, last)).sum(axis=0)
    missed = (counts * _at_least(n_last - lacking + 1, n_last, last.swapped())).sum(axis=0)
    return State(np.minimum(reached, 1), np.minimum(missed, 1))


def _exactly(count: Any, n: float, unit: State) -> Any:
    if n == 1:
        return np.where(count == 0, unit.fails, unit.works)
    ways = -np.log1p(n) - special.betaln(count + 1, n - count + 1)
    working = np.where(count > 0, count * log_of(*unit), 0)
    return np.exp(ways + working + np.where(count < n, (n - count) * log_of(*unit.swapped()), 0))


def _at_least(count: Any, n: float, unit: State) -> Any:
    if n == 1:
        return np.where(count <= 0, 1.0, np.where(count == 1, unit.works, 0.0))
    inside = np.clip(count, 1, n)
    tail = special.betainc(inside, n - inside + 1, unit.works)
    sure = unit.fails < 1e-3  # `works` has lost digits to rounding there
    tail[:, sure] = special.betaincc(n - inside + 1, inside, unit.fails[sure])
    return np.where(count <= 0, 1.0, np.where(count > n, 0.0, tail))


def _refuse_excess(copies: Any, counts: int, passes: int, stored: int) -> None:
    if np.minimum(copies + 1, counts).sum() * counts * passes > MOST_OPERATIONS or counts * stored > MOST_STORED:
        raise NoEstimate("too_large")
