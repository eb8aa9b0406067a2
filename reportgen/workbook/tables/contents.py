"""A workbook of any format to the tables of its known sheets."""

from collections.abc import Mapping
from pathlib import PurePath

from reportgen.errors import InputError
from reportgen.problems import Place, Problem
from reportgen.rulebook.sheets import Sheet
from reportgen.workbook.assessment import SETTINGS_SHEET
from reportgen.workbook.formats.books import Book, open_book
from reportgen.workbook.formats.encodings import read_text
from reportgen.workbook.formats.grids import Grid
from reportgen.workbook.formats.toml_file import read_toml
from reportgen.workbook.limits import MEGABYTE, within
from reportgen.workbook.names import Names, folded
from reportgen.workbook.newcomers import is_new_sheet, sheet_names
from reportgen.workbook.tables.layout import read_table
from reportgen.workbook.tables.raw import Findings, Table
from reportgen.workbook.tables.recognition import rests_on_a_date, sheet_of_file, sheets_fitting, sheets_named_in
from reportgen.workbook.tables.settings import read_settings
from reportgen.workbook.titles import read_titled

OWN_SHEETS = (
    "guide",
    "anleitung",
    "findings",
    "befunde",
    "guesses",
    "vermutungen",
)  # written by `new` and `check --annotate`


def is_toml(file: str) -> bool:
    return file.lower().endswith(".toml")


def book_of(content: bytes, file: str, sheets: Mapping[str, Sheet]) -> Book:
    names = [Names(sheet.columns) for sheet in sheets.values()]
    return open_book(content, file, lambda text: any(known.find(text) for known in names))


def is_export(content: bytes, file: str, sheets: Mapping[str, Sheet]) -> bool:
    """Whether it is a table of some program, and no workbook: none of its sheets has a name of ours."""
    return not is_toml(file) and not any(map(sheet_names(sheets).find, book_of(content, file, sheets)))


def read_tables(content: bytes, file: str, sheets: Mapping[str, Sheet], findings: Findings) -> list[Table]:
    if findings.reach == "all":
        sheets = {key: sheet for key, sheet in sheets.items() if not is_new_sheet(sheet)}
    if is_toml(file):
        within("toml_megabytes", len(content) / MEGABYTE, Place(file))
        if not content:
            raise InputError([Problem("empty_file", Place(file))])
        return read_toml(read_text(content, file), file, sheets, findings)
    book = book_of(content, file, sheets)
    if "" in book:
        grid = book[""]()
        return _known_by_columns(grid, sheet_of_file(grid, sheets), findings)

    def read(title: str, sheet: Sheet, findings: Findings) -> list[Table]:
        return [(read_settings if sheet.key == SETTINGS_SHEET else read_table)(book[title](), sheet, findings)]

    names = sheet_names(sheets)
    titles = [title for title in book if names.find(title) or folded(title) not in OWN_SHEETS]
    # An export's only sheet, `Tabelle1`, is known by its columns.
    meant = (titles[0] if names.find(titles[0]) else names.near(titles[0])) if len(titles) == 1 else None
    if len(titles) == 1 and (not meant or names.is_new(meant)):
        fitting = sheets_fitting(book[titles[0]](), sheets, prefer=(names.find(meant or "") or [""])[0])
        if len(fitting) == 1 and names.find(titles[0]) != (fitting[0].key, ""):
            findings.note("sheet_by_columns", Place(file, titles[0]), sheet=fitting[0].label)
            return _known_by_columns(book[titles[0]](), fitting[0], findings)
    return read_titled({title: Place(file, title) for title in titles}, read, sheets, findings)


def _known_by_columns(grid: Grid, sheet: Sheet, findings: Findings) -> list[Table]:
    if is_new_sheet(sheet):  # format 1 may have taken it for another
        findings.new_names[Place(grid.file, grid.sheet)] = sheet.key, sheet.key
    table = read_table(grid, sheet, findings)
    is_named = sheets_named_in(PurePath(grid.file).stem, {sheet.key: sheet})
    if rests_on_a_date(table.columns, sheet) and not is_named:
        findings.note("sheet_by_a_date", table.place, sheet=sheet.label)
    return [table]
