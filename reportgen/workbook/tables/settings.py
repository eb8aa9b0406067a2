"""The assessment sheet, which holds names and values and not a table."""

from reportgen.problems import Place
from reportgen.rulebook.sheets import Sheet
from reportgen.workbook.formats.cell_text import as_text
from reportgen.workbook.formats.grids import Grid
from reportgen.workbook.names import folded
from reportgen.workbook.newcomers import names_to_read
from reportgen.workbook.tables.headers import leading_rows
from reportgen.workbook.tables.layout import read_table
from reportgen.workbook.tables.raw import Cells, Findings, Table
from reportgen.workbook.values.number_formats import as_shown

VALUE_HEADERS = ("value", "values", "wert", "werte")


def read_settings(grid: Grid, sheet: Sheet, findings: Findings) -> Table:
    """The names may stand one below the other, or side by side with their values underneath."""
    names, rows = names_to_read(sheet, findings), leading_rows(grid)
    hits = [(row, at) for row, cells in rows.items() for at, cell in enumerate(cells) if cell and names.find(cell)]
    down, across = [at for _, at in hits], [row for row, _ in hits]
    left = max(down, key=down.count, default=min((_first(cells) for cells in rows.values()), default=0))
    if max(map(across.count, across), default=0) > max(down.count(left), 1):
        return read_table(grid, sheet, findings)
    right = _value_position(rows, left, [row for row, at in hits if at == left] or list(rows))
    columns = {}
    for row, cells in enumerate(grid.rows):
        name, place = as_text(cells[left]), grid.place(row, left)
        value = cells[right] if right < len(cells) else ""
        given = as_text(value) != "" and (folded(as_text(value)) not in VALUE_HEADERS or bool(names.find(name)))
        if not name or not (given or names.find(name)) or not (found := names.recognise(name, place, findings)):
            continue
        key, unit = found
        if key in columns and given and names.is_new(name):
            findings.note("aside_twice", place, found=name, column=sheet.columns[key].label)
        elif key in columns and given:
            findings.error("column_twice", place, column=sheet.columns[key].label)
        elif given:
            shown = as_shown([value], [row], right, sheet.columns[key].kind, grid)
            columns[key] = Cells(shown, [grid.place(row, right)], unit, place, name, names.is_new(name))
    if len(hits) == 1 and not columns:  # a single name, with its value underneath
        return read_table(grid, sheet, findings)
    return Table(sheet.key, Place(grid.file, grid.sheet), columns)


def _first(cells: list[str]) -> int:
    return next((at for at, cell in enumerate(cells) if cell), 0)


def _value_position(rows: dict[int, list[str]], left: int, named: list[int]) -> int:
    """The column headed `Value`, else the first one to the right that holds anything."""
    above = [cells for row, cells in rows.items() if row < min(named, default=0)]
    headed = [at for cells in above for at, cell in enumerate(cells) if at > left and folded(cell) in VALUE_HEADERS]
    filled = [at for row in named for at, cell in enumerate(rows[row]) if at > left and cell]
    return min(headed or filled, default=left + 1)
