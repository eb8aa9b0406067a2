"""Which sheet a file or worksheet stands for, where its name is not that of a sheet."""

import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import PurePath

from reportgen.errors import InputError
from reportgen.problems import Place, Problem
from reportgen.rulebook.sheets import Sheet
from reportgen.workbook.formats.grids import Grid
from reportgen.workbook.newcomers import column_names, is_new_sheet, sheet_names
from reportgen.workbook.tables.headers import leading_rows


def columns_found(grid: Grid, is_name: Callable[[str], object]) -> int:
    return max((sum(bool(is_name(cell)) for cell in cells if cell) for cells in leading_rows(grid).values()), default=0)


def sheets_fitting(grid: Grid, sheets: Mapping[str, Sheet], prefer: str = "") -> list[Sheet]:
    """The sheets that know most of the grid's columns, among those whose required columns it has.

    Among equals `prefer` wins, and then what format 1 would have taken.
    """
    rows, counts = leading_rows(grid), {}
    for sheet in (sheet for sheet in sheets.values() if sheet.subjects):
        names = column_names(sheet)
        headers = [{hit[0]: cell for cell in cells if cell and (hit := names.find(cell))} for cells in rows.values()]
        keys = max(headers, key=len, default={})
        required = {key for key, column in sheet.columns.items() if column.required}
        implied = {other for key in keys if sheet.columns[key].tally for other in sheet.columns[key].implied_by}
        if required <= keys.keys() | implied and any(not sheet.columns[key].descriptive for key in keys):
            old = 0 if is_new_sheet(sheet) else sum(not names.is_new(name) for name in keys.values())
            counts[sheet.key] = (len(keys), sheet.key == prefer, old, len(required))
    return [sheets[key] for key, count in counts.items() if count == max(counts.values())]


def rests_on_a_date(keys: Iterable[str], sheet: Sheet) -> bool:
    """Any list has a column of dates, and some of text."""
    kinds = [kind for key in keys if (kind := sheet.columns[key].kind) != "text"]
    return kinds == ["date"]


def sheets_named_in(name: str, sheets: Mapping[str, Sheet]) -> list[Sheet]:
    """By a word, as in `2026_damages`."""
    hits = map(sheet_names(sheets).find, (name, *re.split(r"[\W_]+", name)))
    return [sheets[key] for key in dict.fromkeys(hit[0] for hit in hits if hit)]


def sheet_of_file(grid: Grid, sheets: Mapping[str, Sheet]) -> Sheet:
    """For a CSV on its own: `damages.csv`, else by its columns, else by a word as in `2026_damages.csv`."""
    candidates = {key: sheet for key, sheet in sheets.items() if sheet.subjects}
    names, stem = sheet_names(candidates), PurePath(grid.file).stem
    if (named := names.find(stem)) and not names.is_new(stem):
        return sheets[named[0]]
    hinted = sheets_named_in(stem, candidates)
    fitting = sheets_fitting(grid, sheets, prefer=named[0] if named else "")
    chosen = [sheet for sheet in fitting if sheet in hinted] or fitting or hinted
    if len(chosen) != 1:
        known = [sheet.label for sheet in chosen or candidates.values()]
        raise InputError([Problem("unknown_csv", Place(grid.file), {"known": known})])
    return chosen[0]
