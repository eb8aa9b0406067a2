"""Columns that have a newcomer's name but not its meaning. They are left aside, as format 1 did."""

import difflib
import re
from collections import Counter
from collections.abc import Collection, Mapping

from msgspec.structs import replace

from reportgen.problems import LANGUAGES, Problem
from reportgen.rulebook.sheets import NUMERIC_KINDS, Column, Sheet
from reportgen.workbook.assessment import SETTINGS_SHEET
from reportgen.workbook.exports.filters import FILTERS
from reportgen.workbook.formats.cell_text import as_text
from reportgen.workbook.layouts.clock_columns import clock_of
from reportgen.workbook.names import folded
from reportgen.workbook.older import aside
from reportgen.workbook.tables.ids import filled_down
from reportgen.workbook.tables.raw import Cells, Findings, Table
from reportgen.workbook.values.scales import Conventions
from reportgen.workbook.values.typed_cells import ColumnReader
from reportgen.workbook.values.words import is_blank

TRIED = 200
UNMISTAKABLE = ("where", "accept")
MAPPED = re.compile(r"[=<>≥≤≠]|\.[A-Za-z]{3,4}\b")
# These show that the cell is meant as we read it.
SLIPS = ("ambiguous_number", "ambiguous_date", "undeclared_unit", "plain_state")

Peers = dict[tuple[str, str], list[tuple[Table, Cells]]]  # by key and file


def without_foreign_columns(
    tables: list[Table], sheet: Sheet, conventions: Conventions, findings: Findings, empty_sheets: Collection[str] = ()
) -> list[Table]:
    """A newcomer is ours if half of its cells can be read, and then the others are errors like any."""
    peers: Peers = {}
    for table in tables:
        old = [key for key, cells in table.columns.items() if not cells.newcomer and key in sheet.columns]
        # Format 1 refused a table that has data only under new names, so there they are ours.
        was_whole = any(_is_data(sheet.columns[key]) for key in old) or not any(
            c.observed for c in sheet.columns.values()
        )
        for key, cells in table.columns.items():
            if cells.newcomer and cells.values and was_whole and not sheet.columns[key].required:
                peers.setdefault((key, cells.places[0].file), []).append((table, cells))
    unlinked = {link.by for link in sheet.links.values() if link.sheet in empty_sheets}
    misfits: dict[tuple[str, str], str | Problem | None] = {
        (key, file): "unlinked" if key in unlinked else _misfit(sheet.columns[key], found, conventions)
        for (key, file), found in peers.items()
    }
    # Who has written one limit as we ask has meant the other, too.
    sound = {(sheet.columns[key].kind, file) for (key, file), misfit in misfits.items() if not misfit}
    gone = {
        (key, file)
        for (key, file), misfit in misfits.items()
        if misfit and (sheet.columns[key].kind != "measure" or ("measure", file) not in sound)
    }
    kept = {origin: found for origin, found in peers.items() if origin not in gone}
    refused = _refused(kept, tables, sheet, findings)
    gone, misfits = gone | refused, misfits | dict.fromkeys(refused, "refused")
    for origin in sorted(gone):
        cells, misfit = peers[origin][0][1], misfits[origin]
        why, cause = ("unreadable", misfit) if isinstance(misfit, Problem) else (str(misfit), None)
        findings.notes.append(aside(why, cells.header or cells.places[0], cells.name, origin[0], sheet, cause))
    return [_without(table, gone) for table in tables] if gone else tables


def _refused(peers: Peers, tables: list[Table], sheet: Sheet, findings: Findings) -> set[tuple[str, str]]:
    """The newcomers of a sheet that was refused before: all or none, since one limit without the other misleads.

    A filter, or the empty headers of a blank workbook, show that the sheet was written for today's names.
    """
    if not findings.refused or is_from_blank(tables, sheet):
        return set()
    for (key, _), found in peers.items():
        if any((t.pulled and key in FILTERS) or (findings.reach == "labels" and c.name == key) for t, c in found):
            return set()

    def is_refused(cells: Cells) -> bool:
        return cells.header in findings.refused or not findings.refused.isdisjoint(cells.places)

    if sheet.key == SETTINGS_SHEET:  # its entries do not depend on each other
        return {origin for origin, found in peers.items() if any(is_refused(cells) for _, cells in found)}
    return set(peers) if any(is_refused(cells) for table in tables for cells in table.columns.values()) else set()


def is_from_blank(tables: list[Table], sheet: Sheet) -> bool:
    """Nobody gave an empty column of their own one of these labels."""
    labels = {sheet.columns[key].label[each] for key in UNMISTAKABLE if key in sheet.columns for each in LANGUAGES}
    return any(each.name in labels and not any(each.values) for table in tables for each in table.originals)


def _is_data(column: Column) -> bool:
    return not (column.descriptive or column.groups)


def _without(table: Table, origins: Collection[tuple[str, str]]) -> Table:
    gone = {k for k, c in table.columns.items() if c.newcomer and c.values and (k, c.places[0].file) in origins}
    originals = tuple(replace(each, key="") if each.key in gone else each for each in table.originals)
    return replace(table, columns={k: c for k, c in table.columns.items() if k not in gone}, originals=originals)


def _misfit(column: Column, found: list[tuple[Table, Cells]], conventions: Conventions) -> str | Problem | None:
    if any(key in table.columns for table, _ in found for key in column.implied_by if column.tally):
        return "needless"
    if column.kind == "mapping":  # pairs, conditions, or the names of files
        texts = [as_text(raw) for _, cells in found for raw in cells.values[:TRIED] if not is_blank(raw)]
        return "plain" if texts and not any(map(MAPPED.search, texts)) else None
    if cause := why_unreadable(column, [cells for _, cells in found], conventions):
        return cause
    if column.groups and any(is_blank(raw) for _, cells in found for raw in cells.values):
        return "patchy"
    if column.level != "subject" or not any(t.length > 1 for t, _ in found):
        return None
    by_subject: dict[str, Counter[str]] = {}
    for table, cells in found:
        ids = filled_down(table.columns["id"].values) if "id" in table.columns else map(str, range(table.length))
        for subject, raw in zip(ids, cells.values, strict=True):
            by_subject.setdefault(subject, Counter()).update([] if is_blank(raw) else [as_text(raw)])
    usual = [(max(seen.values()), seen.total()) for seen in by_subject.values() if len(seen) > 1]
    is_typo = column.kind in NUMERIC_KINDS and all(total - most == 1 < most for most, total in usual)
    return "varying" if usual and not is_typo else None


def why_unreadable(column: Column, peers: list[Cells], conventions: Conventions) -> Problem | None:
    """The first refusal, if most cells are refused."""
    filled = [(raw, place, c) for c in peers for raw, place in zip(c.values[:TRIED], c.places, strict=False)]
    filled = [each for each in filled if not is_blank(each[0])][:TRIED]
    trial = Findings()
    reader = ColumnReader(column, peers, replace(conventions), trial)
    refused = 0
    for raw, place, cells in filled:
        if reader.read(replace(cells, values=[raw], places=[place]))[1]:
            refused += not (_is_slip(trial.problems[-1], column) or (column.follows and clock_of(raw)))
    return trial.problems[0] if refused * 2 > len(filled) else None


def _is_slip(problem: Problem, column: Column) -> bool:
    choices: Mapping[str, object] = column.choices
    words = [*choices, *(folded(label[language]) for label in column.choices.values() for language in ("en", "de"))]
    is_near = difflib.get_close_matches(folded(str(problem.details.get("found"))), words, cutoff=0.75)
    return problem.code in SLIPS or bool(is_near)
