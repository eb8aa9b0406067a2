"""Scales: from values to a position between 0 and 1, and where the ticks go."""

import math
from collections.abc import Callable, Sequence
from copy import copy
from typing import Any

import numpy as np

from reportgen.estimators.core import special

DECADES = tuple(10.0**-power for power in range(1, 10))
WEIBULL_TICKS = (  # by rank: where two would crowd, the earlier stays
    *(0.632, *DECADES, 0.99, 0.9, 0.3, 0.5, 0.05, 0.02, 0.2, 0.999, 0.8),
    *(float(f"{factor}e-{power}") for factor in (5, 2) for power in range(3, 10)),
)
NORMAL_TICKS = (  # from fine to coarse
    (1e-5, 1e-4, 0.001, 0.01, 0.05, 0.2, 0.5, 0.8, 0.95, 0.99, 0.999, 0.9999, 0.99999),
    (1e-5, 0.001, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999, 0.99999),
    (1e-4, 0.01, 0.5, 0.99, 0.9999),
)
TRANSFORMS: dict[str, Callable[[Any], Any]] = {
    "linear": lambda x: x,
    "hidden": lambda x: x,
    "log": np.log10,
    "weibull": lambda p: np.log(-np.log1p(-p)),
    "normal": special.ndtri,
}
MARGIN = 0.04


class Categories:
    """Each distinct text gets a slot, in order of appearance."""

    def __init__(self, values: Sequence[Any]) -> None:
        self.slots = {value: index for index, value in enumerate(dict.fromkeys(values))}

    def __call__(self, values: Any) -> Any:
        return np.array([(self.slots.get(value, math.nan) + 0.5) / len(self.slots) for value in values])


class Continuous:
    def __init__(
        self, kind: str, values: Any, low: float | None, high: float | None, bounds: tuple[float, float]
    ) -> None:
        """`low` and `high` fix an end; `bounds` are what the quantity cannot pass, so no margin goes beyond them."""
        self.kind, self._transform = kind, TRANSFORMS[kind]
        placed = self._placed(values)
        placed = placed[np.isfinite(placed)]
        start, end = (placed.min(), placed.max()) if len(placed) else (0.0, 1.0)
        fixed = self._placed([math.nan if limit is None else limit for limit in (low, high)])
        start, end = (
            limit if math.isfinite(limit) else found for limit, found in zip(fixed, (start, end), strict=True)
        )
        margin = 0.0 if kind == "hidden" else (end - start) * MARGIN
        if end - start <= abs(end) * 1e-13:
            start, end, margin = min(start, end), max(start, end), abs(end) * 0.1 or 1.0
            fixed = np.full(2, math.nan)
        floor, ceiling = np.nan_to_num(self._placed(bounds), nan=math.inf, posinf=math.inf, neginf=-math.inf)
        floor = floor if floor <= start else -math.inf
        self.start = start if math.isfinite(fixed[0]) else max(start - margin, floor)
        self.end = end if math.isfinite(fixed[1]) else min(end + margin, ceiling if ceiling >= end else math.inf)

    def __call__(self, values: Any) -> Any:
        return (self._placed(values) - self.start) / (self.end - self.start)

    def in_unit(self, factor: float) -> "Continuous":
        """The same stretch in a unit whose numbers are `factor` times as large, so that its ticks are round there."""
        scale = copy(self)
        if self.kind == "log":
            scale.start, scale.end = self.start + math.log10(factor), self.end + math.log10(factor)
        elif self.kind == "linear":
            scale.start, scale.end = self.start * factor, self.end * factor
        return scale

    def ticks(self, most: int, whole: bool = False) -> list[float]:
        if self.kind == "hidden":
            return []
        if self.kind == "weibull":
            kept: list[float] = []
            for tick in self._inside(WEIBULL_TICKS):
                kept += [tick] * bool((abs(self(kept) - self([tick])) > 0.55 / most).all())
            return sorted(kept)
        if self.kind == "normal":
            choices = [self._inside(ticks) for ticks in NORMAL_TICKS]
            return next((ticks for ticks in choices if len(ticks) <= most), choices[-1])
        if self.kind == "linear":
            return self._inside(_even_ticks(self.start, self.end, most, whole))
        decades = range(max(math.floor(self.start), -300), min(math.ceil(self.end), 300) + 1)
        for factors in ((1, 2, 5), (1, 3), (1,)):
            ticks = self._inside([float(f"{factor}e{decade}") for decade in decades for factor in factors])
            if len(ticks) <= most:
                return (
                    ticks
                    if len(ticks) >= 3 or self.end - self.start > 1
                    else self._inside(_even_ticks(10**self.start, 10**self.end, most, whole))
                )
        return ticks[:: math.ceil(len(ticks) / most)]

    def rulings(self) -> list[float]:
        """Each whole multiple within a power of ten."""
        if self.kind == "weibull":
            return self._inside([factor * decade for decade in DECADES for factor in range(1, 10)] + [0.95, 0.99])
        is_ruled = self.kind == "log" and self.end - self.start < 12
        decades = range(math.floor(self.start), math.ceil(self.end)) if is_ruled else ()
        return self._inside([factor * 10.0**decade for decade in decades for factor in range(1, 10)])

    def _inside(self, candidates: Sequence[float]) -> list[float]:
        return [tick for tick, at in zip(candidates, self(candidates), strict=True) if -1e-9 <= at <= 1 + 1e-9]

    def _placed(self, values: Any) -> Any:
        with np.errstate(all="ignore"):
            return self._transform(np.asarray(values, dtype=float))


def _even_ticks(start: float, end: float, most: int, whole: bool) -> list[float]:
    rough = (end - start) / most
    exponent = math.floor(math.log10(rough))
    factor = next(factor for factor in (1, 2, 5, 10) if factor * 10.0**exponent >= rough)
    if whole and exponent < 0:
        factor, exponent = 1, 0
    step = factor * 10.0**exponent
    return [
        float(f"{index * factor}e{exponent}") for index in range(math.floor(start / step), math.ceil(end / step) + 1)
    ]
