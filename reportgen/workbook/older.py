"""A refused workbook is read again without the names that format 1 ignored, since it may be a stored one."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from reportgen.errors import InputError
from reportgen.language import Wording
from reportgen.problems import LANGUAGES, Place, Problem, Text
from reportgen.rulebook.sheets import Sheet
from reportgen.workbook.assessment import Assessment
from reportgen.workbook.tables.raw import Findings, Reach

MOST_CAUSES = 10
OURS = ("needs_file", "needs_justification")  # a condition, or the code of a finding, is meant as we read it
IGNORED = ("aside_refused", "unknown_column", "unknown_sheet", "unknown_row")


def older_readings(
    read: Callable[[Findings], Assessment], first: Findings, problems: Sequence[Problem]
) -> Iterator[Assessment]:
    """Those that are sound, the one that gives up least first. Their first note says what was given up, and why."""
    is_newer = first.is_newer or any(problem.code in OURS for problem in problems)
    reaches: tuple[Reach, ...] = ("labels",) if is_newer else ("sheets", "all")
    refused = frozenset(problem.place for problem in problems if problem.place)
    noted = {note.place for note in first.notes if note.code in IGNORED}
    for reach in reaches:
        try:
            older = read(Findings(refused, reach))
        except InputError:
            continue
        ignored = [note for note in older.notes if note.code in IGNORED and note.place not in noted]
        names = {note.place: note.details["found"] for note in ignored if note.place}
        if reach == "all" and not names:  # they stood in a row that was taken for the header
            names = {place: name for place, (name, _) in first.new_names.items()}
        if names and not older.problems:
            cause, *further = problems[:MOST_CAUSES]
            others = [note for note in older.notes if note not in ignored]
            yield replace(older, notes=[_given_up(names, cause, first.new_names), *further, *others])


def aside(why: str, place: Place, name: str, key: str, sheet: Sheet, cause: Problem | None = None) -> Problem:
    """The note on one column that is left aside."""
    details = {"found": name, "column": sheet.columns[key].label, "lost": _lost_without([key])}
    return Problem(f"aside_{why}", place, details | ({"cause": _in_both(Wording.message, cause)} if cause else {}))


def _given_up(names: Mapping[Place, str], cause: Problem, new: Mapping[Place, tuple[str, str]]) -> Problem:
    places: dict[str, Place] = {}
    for place, name in names.items():
        places.setdefault(name, place)

    def named(say: Wording, name: str) -> str:
        is_elsewhere = not cause.place or cause.place.file != places[name].file
        return say("without.named", found=name, place=say.place(places[name], with_file=is_elsewhere))

    details = {
        "found": list(places),
        "named": [_in_both(named, name) for name in places],
        "cause": _in_both(Wording.message, cause),
        "lost": _lost_without([new[place][1] for place in names if place in new]),
    }
    return Problem("aside_refused", cause.place, details)


def _lost_without(keys: list[str]) -> Text:
    """What the report lacks without these columns, as sentences that each follow a space."""

    def said(say: Wording, entries: list[str]) -> str:
        return "".join(dict.fromkeys(f" {say(entry)}" for entry in entries if entry in say))

    return _in_both(said, [f"without.column.{key}" for key in keys])


def _in_both(worded: Callable[[Wording, Any], str], what: object) -> Text:
    return Text(**{language: worded(Wording(language), what) for language in LANGUAGES})
