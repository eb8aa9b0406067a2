"""The guesses about an export as the fields of a form, and the filled form as a reading again."""

import re
from collections.abc import Mapping

from msgspec.structs import replace

from reportgen.authoring.from_export.guessing import Guess
from reportgen.authoring.from_export.readings import Pick, Reading
from reportgen.rulebook.sheets import Sheet

JOINED = " + "  # a date and its clock time, or two counts
SIGN = re.compile(r" [+-] ")


def as_sheet(guess: Guess, sheet: str | None) -> Guess:
    readings = {reading.sheet: reading for reading in (guess.reading, *guess.alternatives)}
    return replace(guess, reading=readings.get(sheet, Reading(sheet))) if sheet else guess


def picks_by_position(guess: Guess) -> list[tuple[str, str]]:
    """Key and unit under each header; empty for one that is not read."""
    columns = guess.reading.columns.items()
    picks = {name: (key, pick.unit) for key, pick in columns for name in SIGN.split(pick.header)}
    picks |= {pick.header: (key, pick.unit) for key, pick in columns}
    return [picks.get(_tidy(header), ("", "")) for header in guess.headers]


def answers(guess: Guess) -> dict[str, list[str]]:
    """The words of the export that the user must explain, each with the answers that it can have."""
    asked = (doubt.details for doubt in guess.reading.doubts if "answers" in doubt.details)
    return {word: details["answers"] for details in asked for word in details["words"]}


def corrected(guess: Guess, form: Mapping[str, str], sheet: Sheet) -> Guess:
    """Two headers with the same meaning are joined. To save the form confirms what was in doubt."""
    reading, columns = guess.reading, dict[str, Pick]()
    for at, header in enumerate(guess.headers):
        if (key := form.get(f"column-{at}", "")) in sheet.columns:
            names = [columns[key].header] if key in columns else []
            columns[key] = Pick(JOINED.join([*names, _tidy(header)]), form.get(f"unit-{at}", "").strip())
    # A header can serve two columns, as in `Passed + Failed`, and the form shows but one. So what was left alone holds.
    pairs = [(key, form.get(f"column-{at}", "")) for at, (key, _) in enumerate(picks_by_position(guess))]
    changed = {key for pair in pairs if len(set(pair)) > 1 for key in pair}
    columns |= {k: Pick(p.header, columns.get(k, p).unit) for k, p in reading.columns.items() if k not in changed}
    words = reading.words | {word: form.get(f"word-{at}") or "?" for at, word in enumerate(answers(guess))}
    where = {_tidy(form["where"]): form["equals"]} if form.get("where") and form.get("equals") else {}
    settled = {key for key, pick in columns.items() if pick != reading.columns.get(key)}
    settled |= reading.columns.keys() - columns.keys()
    settled |= {"where"} if where else set()
    doubts = [
        doubt
        for doubt in reading.doubts
        if "key" in doubt.details
        and doubt.details["key"] not in settled
        and ("answers" not in doubt.details or "?" in words.values())
    ]
    return replace(guess, reading=replace(reading, columns=columns, words=words, where=where, doubts=doubts))


def _tidy(header: str) -> str:
    return " ".join(header.split())
