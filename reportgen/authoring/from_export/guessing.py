"""What an export is, as plain data that a person or a page may correct before it is written."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress

from msgspec import Struct
from msgspec.structs import replace

from reportgen.authoring.from_export.cues import cues, cues_of
from reportgen.authoring.from_export.matching import BY_CUE, could_be, matched
from reportgen.authoring.from_export.profiles import Profile, header_row, profiles
from reportgen.authoring.from_export.readings import Reading, reading_of
from reportgen.errors import InputError
from reportgen.problems import Place, Problem, Text
from reportgen.rulebook.sheets import Sheet
from reportgen.workbook.exports.mappings import OPEN
from reportgen.workbook.formats.cell_text import as_text
from reportgen.workbook.formats.grids import Grid
from reportgen.workbook.layouts.characteristics import read_characteristics
from reportgen.workbook.layouts.months_across import read_months_across
from reportgen.workbook.tables.contents import book_of
from reportgen.workbook.tables.raw import Findings
from reportgen.workbook.tables.recognition import rests_on_a_date

FIRST_ROWS, MOST_SHEETS, LAYOUT_ROWS = 8, 40, 300
A_LAYOUT, JUST_NUMBERS = 20.0, 1.0  # the scores of a layout that is plainly ours, and of columns of numbers
RIVAL = 0.55  # another sheet that reaches this part of the best score is named


class Guess(Struct, frozen=True):
    file: str  # as the workbook is to name it
    file_sheets: list[str]  # those of a spreadsheet's sheets that have these headers; none for a CSV
    headers: list[str]
    first_rows: list[list[str]]
    reading: Reading
    alternatives: list[Reading]  # the likeliest first


def guess(content: bytes, file: str, sheets: Mapping[str, Sheet], wanted: Collection[str] = ()) -> Guess:
    """With `wanted`, it is one of those sheets. Raises `InputError` if the file cannot be read as any."""
    book = book_of(content, file, sheets)
    guesses = {name: found for name in list(book)[:MOST_SHEETS] if (found := _of_grid(book[name](), sheets, wanted))}
    if not guesses:
        raise InputError([Problem("export_unknown", Place(file))])
    best = max(guesses.values(), key=lambda each: (each.reading.sheet in wanted, each.reading.score))
    if wanted and best.reading.sheet not in wanted:
        known = [sheets[reading.sheet].label for reading in (best.reading, *best.alternatives)]
        details = {"sheets": [sheets[key].label for key in wanted], "known": known}
        raise InputError([Problem("export_misfit", Place(file), details)])
    return replace(best, file_sheets=[name for name, each in guesses.items() if name and each.headers == best.headers])


def _of_grid(grid: Grid, sheets: Mapping[str, Sheet], wanted: Collection[str]) -> Guess | None:
    if (top := header_row(grid)) is None:
        return None
    found, order = profiles(grid, top), list(cues().sheets)
    candidates = sorted((s for s in sheets.values() if s.subjects), key=lambda s: (*order, s.key).index(s.key))
    readings = [
        max(each, key=lambda reading: reading.score)
        for sheet in candidates
        if (each := list(_readings(grid, sheet, found, sheet.key in wanted)))
    ]
    if not readings:
        return None
    best, *others = sorted(readings, key=lambda reading: (reading.sheet not in wanted, -reading.score))
    if not wanted:
        best = _with_doubt_of_sheet(best, others, sheets, found)
    elif best.score < BY_CUE:
        best = _unconfirmed(best, sheets[best.sheet], "guess_column")
    headers, *rows = ([as_text(cell) for cell in row] for row in grid.rows[top : top + FIRST_ROWS + 1])
    return Guess(grid.file, [], headers, rows, best, others)


def _with_doubt_of_sheet(
    best: Reading, others: list[Reading], sheets: Mapping[str, Sheet], found: list[Profile]
) -> Reading:
    sheet, rivals = sheets[best.sheet], [other.sheet for other in others if other.score > best.score * RIVAL]
    if (is_a_date := rests_on_a_date(best.columns, sheet)) or best.score < BY_CUE:
        rivals += [key for key in cues().sheets if key in sheets and key != best.sheet and could_be(sheets[key], found)]
        best = _unconfirmed(best, sheet, "guess_date" if is_a_date else "guess_weak")
    named = [Text(*(f"{sheets[key].label[each]} ({key})" for each in ("en", "de"))) for key in dict.fromkeys(rivals)]
    offer = [Problem("guess_sheet", None, {"known": named})] * bool(named)
    return replace(best, doubts=[*best.doubts, *offer])


def _unconfirmed(reading: Reading, sheet: Sheet, code: str) -> Reading:
    """The doubt is that of the first column that the sheet needs."""
    needed = (key for keys in cues_of(sheet).needs for key in keys if key in reading.columns)
    key = next(needed, "")
    if not key or reading.columns[key].header == OPEN:
        return replace(reading, doubts=[Problem("guess_weak_layout")] * (not key) + reading.doubts)
    pick = replace(reading.columns[key], is_doubtful=True)
    details = {"key": key, "found": pick.header, "sheet": sheet.label, "column": sheet.columns[key].label}
    return replace(
        reading, columns=reading.columns | {key: pick}, doubts=[Problem(code, None, details), *reading.doubts]
    )


def _readings(grid: Grid, sheet: Sheet, found: list[Profile], is_wanted: bool) -> Iterator[Reading]:
    head = replace(grid, rows=grid.rows[:LAYOUT_ROWS])
    with suppress(InputError):
        if table := read_months_across(head, sheet, findings := Findings(), None):
            required = {key for key, column in sheet.columns.items() if column.required}
            if required <= table.columns.keys() and any(sheet.columns[key].observed for key in table.columns):
                yield Reading(sheet.key, doubts=findings.notes, score=A_LAYOUT + len(table.columns))
        elif (wide := sheet.characteristics) and (table := read_characteristics(head, sheet, findings)):
            has_limits = not table.columns.keys().isdisjoint((wide.lower, wide.upper))
            has_limits |= any(note.code == "readings_across" for note in findings.notes)
            yield Reading(sheet.key, doubts=findings.notes, score=A_LAYOUT if has_limits else JUST_NUMBERS)
    picked, score = matched(sheet, found, is_wanted)
    if picked:
        yield reading_of(sheet, picked, found, score)
