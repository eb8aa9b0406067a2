"""Devices that run side by side: their real racks, their total runtime, and runtimes filled in for stopped ones."""

from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.rows import filled
from reportgen.estimators.growth.failure_series import Series, failure_series
from reportgen.formula.functions import NoEstimate, function
from reportgen.problems import Text

SLICES = 10
MOST_DRAWS = 1000  # for one row; more devices in it share the draws
SEED = 1


class RealRacks(NamedTuple):
    names: Any
    sizes: Any
    shortest: Any
    second: Any


@function()
def real_racks(rack: Any, runtime: Any, copies: Any) -> RealRacks:
    """The racks of two devices or more, in their order of appearance."""
    rows_by_rack: dict[str, list[int]] = {}
    for row, name in enumerate(rack):
        if name is not None:
            rows_by_rack.setdefault(name, []).append(row)
    racks = [
        (name, copies[rows].sum(), *np.sort(np.repeat(runtime[rows], np.minimum(copies[rows], 2).astype(int)))[:2])
        for name, rows in rows_by_rack.items()
        if copies[rows].sum() >= 2
    ]
    if not racks:
        raise NoEstimate("few_racks")
    names, *figures = zip(*racks, strict=True)
    return RealRacks(np.array(names, dtype=object), *map(np.array, figures))


@function()
def crash_series(runtime: Any, failed: Any, copies: Any, version: Any = None) -> Series:
    """Each crash at its total time on test (Rausand and Høyland 2004). A version's runs start together."""
    numbers: dict[str, int] = {}
    stage = (
        np.zeros(len(runtime)) if version is None else np.array([numbers.setdefault(v, len(numbers)) for v in version])
    )
    order = np.lexsort((runtime, stage))
    runtime, crashes, copies, stage = runtime[order], (copies * failed)[order], copies[order], stage[order]
    done = np.cumsum(copies)
    still_running = done[np.searchsorted(stage, stage, side="right") - 1] - done
    spent = np.cumsum(copies * runtime)
    return failure_series((spent + still_running * runtime)[crashes > 0], crashes[crashes > 0], float(spent[-1]))


@function()
def crashes_by_slice(series: Series) -> Any:
    """The crashes in each of ten equal slices of the total runtime; one on an edge counts to the earlier slice."""
    slices = np.maximum(np.ceil(SLICES * series.times / series.end - 1e-9) - 1, 0).astype(int)
    return np.bincount(slices, series.counts, SLICES)


@function(
    definition=Text(
        "From the analysis of variance, by rack, of each run’s failures less those expected in its runtime.",
        "Aus der Varianzanalyse, nach Racks, der Ausfälle jedes Laufs abzüglich der in seiner Laufzeit erwarteten.",
    )
)
def p_of_alike_racks(rack: Any, runtime: Any, failed: Any, copies: Any) -> float:
    named = filled(rack)
    runtime, failed, copies = (np.broadcast_to(column, named.shape)[named] for column in (runtime, failed, copies))
    racks, row = np.unique(rack[named].astype(str), return_inverse=True)
    excess = failed - runtime * (copies @ failed) / (copies @ runtime)
    between = (np.bincount(row, copies * excess) ** 2 / np.bincount(row, copies)).sum()
    share = min(between / (copies @ excess**2), 1.0)
    p = float(special.betaincc((len(racks) - 1) / 2, (copies.sum() - len(racks)) / 2, share))
    return p if 1 < len(racks) < copies.sum() and p == p else 1.0


class Runs(NamedTuple):
    runtime: Any
    copies: Any


@function()
def imputed_runs(runtime: Any, failed: Any, copies: Any, earlier_time: float, crashes: float, hour: float) -> Runs:
    """Adds earlier_time/X to each stopped run, with X ≥ 1 binomial on the earlier version's hours and crash rate."""
    stopped = np.broadcast_to(failed == 0, runtime.shape)
    draws = np.minimum(copies[stopped], MOST_DRAWS).astype(int)
    row = np.repeat(np.flatnonzero(stopped), draws)
    place, of = np.arange(len(row)) - np.repeat(np.cumsum(draws) - draws, draws), np.repeat(draws, draws)
    hours, generator = max(1, round(earlier_time / hour)), np.random.default_rng(SEED)
    drawn = np.full(len(row), 0 if crashes else 1)  # X = 1 is the limit as the crash rate falls to 0
    while not drawn.all():
        drawn[drawn == 0] = generator.binomial(hours, min(1, crashes / hours), np.count_nonzero(drawn == 0))
    return Runs(
        np.r_[runtime[~stopped], runtime[row] + earlier_time / drawn],
        np.r_[copies[~stopped], (copies[row] + place) // of],
    )


@function(shown_as="floor(x)", excel="INT({0}*(1+1E-12))")
def whole_part(x: Any) -> Any:
    """Rounds down, but not where a converted unit has left 399.99999999999994."""
    return np.floor(x * (1 + 1e-12))
