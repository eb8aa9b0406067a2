"""What an export is, as plain data that a person or a page may correct before it is written."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress

from msgspec import Struct
from msgspec.structs import replace

from reportgen.authoring.from_export.matching import BY_CUE, could_be, cues, cues_of, has_cue, known_states, matched
from reportgen.authoring.from_export.profiles import Profile, header_row, profiles
from reportgen.errors import InputError
from reportgen.problems import Place, Problem, Text
from reportgen.rulebook.sheets import NUMERIC_KINDS, Sheet
from reportgen.workbook.exports.mapped_headers import unit_stated
from reportgen.workbook.exports.mappings import OPEN
from reportgen.workbook.exports.states import SAYS_RUNNING
from reportgen.workbook.formats.cell_text import as_text
from reportgen.workbook.formats.grids import Grid
from reportgen.workbook.layouts.characteristics import read_characteristics
from reportgen.workbook.layouts.labels import label_of
from reportgen.workbook.layouts.months_across import read_months_across
from reportgen.workbook.names import folded
from reportgen.workbook.tables.contents import book_of
from reportgen.workbook.tables.raw import Findings, Unreadable
from reportgen.workbook.tables.recognition import rests_on_a_date
from reportgen.workbook.values.header_units import WORDS
from reportgen.workbook.values.numbers import number_in
from reportgen.workbook.values.states import NEUTRAL_HEADERS
from reportgen.workbook.values.words import FLAGS

FIRST_ROWS, MOST_SHEETS, LAYOUT_ROWS = 8, 40, 300
A_LAYOUT, JUST_NUMBERS = 20.0, 1.0  # the scores of a layout that is plainly ours, and of columns of numbers
MOST_KINDS = 30
RIVAL = 0.55  # another sheet that reaches this part of the best score is named


class Pick(Struct, frozen=True):
    header: str  # or `Day + From`
    unit: str = ""
    is_doubtful: bool = False  # the reader says so, until the user has confirmed it


class Reading(Struct, frozen=True):
    """One way to read an export."""

    sheet: str
    columns: dict[str, Pick] = {}  # by key; none where the layout tells them
    words: dict[str, str] = {}  # for `replace`; `?` is for the user to answer
    where: dict[str, str] = {}
    values: dict[str, float | str] = {}  # further cells of the row that names the file
    doubts: list[Problem] = []  # a detail `key` names the column that one concerns
    score: float = 0.0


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
        yield _reading(sheet, picked, found, score)


def _reading(sheet: Sheet, picked: dict[str, Profile], found: list[Profile], score: float) -> Reading:
    rest, headers = [each for each in found if each not in picked.values()], [each.header for each in found]
    columns, words, doubts, known = {}, dict[str, str](), list[Problem](), cues_of(sheet)
    for key, profile in picked.items():
        column, details = sheet.columns[key], {"key": key, "found": profile.header}
        if profile.header == OPEN:
            columns[key] = Pick(OPEN)
            doubts.append(Problem("open_column", None, details | {"sheet": sheet.label, "column": column.label}))
            continue
        if key in known.split and profile.header not in headers:
            doubts.append(Problem("guess_split", None, details | {"column": column.label}))
        columns[key] = Pick(profile.header + _clock(key, profile, rest) * (column.kind == "date"))
        if column.kind in NUMERIC_KINDS and profile.content != "clock":
            try:
                unit = unit_stated(profile.header, column.kind, Place(""), Findings())
                columns[key] = Pick(profile.header, unit)
                if not unit and column.kind in ("time", "rate") and not profile.distinct[0][-1].isalpha():
                    doubts.append(Problem("guess_unit", None, details))
            except Unreadable as doubt:
                doubts.append(Problem(doubt.code, None, details | doubt.details))
        if (wide := sheet.characteristics) and key in (wide.lower, wide.upper):
            columns[key] = _limit(columns[key], profile, key == wide.lower, rest)
        if column.kind == "flag" and (unknown := _unknown_words(sheet, key, profile)):
            words |= dict.fromkeys(unknown, OPEN)
            answers = ["OK", "NOK"] if column.states == "test" else ["yes", "no"]
            doubts.append(Problem("guess_words", None, details | {"words": unknown, "answers": answers}))
        if known.split[1:] == [key] and profile.filled < picked.get(known.split[0], profile).filled:
            doubts.append(Problem("guess_gaps", None, details | {"key": "replace"}))
        if key in known.not_nought and {"0", "0.0"} & set(profile.distinct):
            doubts.append(Problem("guess_noughts", None, details | {"key": "where"}))
    values: dict[str, float | str] = {}
    for key, counted in known.counted.items():
        if key in picked and len(picked[key].distinct) > 1:
            values[counted] = len(picked[key].distinct)
            doubts.append(Problem("guess_count", None, {"key": counted, "found": picked[key].header}))
    for profile in (each for each in (*picked.values(), *rest) if len(each.distinct) <= MOST_KINDS and known.doubt):
        split = {text: [word.casefold() for word in WORDS.findall(text)] for text in profile.distinct}
        if odd := [text for text in split if any(has_cue(cue, split[text]) for cue in known.doubt.split())]:
            doubts.append(
                Problem("guess_rows", None, {"key": "where", "found": profile.header, "words": odd, "word": odd[0]})
            )
    return Reading(sheet.key, columns, words, {}, values, doubts, score)


def _clock(key: str, day: Profile, rest: list[Profile]) -> str:
    """` + From`, if the day has no time and a column of times goes with it. That column is then taken."""
    listed = [cue for cue in cues().columns.get(key, "").split() if cue[0] != "!"]
    clocks = [each for each in rest if each.content == "clock" and not day.has_clock and day.content == "date"]
    for cue in (*listed, "uhrzeit"):
        if clock := next((each for each in clocks if has_cue(cue, each.words)), None):
            rest.remove(clock)
            return f" + {clock.header}"
    return ""


def _limit(pick: Pick, profile: Profile, is_lower: bool, rest: list[Profile]) -> Pick:
    """A tolerance that lies nearer to 0 than to the nominal value is a deviation from that."""
    nominal = next((each for each in rest if label_of(each.header) == "nominal"), None)
    centre, limit = (number_in(each.distinct[0]) if each else None for each in (nominal, profile))
    if not nominal or centre is None or limit is None or label_of(profile.header) in ("lower", "upper"):
        return pick
    sign = "-" if is_lower and limit > 0 else "+"
    return Pick(f"{nominal.header} {sign} {pick.header}") if abs(limit) < abs(limit - centre) else pick


def _unknown_words(sheet: Sheet, key: str, profile: Profile) -> list[str]:
    """Under `Status`, a 1 is unknown too."""
    column, name = sheet.columns[key], folded(profile.header)
    is_told = (
        column.states != "test" and name not in NEUTRAL_HEADERS and not (column.states and SAYS_RUNNING.search(name))
    )
    known = known_states(column, profile)
    return [word for word in profile.distinct if word not in known and not (is_told and word.casefold() in FLAGS)]
