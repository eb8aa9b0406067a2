"""TOML text to tables: a list spreads over rows, and single values repeat."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from reportgen.errors import InputError
from reportgen.problems import Place, Problem
from reportgen.rulebook.sheets import Sheet
from reportgen.workbook.assessment import SETTINGS_SHEET
from reportgen.workbook.formats.cell_text import as_text
from reportgen.workbook.formats.toml_lines import Path, line_of, locate
from reportgen.workbook.limits import within
from reportgen.workbook.names import Names
from reportgen.workbook.newcomers import names_to_read, sheet_names
from reportgen.workbook.older import aside
from reportgen.workbook.tables.raw import Cells, Findings, Original, Table, Typed
from reportgen.workbook.titles import read_titled

# Faults that people make by hand, and for which the parser's own message is no help.
SLIPS = {
    "toml_hard_space": r"^[^\"'#]*\xa0",
    "toml_curly_quotes": r"=\s*[“„”‘]",
    "toml_umlaut": r"^[^\"'#=]*[^\x00-\x7f]",
    "toml_needs_quotes": r"^[\w ]+=\s*(\d+,\d|\d+\.\d+\.|0\d|[\d.]+ ?[%/€]|[\d.]+ [^\s#]|[^\W\d])",
}

NEWER_BLANK = re.compile(r"^# (?:where|accept)  +\w", re.MULTILINE)  # its comments list these keys


def read_toml(text: str, file: str, sheets: Mapping[str, Sheet], findings: Findings) -> list[Table]:
    document, lines = _parsed(text, file), locate(text)
    findings.is_newer = bool(NEWER_BLANK.search(text))

    def place_of(path: Path) -> Place:
        return Place(file, row=line_of(path, lines))

    def table_of(sheet: Sheet, path: Path, entry: dict[str, Any], findings: Findings) -> Table:
        if sheet.key not in names:
            names[sheet.key] = names_to_read(sheet, findings)
        known, written = len(findings.problems), [name for name, value in entry.items() if value != []]
        hits = {n: hit for n in written if (hit := names[sheet.key].recognise(n, place_of((*path, n)), findings))}
        keys = {at: hits[name][0] for at, name in enumerate(written) if name in hits}
        required = [key for key, column in sheet.columns.items() if column.required or column.observed]
        for name in (written[at] for at in names[sheet.key].settle(keys, written, required)):
            findings.note(
                "aside_twice", place_of((*path, name)), found=name, column=sheet.columns[hits.pop(name)[0]].label
            )
        entry = entry | {name: _joined(entry[name], sheet.columns[key].joined_by) for name, (key, _) in hits.items()}
        lengths = {name: len(entry[name]) for name in hits if isinstance(entry[name], list)}
        is_new = {name: names[sheet.key].is_new(name) for name in hits}
        # A list under a new name adds no rows to an entry that was whole without it.
        has_data = any(sheet.columns[hits[n][0]].level == "row" and not is_new[n] for n in hits) or not sheet.subjects
        deciding = [n for name, n in lengths.items() if not (is_new[name] and _is_extra(sheet, hits, name, has_data))]
        length, columns = max(deciding, default=1), {}
        within("rows", length, place_of(path))
        for name, (key, unit) in hits.items():
            place, value, label = place_of((*path, name)), entry[name], sheet.columns[key].label
            if key in columns:
                findings.error("column_twice", place, column=label)
            elif not isinstance(value, list):
                columns[key] = Cells([value] * length, [place] * length, unit, place, name, is_new[name])
            elif len(value) == length:
                places = [place_of((*path, name, i)) for i in range(length)]
                columns[key] = Cells(value, places, unit, place, name, is_new[name])
            elif is_new[name] and (length == 1 or abs(len(value) - length) > 1):
                uneven = Problem("unequal_lists", place, {"found": name, "length": len(value), "longest": length})
                findings.notes.append(aside("unreadable", place, name, key, sheet, uneven))
            else:
                findings.error("unequal_lists", place, found=name, length=len(value), longest=length)
        originals = tuple(
            Original(name, place_of((*path, name)), _as_column(entry[name], length), key if key in columns else "")
            for name in written
            if (key := hits[name][0] if name in hits else "") not in columns
            or is_new[name]
            or sheet.columns[key].kind == "text"
        )
        return Table(sheet.key, place_of(path), columns, originals=originals, faulty=len(findings.problems) > known)

    def read(name: str, sheet: Sheet, findings: Findings) -> list[Table]:
        content = document[name]
        if isinstance(content, dict):
            return [table_of(sheet, (name,), content, findings)]
        if isinstance(content, list) and all(isinstance(entry, dict) for entry in content):
            return [table_of(sheet, (name, index), entry, findings) for index, entry in enumerate(content)]
        findings.error("not_a_table", place_of((name,)), found=name)
        return []

    names: dict[str, Names] = {}
    titles = sheet_names(sheets)
    # Keys above the first heading can only be meant for the assessment.
    loose = {
        name: value
        for name, value in document.items()
        if not isinstance(value, dict | list) and (not titles.find(name) or titles.is_new(name))
    }
    tables = [table_of(sheets[SETTINGS_SHEET], (), loose, findings)] if loose else []
    places = {name: place_of((name,)) for name in document if name not in loose}
    return tables + read_titled(places, read, sheets, findings, may_repeat=True)


def _is_extra(sheet: Sheet, hits: Mapping[str, tuple[str, str]], name: str, has_data: bool) -> bool:
    column = sheet.columns[hits[name][0]]
    return column.level == "subject" or (has_data and not (column.required or column.opposite_of))


def _joined(value: Any, between: str) -> Any:
    """A list of lists has one text for each row."""
    if not (between and isinstance(value, list)):
        return value
    if any(isinstance(item, list) for item in value):
        return [between.join(map(as_text, item)) if isinstance(item, list) else item for item in value]
    return between.join(map(as_text, value))


def _as_column(value: Any, length: int) -> list[Any]:
    items = value if isinstance(value, list) else [value] * length
    return [as_text(item) if isinstance(item, list | dict) else item for item in [*items, *[""] * length][:length]]


def _parsed(text: str, file: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text, parse_float=Typed)
    except (ValueError, RecursionError) as error:
        at = re.search(r"at line (\d+)", str(error))
        lines = text.split("\n")
        row = int(at[1]) if at else len(lines)
        code = next((code for code, pattern in SLIPS.items() if re.search(pattern, lines[row - 1])), "not_toml")
        details = {"cause": str(error).partition(" (at ")[0][:100], "found": lines[row - 1].strip()}
        raise InputError([Problem(code, Place(file, row=row), details)]) from None
