"""A gauge study: every operator measures every part equally often."""

from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.quality.stability import widest_group
from reportgen.formula.functions import function


class Layout(NamedTuple):
    parts: float
    operators: float
    repeats: float  # the usual number of readings of a part by an operator
    is_balanced: bool
    odd_part: str  # the pair that departs most from that number
    odd_operator: str
    odd_readings: float
    part: Any  # from here on the number of each reading's part, operator, and pair of the two
    operator: Any
    pair: Any


@function()
def gauge_layout(parts: Any, operators: Any) -> Layout:
    """`operators` is a column, or one text for all readings."""
    part, part_names = _numbered(parts)
    operator, operator_names = _numbered(np.broadcast_to(np.asarray(operators, dtype=object), len(parts)))
    width = len(operator_names)
    pairs, pair, counts = np.unique(part * width + operator, return_inverse=True, return_counts=True)
    usual = int(np.bincount(counts).argmax())
    at = int(np.abs(counts - usual).argmax())
    odd, readings = int(pairs[at]), counts[at]
    if len(pairs) < len(part_names) * width:
        odd, readings = int(np.append(pairs != np.arange(len(pairs)), True).argmax()), 0
    return Layout(
        float(len(part_names)), float(width), float(usual), bool(readings == usual),
        part_names[odd // width], operator_names[odd % width], float(readings), part + 1.0, operator + 1.0, pair + 1.0,
    )  # fmt: skip


@function(excel_of_cells="MMULT(1*({1}=TRANSPOSE({1})),{0})/MMULT(1*({1}=TRANSPOSE({1})),0*{0}+1)")
def group_mean(x: Any, group: Any) -> Any:
    """For each row the mean of its group. Taken from one of its values, so that equal values have exactly that mean."""
    _, first, index = np.unique(group, return_index=True, return_inverse=True)
    return (x[first] + np.bincount(index, x - x[first][index]) / np.bincount(index))[index]


class Scatter(NamedTuple):
    p: float
    name: str


@function()
def widest_scatter(residuals: Any, pair: Any, group: Any, names: Any) -> Scatter:
    """Whether the repeats of one group scatter more than those of the others, and the name of that group."""
    group, pair = group.astype(int), pair.astype(int)
    freedom = np.rint(np.bincount(group, 1 - 1 / np.bincount(pair)[pair]))
    p, at = widest_group(np.bincount(group, residuals**2), freedom)
    return Scatter(p, names[(group == at).argmax()])


@function()
def p_of_alike_operators(residuals: Any, layout: Layout) -> float:
    """An analysis of variance of the deviations of the sets of readings, which one wild set does not sway."""
    spread = np.sqrt(group_mean(residuals**2, layout.pair))
    if spread.std() <= 1e-6 * spread.mean():
        return 1.0
    explained = min(1.0, group_mean(spread, layout.operator).var() / spread.var())
    return float(special.betaincc((layout.operators - 1) / 2, layout.operators * (layout.parts - 1) / 2, explained))


def _numbered(labels: Any) -> tuple[Any, list[str]]:
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels]), list(numbers)
