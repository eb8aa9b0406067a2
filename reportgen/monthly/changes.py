"""The figures of a revision, and those that differ from the revision before."""

import math
from collections.abc import Callable

from msgspec.structs import replace

from reportgen.engine.results import Results
from reportgen.language import Wording
from reportgen.language.numbers import DIGITS, Rounding
from reportgen.monthly.manifest import FullManifest, Reported, Values
from reportgen.problems import LANGUAGES, Problem, Text
from reportgen.report.results_file import json_value
from reportgen.report.templates import Templates
from reportgen.report.view.phrasing import Phrasing
from reportgen.workbook.assessment import REQUIREMENTS_SHEET

MOST_NAMED = 6  # what the title page has room for
LONGEST_NAME = 60
ROUNDING: tuple[Rounding, ...] = ("nearest", "down", "up")

Key = tuple[str, str, str | None, str]


def figures_of(results: Results) -> list[Reported]:
    figures = [Reported(REQUIREMENTS_SHEET, v.requirement.id, None, "verdict", [v.outcome]) for v in results.verdicts]
    for result in results.results:
        for key, quantity in result.quantities.items():
            values = [json_value(figure.value) for figure in (quantity.value, quantity.lower, quantity.upper) if figure]
            if isinstance(values[0], float | int | str):
                numbers: Values = [value if isinstance(value, str) else float(value) for value in values]
                figures.append(Reported(result.subject.sheet, result.subject.id, result.group, key, numbers))
    return figures


def differences(before: list[Reported], after: list[Reported]) -> list[Reported]:
    """A figure that only one side has is an empty list on the other."""
    old, new = ({_key(figure): figure for figure in figures} for figures in (before, after))
    gone = [replace(figure, values=[], before=figure.values) for key, figure in old.items() if key not in new]
    both = [replace(figure, before=old[key].values if key in old else []) for key, figure in new.items()]
    return [figure for figure in both if not _agree(figure.values, figure.before or [])] + gone


def change_notes(results: Results, templates: Templates, old: FullManifest, changes: list[Reported]) -> list[Problem]:
    """For the title page: the revision that is replaced, then verdicts and main figures first."""
    by_key = {(result.subject.sheet, result.subject.id, result.group): result for result in results.results}
    rules = [rule for sheet in {key[0] for key in by_key} for rule in results.rulebook.rules(sheet)]
    leading = {line.quantity for rule in rules for line in rule.management}

    def in_words(words: Callable[[Wording], str]) -> Text:
        return Text(**{language: words(templates.wording(language)) for language in LANGUAGES})

    def rank(change: Reported) -> tuple[bool, ...]:
        result = by_key.get(_key(change)[:3])
        quantity = result.quantities.get(change.quantity) if result else None
        is_main = change.quantity in leading or bool(quantity and quantity.step.headline)
        same_value = _agree(change.values[:1], (change.before or [])[:1])
        return change.sheet != REQUIREMENTS_SHEET, same_value, not is_main, change.group != results.period

    def note(change: Reported) -> Problem:
        def spoken(part: str) -> Text:
            return in_words(lambda say: _parts(change, Phrasing(say, results, by_key.get(_key(change)[:3])))[part])

        if change.sheet == REQUIREMENTS_SHEET:
            return Problem("verdict_changed", None, {"id": change.id} | {p: spoken(p) for p in ("before", "after")})
        return Problem("figure_changed", None, {p: spoken(p) for p in ("subject", "quantity", "before", "after")})

    heading = {"revision": str(old.revision), "date": in_words(lambda say: say.date(old.date))}
    notes = [Problem("revision_replaces" if changes else "revision_same_figures", None, heading)]
    notes += map(note, sorted(changes, key=rank)[:MOST_NAMED])
    if len(changes) > MOST_NAMED:
        notes.append(Problem("more_changes", None, {"count": len(changes) - MOST_NAMED}))
    return notes


def outdated_note(changes: list[Reported], say: Wording) -> str:
    """For a revision that stands although it would now come out otherwise."""

    def word(values: Values | None) -> str:
        return say(f"verdict.{values[0]}") if values else "–"

    verdicts = [
        say("problems.verdict_changed", id=change.id, after=word(change.values), before=word(change.before))
        for change in changes
        if change.sheet == REQUIREMENTS_SHEET
    ]
    return say("archive.outdated_verdicts" if verdicts else "archive.outdated", verdicts=verdicts)


def _parts(change: Reported, phrasing: Phrasing) -> dict[str, str]:
    sides = {"before": change.before or [], "after": change.values}
    if change.sheet == REQUIREMENTS_SHEET:
        return {side: phrasing.say(f"verdict.{values[0]}") if values else "–" for side, values in sides.items()}
    quantity = phrasing.result.quantities.get(change.quantity) if phrasing.result else None
    kind = quantity.value.kind if quantity else "number"
    numbers = {side: [float(v) if v in ("inf", "-inf") else v for v in values] for side, values in sides.items()}
    beside = [value for values in numbers.values() for value in values if isinstance(value, float)]
    with_bounds = _agree(*(values[:1] for values in sides.values()))

    def text(values: Values, digits: int) -> str:
        value, *bounds = (
            phrasing.measures.text(v, kind, r, digits, beside) for v, r in zip(values or [None], ROUNDING, strict=False)
        )
        if values[:1] == [math.inf]:  # as the MTBF of a month without failures; this goes to page one and the mail
            has_bound = bounds and values[1] not in (math.inf, -math.inf, None)
            return phrasing.say("verdict.at_least", bound=bounds[0]) if has_bound else phrasing.say("report.not_finite")
        return f"{value} [{'; '.join(bounds)}]" if with_bounds and bounds else value

    digits = next((d for d in range(DIGITS, 11) if text(numbers["before"], d) != text(numbers["after"], d)), DIGITS)
    subject = phrasing.title() if phrasing.result else ", ".join(filter(None, (change.id, change.group)))
    return {
        "subject": subject if len(subject) <= LONGEST_NAME else f"{subject[:35]}…{subject[-24:]}",
        "quantity": phrasing(quantity.step.label) if quantity else change.quantity,
    } | {side: text(values, digits) for side, values in numbers.items()}


def _key(figure: Reported) -> Key:
    return figure.sheet, figure.id, figure.group, figure.quantity


def _agree(one: Values, other: Values) -> bool:
    return len(one) == len(other) and all(
        math.isclose(a, b, rel_tol=1e-9) if isinstance(a, float) and isinstance(b, float) else a == b
        for a, b in zip(one, other, strict=True)
    )
