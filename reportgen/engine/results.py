"""What the engine hands to the renderers: immutable, and in no language yet."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal, NamedTuple

from msgspec import Struct

from reportgen.engine.figures import Figure
from reportgen.problems import Text
from reportgen.rulebook import Rulebook
from reportgen.rulebook.rules import Chart, Mark, Rule, Step, Table, TableColumn
from reportgen.workbook.assessment import Assessment, Subject

Outcome = Literal["met", "not_met", "not_demonstrated"]
Basis = Literal["bound", "plain", "value", "no_bounds", "no_estimate"]
WEAKEST_FIRST = ("overruled", "value", "prior", "model", "calculation", "evidence")  # what a verdict can rest on
WORST_FIRST = ("not_met", "not_demonstrated", "met")


class Quantity(Struct, frozen=True, eq=False):
    """What one step gave."""

    step: Step
    value: Figure
    lower: Figure | None = None
    upper: Figure | None = None
    alpha_lower: float | None = None  # the error probability that each bound spends
    alpha_upper: float | None = None
    helpers: tuple[Figure, ...] = ()  # bounds at a share of α, where several estimates went in
    equation: Figure | None = None  # left minus right side of the step's `solves`


class Sentence(Struct, frozen=True):
    """Wording with `{name}` placeholders, and the figures for them."""

    text: Text
    figures: Mapping[str, Figure] = {}
    summary: bool = False


class Caveat(Struct, frozen=True):
    code: str
    sentence: Sentence
    condition: Figure | None = None
    explains: tuple[Figure, ...] = ()  # the figures that have no value for this reason


class Doubt(Struct, frozen=True, eq=False):
    """What a figure rests on besides evidence. A `finding` voids it; a `watch` would, if its `conditions` changed."""

    kind: Literal["finding", "watch", "calculation", "model", "prior"]
    part: str = ""  # `lower`, `upper` or `bounds`, if it concerns only that
    conditions: tuple[Figure, ...] = ()
    finding: "Finding | None" = None


class Finding(Struct, frozen=True, eq=False):
    """A warning that voids figures, and where it was raised."""

    caveat: Caveat
    way_out: Sentence
    subject: Subject
    group: str | None


class DrawnMark(Struct, frozen=True):
    mark: Mark
    data: Mapping[str, Any]  # `x`, `y`, `x2`, `y2` and `text`, as columns of equal length
    label: Sentence | None
    coordinates: Mapping[str, Figure] = {}  # behind `data`, for a mark with `limit_of`


class DrawnChart(Struct, frozen=True):
    chart: Chart
    title: Sentence
    marks: tuple[DrawnMark, ...]
    limits: Mapping[str, float]  # `x_min`, `x_max`, `y_min`, `y_max` and `height`, where the rule sets them


class FilledColumn(Struct, frozen=True):
    column: TableColumn
    value: Figure
    lower: Figure | None
    upper: Figure | None


class FilledTable(Struct, frozen=True):
    table: Table
    title: Sentence
    rows: int
    columns: tuple[FilledColumn, ...]


class Applied(Struct, frozen=True):
    rule: Rule
    why: Sentence
    quantities: tuple[Quantity, ...]
    meaning: tuple[Sentence, ...] = ()
    tables: tuple[FilledTable, ...] = ()
    charts: tuple[DrawnChart, ...] = ()
    aside: bool = False  # for the results file and the Excel report alone


class Result(Struct, frozen=True, eq=False):
    subject: Subject
    group: str | None
    grouped_by: str | None
    is_latest: bool
    in_summary: bool
    inputs: Mapping[str, Figure]
    settings: tuple[Figure, ...]  # the entries of the assessment that its formulas use
    alphas: tuple[Figure, ...]  # the error probabilities that its formulas use
    applied: tuple[Applied, ...]
    quantities: Mapping[str, Quantity]  # by their key in the results file
    caveats: tuple[Caveat, ...]
    voided: Mapping[str, tuple[Finding, ...]] = {}  # by quantity; also for findings on the subjects that it rests on


class Limit(Struct, frozen=True):
    """One side of a requirement: `bound` decides for it, `opposite` against it."""

    side: Literal["min", "max"]
    limit: Figure
    bound: Figure
    opposite: Figure
    alpha: float | None
    bound_voided: bool = False
    opposite_voided: bool = False


def passes(limit: Limit, value: float | None) -> bool:
    """Whether a value is on the good side. Rounding noise at the limit itself does not count against it."""
    if value is None:
        return False
    on_good_side = value >= limit.limit.value if limit.side == "min" else value <= limit.limit.value
    return bool(on_good_side) or math.isclose(value, limit.limit.value, rel_tol=4e-16)


class Verdict(Struct, frozen=True):
    requirement: Subject
    result: Result
    quantity: Quantity  # as evaluated for the decision
    outcome: Outcome
    basis: Basis
    limits: tuple[Limit, ...]
    deciding: Limit
    remedy: Sentence | None = None
    explanations: tuple[Sentence, ...] = ()
    rests_on: tuple[str, ...] = ()  # of `WEAKEST_FIRST`, in that order
    findings: tuple[Finding, ...] = ()  # those that keep it from being decided
    overruled: tuple[Finding, ...] = ()
    watched: tuple[Figure, ...] = ()  # the conditions of all warnings that void its figures, or could
    is_known: bool = False  # the range of a known distribution: what is not met is then refuted


class OfSubject(NamedTuple):
    results: list[Result]  # the whole, then its groups
    verdicts: list[Verdict]


class Results(Struct, frozen=True, dict=True):
    assessment: Assessment
    rulebook: Rulebook
    date: str
    period: str | None  # the reporting month, where the data have months
    results: tuple[Result, ...]
    verdicts: tuple[Verdict, ...]
    outcomes_before: Mapping[str, Outcome] = {}  # by requirement, on the data up to the month before

    @cached_property
    def by_subject(self) -> dict[tuple[str, str], OfSubject]:
        """By sheet and id."""
        found: dict[tuple[str, str], OfSubject] = {}
        for result in self.results:
            found.setdefault((result.subject.sheet, result.subject.id), OfSubject([], [])).results.append(result)
        for verdict in self.verdicts:
            found[verdict.result.subject.sheet, verdict.result.subject.id].verdicts.append(verdict)
        return found

    def of(self, subject: Subject) -> OfSubject:
        return self.by_subject.get((subject.sheet, subject.id)) or OfSubject([], [])
