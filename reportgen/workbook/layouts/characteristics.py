"""An inspection sheet, which has one column for each characteristic, as the rows of one subject each."""

import re
from itertools import pairwise
from typing import Any

from reportgen.problems import Place
from reportgen.rulebook.sheets import Characteristics, Sheet
from reportgen.workbook.formats.cell_text import as_text
from reportgen.workbook.formats.grids import Grid
from reportgen.workbook.layouts.footnotes import footnotes
from reportgen.workbook.layouts.labelled_rows import Labelled, labelled_rows
from reportgen.workbook.layouts.labels import label_of
from reportgen.workbook.layouts.specifications import limits_of, rows_above, specification
from reportgen.workbook.layouts.totals import LABEL
from reportgen.workbook.names import Names, folded, split_unit
from reportgen.workbook.tables.headers import Header, leading_rows
from reportgen.workbook.tables.raw import Cells, Findings, Original, Table, row_ranges
from reportgen.workbook.values.dates import is_date
from reportgen.workbook.values.numbers import number_in

NUMBERING = re.compile(
    r"(?:lfd|serien?|serial|teile?|part|piece|sample|probe|stichprobe|muster|los|lot|batch|charge|auftrags?|order"
    r"|nest|cavity|schicht|shift|index|row|zeile|pos)?(?:nr|no|nummer|number|id)?"
)
DASHED = re.compile(r"\d+[-/]")  # 2026-01-05 and 01/2026 can pass for numbers
READING = re.compile(r"(x|m|messung|messwert|wert|value|reading|measurement|obs|observation|sample|probe|teil|)\d+")


def read_characteristics(grid: Grid, sheet: Sheet, findings: Findings) -> Table | None:
    """None unless the grid is one: no column has a name for values, and some without a known name hold numbers."""
    declared, names, rows = sheet.characteristics, Names(sheet.columns), leading_rows(grid)
    if not declared or (top := _header_row(rows)) is None:
        return None
    headers = rows[top]
    known = {at: hit[0] for at, name in enumerate(headers) if name and (hit := names.find(name))}
    is_misspelt = any(names.near(name) for at, name in enumerate(headers) if name and at not in known)
    if {declared.values, "file"} & {hit[0] for row in rows.values() for c in row if c and (hit := names.find(c))}:
        return None
    body = [row for row in range(top + 1, len(grid.rows)) if any(map(as_text, grid.rows[row]))]
    measured = [
        at for at, name in enumerate(headers) if name and at not in known and _is_measured(grid, body, at, name)
    ]
    if not measured or (is_misspelt and len(measured) == 1):
        return None
    remarks = footnotes(grid, Header(top, headers, {}), body, sheet, findings)
    body = [row for row in body if row not in remarks]
    labelled = labelled_rows(grid, body, measured, known)
    labelled += _units_row(grid, body, measured)
    aside = {each.row for each in labelled} | {row for row, at in grid.markup.sums if at in measured and row > top}
    aside |= {row for row in body if any(LABEL.fullmatch(as_text(cell)) for cell in grid.rows[row][: measured[0]])}
    data = [row for row in body if row not in aside]
    spec = specification([*rows_above(grid, top, measured[0]), *labelled], grid, data, measured)
    limits = {at: limits_of(grid, spec, at, declared, findings) for at in measured}
    if any(limits.values()):  # what has no specification, such as the room's temperature, is no characteristic
        measured = [at for at in measured if limits[at] or ("nominal" in spec and grid.rows[spec["nominal"]][at] != "")]
    elif any(not sheet.columns[key].descriptive and sheet.columns[key].level == "subject" for key in known.values()):
        return None
    if aside:
        findings.note(
            "labelled_rows", grid.place(min(aside), 0), count=len(aside), rows=row_ranges(r + 1 for r in aside)
        )
    beside = {at: key for at, key in known.items() if sheet.columns[key].level == "row"}
    for at, name in enumerate(headers):
        if name and at not in measured and at not in beside and known.get(at) != "id":
            findings.note("unknown_column", grid.place(top, at), found=name)
    stems = {match and match[1] for match in (READING.fullmatch(folded(headers[at])) for at in measured)}
    are_readings = bool(declared.subgroup) and len(measured) > 1 and len(stems) == 1 and None not in stems
    are_readings &= len({repr([c.values for c in limits[at].values()]) for at in measured if limits[at]}) < 2
    code = "readings_across" if are_readings else "characteristics_across"
    findings.note(code, grid.place(top, measured[0]), count=len(measured), found=[headers[at] for at in measured])
    cells = [(row, at) for row in data for at in measured] if are_readings else [(r, a) for a in measured for r in data]
    cells = [(row, at) for row, at in cells if as_text(grid.rows[row][at])]
    columns = _columns(grid, top, cells, declared, spec, limits, are_readings)
    for at, key in beside.items():
        values = [grid.rows[row][at] if grid.rows[row][at] != "" else None for row, _ in cells]
        places = [grid.place(row, at) for row, _ in cells]
        columns[key] = Cells(values, places, header=grid.place(top, at), name=headers[at], newcomer=True)
    if owner := next(([at] for at, key in known.items() if key == "id"), None):
        columns["id"] = _with_owners(columns.get("id"), grid, [row for row, _ in cells], owner[0])
    originals = tuple(
        Original(name, grid.place(top, at), [grid.rows[row][at] for row, _ in cells], beside.get(at, ""))
        for at, name in enumerate(headers)
        if name and at not in measured
    )
    return Table(sheet.key, grid.place(top, measured[0]), columns, originals=originals)


def _columns(
    grid: Grid, top: int, cells: list[tuple[int, int]], declared: Characteristics, spec: dict[str, int],
    limits: dict[int, dict[str, Cells]], are_readings: bool,
) -> dict[str, Cells]:  # fmt: skip
    def by_column(value: dict[int, Any], place: dict[int, Place]) -> Cells:
        return Cells([value.get(at) for _, at in cells], [place.get(at) or heads[at] for _, at in cells])

    heads = {at: grid.place(top, at) for at in limits}
    split = {at: _name_and_unit(as_text(grid.rows[top][at])) for at in limits}
    units = {
        at: (as_text(grid.rows[spec["unit"]][at]).strip("[]()-– ") if "unit" in spec else "") or split[at][1]
        for at in limits
    }
    places = [grid.place(row, at) for row, at in cells]
    columns = {declared.values: Cells([grid.rows[row][at] for row, at in cells], places)}
    if are_readings:
        numbers = {row: str(number) for number, row in enumerate(dict.fromkeys(row for row, _ in cells), 1)}
        columns[declared.subgroup] = Cells([numbers[row] for row, _ in cells], places)
    else:
        stems = [name for name, _ in split.values()]
        ids = {
            at: name if stems.count(name) == 1 else f"{name} ({heads[at].column})" for at, (name, _) in split.items()
        }
        columns["id"] = by_column(ids, heads)
    if any(units.values()):
        columns["unit"] = by_column({at: unit for at, unit in units.items() if unit}, heads)
    for key in dict.fromkeys(key for each in limits.values() for key in each):
        given = {at: each[key] for at, each in limits.items() if key in each}
        columns[key] = by_column({a: c.values[0] for a, c in given.items()}, {a: c.places[0] for a, c in given.items()})
    return columns


def _with_owners(ids: Cells | None, grid: Grid, rows: list[int], position: int) -> Cells:
    """The same characteristic of two products is two subjects. Ids that never repeat only number the parts."""
    owners = [as_text(grid.rows[row][position]) for row in rows]
    is_telling = 1 < len(set(owners)) <= len(set(rows)) / 2
    names = ids.values if ids else [""] * len(rows)
    values = [f"{owner * is_telling} {name}".strip() or None for owner, name in zip(owners, names, strict=True)]
    return Cells(values, ids.places if ids else [grid.place(row, position) for row in rows])


def _units_row(grid: Grid, body: list[int], measured: list[int]) -> list[Labelled]:
    """Below the header it needs no label."""
    cells = [as_text(grid.rows[body[0]][at]) for at in measured] if len(body) > 1 else []
    is_units = any(cells) and all(len(cell) < 12 and not any(map(str.isdecimal, cell)) for cell in cells)
    is_bare = is_units and not any(map(as_text, grid.rows[body[0]][: measured[0]]))
    return [Labelled(body[0], 0, "unit")] * is_bare if body else []


def _name_and_unit(header: str) -> tuple[str, str]:
    """Only brackets hold a unit here: `Bore d` is not measured in days."""
    return split_unit(header) if header.endswith(("]", ")")) else (" ".join(header.split()), "")


def _header_row(rows: dict[int, list[str]]) -> int | None:
    """The widest row of words that has no label of a limit, and numbers further down."""

    def words(cells: list[str]) -> int:
        first = next(filter(None, cells), "")
        is_header = not label_of(first) or folded(first) in ("n", "r", "s")
        return is_header * sum(bool(cell) and number_in(cell) is None and not is_date(cell) for cell in cells)

    last = max((row for row, cells in rows.items() if any(number_in(cell) is not None for cell in cells)), default=0)
    return max((row for row in rows if row < last and words(rows[row])), key=lambda r: words(rows[r]), default=None)


def _is_measured(grid: Grid, body: list[int], position: int, name: str) -> bool:
    cells = [cell for row in body[:200] if as_text(cell := grid.rows[row][position])]
    numbers = [number for cell in cells if (number := number_in(cell)) is not None]
    counts_up = len(numbers) > 2 and all(b - a == 1 for a, b in pairwise(numbers))
    is_clock = any(type(cell) is str and ":" in cell and cell[0].isdigit() for cell in cells)
    is_dated = any(type(cell) is str and DASHED.match(cell) and is_date(cell) for cell in cells)
    return len(numbers) * 2 > len(cells) and not (
        counts_up or is_clock or is_dated or NUMBERING.fullmatch(folded(name))
    )
