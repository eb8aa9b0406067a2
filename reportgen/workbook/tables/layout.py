"""A grid to a table: the cells under each name of its header, without empty rows and totals."""

import sys
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import Any

from msgspec.structs import replace

from reportgen.problems import Place
from reportgen.rulebook.sheets import NUMERIC_KINDS, Column, Sheet
from reportgen.workbook.exports.mapped_headers import Wanted
from reportgen.workbook.formats.cell_text import as_text
from reportgen.workbook.formats.grids import Grid, column_letters
from reportgen.workbook.layouts.added_columns import added
from reportgen.workbook.layouts.characteristics import read_characteristics
from reportgen.workbook.layouts.clock_columns import with_clocks
from reportgen.workbook.layouts.footnotes import footnotes
from reportgen.workbook.layouts.labelled_rows import labelled_rows
from reportgen.workbook.layouts.months_across import read_months_across
from reportgen.workbook.layouts.specifications import limits_of, rows_above, specification
from reportgen.workbook.layouts.totals import LABEL, Totals
from reportgen.workbook.newcomers import column_names
from reportgen.workbook.tables.headers import Header, find_header, with_units_row
from reportgen.workbook.tables.raw import Cells, Fault, Findings, Original, Table, cell_names, row_ranges
from reportgen.workbook.values.number_formats import as_shown


def read_table(grid: Grid, sheet: Sheet, findings: Findings) -> Table:
    return without_blank_rows(read_rows(grid, sheet, findings), findings)


def read_rows(grid: Grid, sheet: Sheet, findings: Findings, wanted: Wanted | None = None) -> Table:
    """With `wanted`, just those columns are taken. Empties the grid, so that a million rows are not held twice."""
    known = len(findings.problems)
    if grid.markup.is_cut_short:
        findings.note("last_line_open", Place(grid.file, row=len(grid.rows)))
    special = None if wanted else read_characteristics(grid, sheet, findings)
    if special := special or read_months_across(grid, sheet, findings, wanted):
        return special
    header = find_header(grid, sheet, findings, wanted)
    if header is None or not header.columns:
        return Table(sheet.key, Place(grid.file, grid.sheet), {})
    faulty = len(findings.problems) > known  # so that a misspelt column is not reported as missing too
    body, blank = _filled_rows(grid, header, findings)
    if body and (with_units := with_units_row(header, [as_text(cell) for cell in grid.rows[body[0]]], sheet)):
        header, body = with_units, body[1:]
    limits: dict[str, Cells] = {}
    if sheet.subjects:
        body, limits = _data_rows(grid, header, body, sheet, findings)
    filled = [row for row in body if row not in blank] if blank else body
    columns = _columns(grid, filled)
    totals = Totals(grid, header, filled, sheet, findings).rows(columns) if sheet.subjects else set()
    if totals or blank:
        body = [row for row in body if row not in totals]
        columns = _columns(grid, body)
    grid.rows.clear()
    _report_unnamed(grid, header, body, columns, findings)
    if hidden := [row + 1 for row in body if row in grid.markup.hidden] if grid.markup.hidden else []:
        findings.note(
            "hidden_rows", Place(grid.file, grid.sheet), count=len(hidden), rows=[str(r) for r in hidden[:26]]
        )
    cells = _cells(grid, header, body, columns, sheet, bool(wanted))
    cells |= {k: replace(c, values=c.values * len(body), places=c.places * len(body)) for k, c in limits.items()}
    keys = {at: key for named in (header.seconds, header.columns) for key, (at, _) in named.items()}
    originals = tuple(
        Original(header.names[at], grid.place(header.row, at), values, keys.get(at, ""))
        for at, values in enumerate(columns)
        if header.names[at] or any(values)
    )
    place = grid.place(header.row, min(keys))
    return Table(sheet.key, place, cells, originals=originals, mapped=bool(wanted), faulty=faulty)


def without_blank_rows(table: Table, findings: Findings) -> Table:
    """Rows that hold something, but nothing in a column that is read."""
    blank: Sequence[int] = range(table.length)
    for cells in (cells for cells in table.columns.values() if cells.header):  # a limit from above has none
        blank = [row for row in blank if cells.values[row] is None] if None in cells.values else []
    if not blank or not table.originals or not any(cells.header for cells in table.columns.values()):
        return table
    places = [table.places[row] for row in blank]
    findings.note("rows_without_values", places[0], count=len(blank), cells=cell_names(places))
    return table.take(sorted(set(range(table.length)).difference(blank)))


def _cells(
    grid: Grid, header: Header, body: list[int], columns: list[list[Any]], sheet: Sheet, is_mapped: bool
) -> dict[str, Cells]:
    numbers, cells, names = [row + 1 for row in body], {}, column_names(sheet)
    for key, (position, unit) in header.columns.items():
        column, values, name = sheet.columns[key], columns[position], header.names[position]
        if values.count("") == len(values) and not (column.required or key == "id" or is_mapped):
            continue
        if column.kind == "text":  # a million rows repeat a few ids, which need to be held only once
            values[:] = [sys.intern(value) if type(value) is str else value for value in values]
        values = as_shown(values, body, position, column.kind, grid)
        if key in header.seconds:
            at, sign = header.seconds[key]
            if column.kind in NUMERIC_KINDS:
                values = added(values, columns[at], sign, column.kind)
            elif header.columns.get(column.follows, (None,))[0] == position:  # the same day, or else the next
                values = columns[at]
            else:
                values = with_clocks(values, columns[at])
        values = [None if value == "" or (type(value) is str and value.isspace()) else value for value in values]
        places = list(map(Place, repeat(grid.file), repeat(grid.sheet), repeat(column_letters(position)), numbers))
        newcomer = not is_mapped and names.is_new(name)
        cells[key] = Cells(values, places, unit, grid.place(header.row, position), name, newcomer, is_mapped)
        _spread_merged(cells[key], body, position, column, grid)
    return cells


def _filled_rows(grid: Grid, header: Header, findings: Findings) -> tuple[list[int], set[int]]:
    """The rows with something under any name, and those of them with nothing under a known one.

    Exports that were pasted together repeat their header.
    """
    rows, names = grid.rows, grid.rows[header.row]

    def empty(candidates: Iterable[int], positions: Iterable[int]) -> set[int]:
        for at in positions:
            candidates = [r for r in candidates if (c := rows[r][at]) == "" or (type(c) is str and c.isspace())]
        return set(candidates)

    below, filled = range(header.row + 1, len(rows)), []
    blank = empty(below, (at for at, _ in header.columns.values()))
    void = empty(blank, (at for at, name in enumerate(header.names) if name))
    for row in below:
        if rows[row] == names:
            findings.note_once("header_again", grid.place(row, 0))
        elif row not in void:
            filled.append(row)
    return filled, blank - void


def _data_rows(
    grid: Grid, header: Header, body: list[int], sheet: Sheet, findings: Findings
) -> tuple[list[int], dict[str, Cells]]:
    """Without remarks, statistics and limits; and the limits, if the sheet takes them."""
    aside = footnotes(grid, header, body, sheet, findings)
    body = [row for row in body if row not in aside] if aside else body
    declared = {at: sheet.columns[key] for key, (at, _) in header.columns.items()}
    values = sorted(at for at, column in declared.items() if column.level == "row" and column.kind in NUMERIC_KINDS)
    if not any(declared[at].observed for at in values):
        return body, {}
    labelled = labelled_rows(grid, body, values, [at for at, column in declared.items() if column.kind == "text"])
    if all(LABEL.fullmatch(as_text(grid.rows[each.row][each.position])) for each in labelled):
        labelled = []  # a mean alone is judged like a total
    if aside := {each.row for each in labelled}:
        first = grid.place(labelled[0].row, labelled[0].position)
        findings.note("labelled_rows", first, count=len(aside), rows=row_ranges(row + 1 for row in aside))
        body = [row for row in body if row not in aside]
    if not (wide := sheet.characteristics) or wide.values not in header.columns:
        return body, {}
    position = header.columns[wide.values][0]
    rows = specification([*rows_above(grid, header.row, position), *labelled], grid, body, [position])
    limits = limits_of(grid, rows, position, wide, findings)
    unit = header.columns[wide.values][1]
    return body, {key: replace(c, unit=unit) for key, c in limits.items() if key not in header.columns}


def _columns(grid: Grid, body: list[int]) -> list[list[Any]]:
    rows = [grid.rows[row] for row in body]
    return [[cells[position] for cells in rows] for position in range(len(grid.rows[0]))]


def _report_unnamed(grid: Grid, header: Header, body: list[int], columns: list[list[Any]], findings: Findings) -> None:
    """In a CSV, a value beyond the last name means that a row was split in the wrong place."""
    last = max(position for position, name in enumerate(header.names) if name)
    for position, values in enumerate(columns):
        if header.names[position] or values.count("") == len(values):
            continue
        if filled := next(((row, v) for row, v in zip(body, values, strict=True) if as_text(v)), None):
            place = grid.place(filled[0], position)
            if position > last and not grid.sheet:
                findings.error("too_many_fields", place, found=as_text(filled[1]))
            else:
                findings.note("unnamed_column", place)


def _spread_merged(cells: Cells, body: list[int], position: int, column: Column, grid: Grid) -> None:
    """A merged cell holds for each of its rows. A count or time might also be their sum, so that is refused."""
    for (top, left), (bottom, _) in grid.markup.merged:
        first, end = bisect_left(body, top), bisect_right(body, bottom)
        if left != position or end - first < 2 or body[first] != top or cells.values[first] is None:
            continue
        if column.level == "row" and column.kind in NUMERIC_KINDS:
            cells.values[first] = Fault("merged_number", as_text(cells.values[first]))
        else:
            cells.values[first:end] = [cells.values[first]] * (end - first)
            cells.places[first:end] = [cells.places[first]] * (end - first)
