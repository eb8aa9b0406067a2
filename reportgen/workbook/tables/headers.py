"""Find the header of a grid, and the column under each of its names."""

from collections.abc import Mapping
from itertools import islice
from typing import NamedTuple

from reportgen.errors import InputError
from reportgen.problems import Place, Problem
from reportgen.rulebook.sheets import NUMERIC_KINDS, Sheet
from reportgen.workbook.exports.mapped_headers import Wanted, mapped_columns, parts_named
from reportgen.workbook.formats.cell_text import as_text
from reportgen.workbook.formats.grids import Grid
from reportgen.workbook.layouts.clock_columns import holds_clocks
from reportgen.workbook.names import Names, folded, split_unit
from reportgen.workbook.newcomers import names_to_read
from reportgen.workbook.tables.raw import Findings
from reportgen.workbook.values.states import NEUTRAL_HEADERS
from reportgen.workbook.values.units import is_known

SEARCHED_ROWS = 60  # of those that hold anything
DASHES = ("-", "–")


class Header(NamedTuple):
    row: int
    names: list[str]
    columns: dict[str, tuple[int, str]]  # by key: position and unit
    seconds: Mapping[str, tuple[int, int]] = {}  # by key: position and sign of a time of day or a deviation to add


def leading_rows(grid: Grid) -> dict[int, list[str]]:
    """The first rows as text. A name in cells that are merged downward stands in each of their rows."""
    filled = (index for index, row in enumerate(grid.rows) if row.count("") < len(row))
    rows = {index: [as_text(cell) for cell in grid.rows[index]] for index in islice(filled, SEARCHED_ROWS)}
    for (top, left), (bottom, _) in grid.markup.merged:
        for index in rows if top in rows and left < len(rows[top]) else ():
            if top < index <= bottom:
                rows[index][left] = rows[top][left]
    return rows


def find_header(grid: Grid, sheet: Sheet, findings: Findings, wanted: Wanted | None = None) -> Header | None:
    """The row with the most known names, whatever stands above it; None for an empty grid."""
    rows, names = leading_rows(grid), names_to_read(sheet, findings)
    if not rows:
        return None
    if wanted:
        row = max(
            rows, key=lambda r: (sum(bool(parts_named(rows[r], name)) for name, _ in wanted.values()), _width(rows[r]))
        )
        return Header(row, rows[row], *mapped_columns(grid, row, rows[row], sheet, wanted, findings))
    row = max(rows, key=lambda index: _score(rows[index], sheet, names))
    if not any(_score(rows[row], sheet, names)):
        row = next((index for index in rows if any(map(names.near, filter(None, rows[index])))), -1)
    if row < 0 and any(column.tally for column in sheet.columns.values()):  # its results may be known by their words
        row = next((index for index in rows if not NEUTRAL_HEADERS.isdisjoint(map(folded, rows[index]))), -1)
    if row < 0:
        labels = [column.label for column in sheet.columns.values() if not column.rare]
        found = list(filter(None, max(rows.values(), key=_width)))
        raise InputError([Problem("no_header", Place(grid.file, grid.sheet), {"known": labels, "found": found})])
    return _named(grid, row, rows[row], sheet, names, findings)


def _named(grid: Grid, row: int, cells: list[str], sheet: Sheet, names: Names, findings: Findings) -> Header:
    better, outranked = _better_names(cells, sheet, names)
    hits = {
        at: hit
        for at, cell in enumerate(cells)
        if cell and (hit := better.get(at) or names.recognise(cell, grid.place(row, at), findings))
    }
    clocks, below = {}, grid.rows[row + 1 : row + 1 + SEARCHED_ROWS]
    for key in {key for key, _ in hits.values() if sheet.columns[key].kind == "date"}:
        named = [at for at, hit in hits.items() if hit[0] == key]
        times = [at for at in named if holds_clocks([line[at] for line in below])]
        if len(named) > len(times) == 1:  # `Date` and `Start` are one moment
            clocks[key] = (times[0], 1)
            del hits[times[0]]
    for key, column in sheet.columns.items():
        if column.tally and not hits.keys() & {at for at, hit in hits.items() if hit[0] in (key, *column.implied_by)}:
            status = [at for at, cell in enumerate(cells) if folded(cell) in NEUTRAL_HEADERS]
            if len(status) == 1 and not any(sheet.columns[hit[0]].observed for hit in hits.values()):
                hits[status[0]] = (key, "")
                findings.taken(grid.place(row, status[0]))
    required = [key for key, column in sheet.columns.items() if column.required or column.observed]
    keys = {at: hit[0] for at, hit in hits.items() if at not in outranked}
    giving_way = outranked | names.settle(keys, cells, required)
    columns: dict[str, tuple[int, str]] = {}
    for position, (key, unit) in hits.items():
        place, label = grid.place(row, position), sheet.columns[key].label
        if position in giving_way:
            findings.note("aside_twice", place, found=cells[position], column=label)
        elif columns.setdefault(key, (position, unit))[0] != position:
            findings.error("column_twice", place, column=label)
    return Header(row, cells, columns, clocks)


def _better_names(cells: list[str], sheet: Sheet, names: Names) -> tuple[dict[int, tuple[str, str]], set[int]]:
    """The headers that outrank another, and those others: beside a sample, the delivery is not what was inspected."""
    stems = [folded(split_unit(cell)[0]) for cell in cells]
    better, outranked = dict[int, tuple[str, str]](), set[int]()
    for key, ranks in ((key, column.giving_way) for key, column in sheet.columns.items() if column.giving_way):
        weak = {at for at, stem in enumerate(stems) if stem in map(folded, ranks.these) and names.find(cells[at])}
        strong = [at for at, stem in enumerate(stems) if stem in map(folded, ranks.to)]
        if weak and strong:
            better |= {at: (key, split_unit(cells[at])[1]) for at in strong}
            outranked |= weak
    return better, outranked


def with_units_row(header: Header, cells: list[str], sheet: Sheet) -> Header | None:
    """The header with the units from the row below it, if that is what the row holds."""
    units = {key: cells[position].strip("[]() ").removeprefix("in ") for key, (position, _) in header.columns.items()}
    numeric = {key: unit for key, unit in units.items() if unit and sheet.columns[key].kind in NUMERIC_KINDS}
    bracketed = {key for key, (position, _) in header.columns.items() if cells[position][:1] in ("[", "(")}
    named = set(numeric.values()) - set(DASHES)
    if not numeric or named & {"x", "1"} or (not named and set(cells) - {"", *DASHES}):
        return None
    if not all(is_known(unit) or (key in bracketed and not unit[0].isdigit()) for key, unit in numeric.items()):
        return None
    return header._replace(
        columns={k: (at, numeric[k] if numeric.get(k) in named else unit) for k, (at, unit) in header.columns.items()}
    )


def _score(cells: list[str], sheet: Sheet, names: Names) -> tuple[int, int, int]:
    """A name that ends in a colon is more likely a detail of the export, such as `Date:`."""
    found = {hit[0]: cell for cell in cells if cell and (hit := names.find(cell))}
    required = sum(sheet.columns[key].required for key in found)
    return required, sum(not cell.endswith(":") for cell in found.values()), _width(cells) if found else 0


def _width(cells: list[str]) -> int:
    return sum(any(character.isalpha() for character in cell) for cell in cells)
