"""The headers of another program that `columns` names, and the units that they state."""

import re
from collections.abc import Mapping

from reportgen.errors import InputError
from reportgen.problems import Place, Problem
from reportgen.rulebook.sheets import NUMERIC_KINDS, Sheet
from reportgen.workbook.formats.grids import Grid
from reportgen.workbook.names import folded, split_unit
from reportgen.workbook.tables.raw import Findings, Unreadable
from reportgen.workbook.values.header_units import unit_in
from reportgen.workbook.values.units import is_known, unit_of

Wanted = Mapping[str, tuple[str, str]]  # by column key: its header in the file, and its unit


def positions_of(cells: list[str], name: str) -> list[int]:
    """The positions of a name: as written, else in any case, else without its unit."""
    for form in (str.strip, folded, lambda text: folded(split_unit(text)[0])):
        if form(name) and (found := [at for at, cell in enumerate(cells) if form(cell) == form(name)]):
            return found if form in (str.strip, folded) or not split_unit(name)[1] else []
    return []


def parts_named(cells: list[str], name: str) -> tuple[list[list[int]], int] | None:
    """The positions of a name, or of both names in `Day + From` or `Nominal - Tol` with the sign between them."""
    if whole := positions_of(cells, name):
        return [whole], 1
    for sign in (*re.finditer(r" [+-] ", name), *re.finditer(r"\+", name)):
        if all(parts := [positions_of(cells, part) for part in (name[: sign.start()], name[sign.end() :])]):
            return parts, -1 if "-" in sign[0] else 1
    return None


def mapped_columns(
    grid: Grid, row: int, cells: list[str], sheet: Sheet, wanted: Wanted, findings: Findings
) -> tuple[dict[str, tuple[int, str]], dict[str, tuple[int, int]]]:
    """By key: position and unit; and position and sign of a second column."""
    columns, seconds, problems = {}, {}, []
    for key, (name, unit) in wanted.items():
        column, (parts, sign) = sheet.columns[key], parts_named(cells, name) or ([], 1)
        if not parts or (len(parts) > 1 and column.kind not in ("date", "month", "measure", "count")):
            found = list(filter(None, cells))
            problems.append(Problem("no_such_header", grid.place(row, 0), {"wanted": name, "found": found}))
            continue
        problems += [Problem("column_twice", grid.place(row, p[1]), {"column": name}) for p in parts if len(p) > 1]
        header, place = cells[parts[0][0]], grid.place(row, parts[0][0])
        try:
            if not unit and column.kind in NUMERIC_KINDS:
                unit = header_unit(header, key, sheet, place, findings)
        except InputError as doubt:
            problems += doubt.problems
        columns[key] = (parts[0][0], unit)
        if len(parts) > 1:
            both = [cells[part[0]] for part in parts]
            units = {unit_of(unit) for each in both if each.endswith(("]", ")")) and (unit := split_unit(each)[1])}
            if column.kind in NUMERIC_KINDS and len({each for each in units if any(map(str.isalpha, each.name))}) > 1:
                problems.append(Problem("unlike_units", place, {"found": both[0], "other": both[1]}))
            seconds[key] = (parts[1][0], sign)
    if problems:
        raise InputError(problems)
    return columns, seconds


def header_unit(header: str, key: str, sheet: Sheet, place: Place, findings: Findings) -> str:
    try:
        return unit_stated(header, sheet.columns[key].kind, place, findings)
    except Unreadable as doubt:
        raise InputError([Problem(doubt.code, place, {"found": header, "key": key, **doubt.details})]) from None


def unit_stated(header: str, kind: str, place: Place, findings: Findings) -> str:
    """Of another program's header: in the usual place after the name, or else anywhere in it."""
    written = split_unit(header)[1]
    is_loose = not header.rstrip(" *:").endswith(("]", ")", "}"))
    if written and (is_known(written) or (kind == "measure" and "=" not in written)) and not is_loose:
        return written
    if kind in ("time", "rate", "count") and (found := unit_in(header, kind)):
        return found
    # Another program's `loss_mdkk` is just a name, and the limits beside it are most likely in that unit too.
    if written and is_known(written) and not header.endswith(f"_{written}") and kind != "time":
        return written
    if written and kind == "time" and unit_of(written).dimension == "time" and not header.endswith(f"_{written}"):
        return written
    if not (found := unit_in(header, kind)) and written:
        findings.note("unit_ignored", place, unit=written)
    return found
