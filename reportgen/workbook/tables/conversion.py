"""The tables of one sheet from raw cells to typed values."""

from typing import Any

from msgspec.structs import replace

from reportgen.rulebook.sheets import NUMERIC_KINDS, Column, Sheet
from reportgen.workbook.assessment import Value
from reportgen.workbook.exports.moments import on_the_same_clock, with_days
from reportgen.workbook.exports.noughts import nought_months, without_noughts
from reportgen.workbook.exports.states import with_opposites
from reportgen.workbook.tables.ids import report_look_alikes, texts_of
from reportgen.workbook.tables.raw import Cells, Findings, Table
from reportgen.workbook.values.scales import Conventions, in_own_unit
from reportgen.workbook.values.typed_cells import ColumnReader
from reportgen.workbook.values.units import measures_wear, unit_of
from reportgen.workbook.values.words import BLANKS, FLAGS, is_blank

Readers = dict[tuple[str, str, str], ColumnReader]


def typed_tables(
    tables: list[Table], sheet: Sheet, conventions: Conventions, findings: Findings
) -> tuple[list[Table], set[str]]:
    """The tables, each of which has an `id` in every row, and the ids of the subjects with a refused cell."""
    units = _own_units(tables)
    tables = [_with_header_unit(_without_needless_units(table, units), sheet, units) for table in tables]
    readers = readers_for(tables, sheet, conventions, findings)
    typed, faulty, kinds = [], set[str](), in_own_unit(sheet)
    for table in tables:
        ids, columns = texts_of(table.columns["id"].values), dict[str, Cells]()
        own = [units.get(subject, "") for subject in ids] if units else None
        table, noughts = without_noughts(table, sheet)
        # The assessment sheet has no ids.
        for key in sorted(filter(sheet.columns.__contains__, table.columns), key=lambda k: sheet.columns[k].follows):
            column, cells = sheet.columns[key], table.columns[key]
            reader, start = reader_of(readers, key, cells), table.columns.get(column.follows)
            cells = with_days(cells, start.values, columns[column.follows].values) if start else cells
            values, refused = reader.read(cells, own if column.kind in kinds else None)
            values = on_the_same_clock(values, cells.values, start.values) if start else values
            if column.kind == "flag" and _is_ticked(cells, column):
                values = _unticked(values, table, sheet)
            columns[key] = Cells(values, cells.places, reader.first_unit(cells), cells.header, cells.name)
            if column.kind == "text" and (key == "id" or column.level == "row"):
                report_look_alikes(columns[key], key, findings)
            if column.kind in ("time", "rate") and cells.foreign and not (own and all(own)):
                _note_assumed_unit(cells, key, conventions.target(column.kind, ""), findings)
            faulty.update(ids[row] for row in refused)
        faulty.update(ids if table.faulty else ())
        columns = with_opposites({key: columns[key] for key in table.columns if key in columns}, sheet, findings)
        columns |= _days(table, columns, sheet, conventions) | nought_months(columns, noughts, sheet)
        typed.append(replace(table, columns=columns | {"id": Cells(ids, table.columns["id"].places)}))
    return typed, faulty


def _note_assumed_unit(cells: Cells, key: str, unit: str, findings: Findings) -> None:
    first = next((raw for raw in cells.values if not is_blank(raw)), None)
    is_bare = isinstance(first, int | float) or (isinstance(first, str) and first.strip("0123456789.,eE+- ") == "")
    if is_bare and not cells.unit and cells.header:
        findings.note_once("unit_assumed", cells.header, found=cells.name, unit=unit, key=key)


def _without_needless_units(table: Table, units: dict[str, str]) -> Table:
    """A word in another program's header gives way to the unit that the user has named, such as `CPU hours`."""
    own = {units.get(subject, "") for subject in set(texts_of(table.columns["id"].values))} if units else set()
    if not own or any(unit_of(unit).dimension != "other" for unit in own):
        return table
    loose = {key: c for key, c in table.columns.items() if c.foreign and c.unit and not c.name.endswith(("]", ")"))}
    return table.having(**{key: replace(cells, unit="") for key, cells in loose.items()})


def _days(table: Table, columns: dict[str, Cells], sheet: Sheet, conventions: Conventions) -> dict[str, Cells]:
    """Rows of several days in a month are named by their day, unless they have names or are single parts."""
    key = next((k for k, column in sheet.columns.items() if column.days_of in columns and k not in columns), None)
    if key is None or any(sheet.columns[k].tally for k in columns):
        return {}
    source = sheet.columns[key].days_of
    cells, as_days = table.columns[source], replace(sheet.columns[source], kind="date")
    moments, refused = ColumnReader(as_days, [cells], conventions, Findings()).read(cells)
    days: list[Value] = [str(moment)[:10] if moment else None for moment in moments]
    return {key: Cells(days, cells.places)} if not refused and len(set(days)) > len(set(columns[source].values)) else {}


def readers_for(tables: list[Table], sheet: Sheet, conventions: Conventions, findings: Findings) -> Readers:
    peers: dict[tuple[str, str, str], list[Cells]] = {}
    for table in tables:
        for key, cells in table.columns.items():
            peers.setdefault(_origin(key, cells), []).append(cells)
    readers = {
        origin: ColumnReader(sheet.columns[origin[0]], cells, conventions, findings)
        for origin, cells in peers.items()
        if origin[0] in sheet.columns
    }
    numbers: dict[str, list[Cells]] = {}
    unread: dict[str, list[list[Any]]] = {}
    for original in (each for table in tables for each in table.originals if not each.key):
        unread.setdefault(original.header.file, []).append(original.values)
    for (key, file, page), reader in readers.items():
        if reader.column.kind in NUMERIC_KINDS and not page and peers[key, file, page][0].places[0].column:
            reader.neighbours = beside = numbers.setdefault(file, [])
            beside += peers[key, file, page]
            reader.unread = unread.get(file, ())
    siblings: dict[object, list[Cells]] = {}
    for table in (table for table in tables if table.pulled):
        for key, cells in table.columns.items():
            reader = reader_of(readers, key, cells)
            reader.siblings = alike = siblings.setdefault((table.columns["file"].values[0], key), [])
            alike.append(cells)
    return readers


def reader_of(readers: Readers, key: str, cells: Cells) -> ColumnReader:
    return readers[_origin(key, cells)]


def _origin(key: str, cells: Cells) -> tuple[str, str, str]:
    return key, cells.places[0].file, cells.places[0].sheet


def _is_ticked(cells: Cells, column: Column) -> bool:
    """Among nothing but crosses an empty cell says no; so does a dash among yeses, or a gap under `censored`."""
    texts = {text.casefold() for text in texts_of(cells.values)}
    only_yes = {FLAGS.get(text) for text in texts - BLANKS} == {True}
    has_dash = any(text and not text.strip("-–—") for text in texts)
    return texts - BLANKS in ({"x"}, {"✓"}, {"✔"}) or (only_yes and bool(has_dash or column.opposite_of))


def _unticked(values: list[Value], table: Table, sheet: Sheet) -> list[Value]:
    """A row that only describes the subject stays empty."""
    data = [c.values for key, c in table.columns.items() if sheet.columns[key].level == "row" and key != "id"]
    return [value or (False if any(d[row] is not None for d in data) else None) for row, value in enumerate(values)]


def _own_units(tables: list[Table]) -> dict[str, str]:
    return {
        subject: unit
        for table in tables
        if "unit" in table.columns
        for subject, unit in zip(*(texts_of(table.columns[key].values) for key in ("id", "unit")), strict=True)
        if unit
    }


def _with_header_unit(table: Table, sheet: Sheet, units: dict[str, str]) -> Table:
    """`Value [Ω]` or `Runtime [km]` gives its unit to the subjects that name none."""
    for key, cells in table.columns.items():
        kind = sheet.columns[key].kind if cells.unit and "unit" in sheet.columns else ""
        is_own = (
            unit_of(cells.unit) != unit_of("") if kind == "measure" else measures_wear(cells.unit.rpartition(" ")[2])
        )
        if is_own and kind in in_own_unit(sheet):
            ids = texts_of(table.columns["id"].values)
            units |= {
                i: cells.unit for i, raw in zip(ids, cells.values, strict=True) if raw is not None and i not in units
            }
            if "unit" not in table.columns:
                return table.having(unit=Cells([units.get(i) for i in ids], [cells.header or table.place] * len(ids)))
            given = table.columns["unit"]
            values = [raw or units.get(i) for i, raw in zip(ids, given.values, strict=True)]
            return table.having(unit=replace(given, values=values))
    return table
