"""The rows that a workbook's `file` cells pull in from other files."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby

from msgspec import Struct
from msgspec.structs import replace

from reportgen.errors import InputError
from reportgen.problems import Problem
from reportgen.rulebook.sheets import Sheet
from reportgen.workbook.exports.coverage import covered_months
from reportgen.workbook.exports.filters import FILTERS, Filter
from reportgen.workbook.exports.mapped_headers import Wanted
from reportgen.workbook.exports.mappings import replacements, wanted_columns, with_replacements
from reportgen.workbook.exports.own_rows import numbers_its_rows, report_unread_ids, rows_of, with_stated_ids
from reportgen.workbook.formats.books import Book, open_book
from reportgen.workbook.formats.cell_text import as_text
from reportgen.workbook.formats.grids import Grid
from reportgen.workbook.names import Names, folded, split_unit
from reportgen.workbook.sources import WILDCARD, Folder
from reportgen.workbook.tables.ids import texts_of
from reportgen.workbook.tables.layout import read_rows, without_blank_rows
from reportgen.workbook.tables.raw import Cells, Fault, Findings, Table
from reportgen.workbook.tables.recognition import columns_found
from reportgen.workbook.values.scales import Conventions

FILE_COLUMNS = ("file", "file_sheet", "columns", *FILTERS)
CONDITION = re.compile("[=<>]")
DESCRIPTIONS = ("id", "name", "note")


class Puller(Struct, frozen=True):
    sheet: Sheet
    folder: Folder
    conventions: Conventions
    findings: Findings

    def with_files(self, table: Table) -> Iterator[Table]:
        """The table in parts, with each row that names a `file` replaced by its rows; the other cells repeat."""
        raws = table.columns["file"].values if "file" in table.columns else []
        names = ["" if raw is None or isinstance(raw, Fault) else as_text(raw) for raw in raws]
        if not any(names):
            yield self._without_file(table)
            return
        for named, rows in groupby(range(table.length), lambda row: bool(names[row])):
            if not named:
                yield self._without_file(table.take(list(rows)))
                continue
            for row in rows:
                yield from self._pulled(names[row], table.take([row]))

    def _without_file(self, table: Table) -> Table:
        for cells in (table.columns[key] for key in FILTERS if key in table.columns):
            if filled := [place for raw, place in zip(cells.values, cells.places, strict=True) if raw is not None]:
                written = as_text(next(raw for raw in cells.values if raw is not None))
                report = self.findings.error if CONDITION.search(written) else self.findings.note_once
                report("needs_file", filled[0], found=cells.name)  # else it is an older column, such as a place
        return replace(table, columns={k: c for k, c in table.columns.items() if k not in FILTERS})

    def _pulled(self, pattern: str, row: Table) -> Iterator[Table]:
        own = {key: cells for key, cells in row.columns.items() if cells.values[0] not in (None, "")}
        known = len(self.findings.problems)
        own["file"] = replace(own["file"], values=[self.folder.shown(pattern)])
        try:
            tables = self._tables(pattern, own)
        except InputError as error:
            self.findings.problems += error.problems
            tables = []
        self._refuse_unread_filters(row, tables)
        for table in tables:
            joined = _joined(table, own, self.sheet, self.findings)
            yield joined if joined.length else replace(row, columns=own)
        if len(self.findings.problems) > known:  # keeps the subject known, so that no further problems follow
            yield replace(row, columns=own, faulty=True)

    def _refuse_unread_filters(self, row: Table, tables: list[Table]) -> None:
        """To pass over `wher` would count other rows than are meant; `replaced = "seal"` is no filter.

        Nor is `where = "Hall 1"`, unless just some rows of the file have that word.
        """
        filters = Names({key: self.sheet.columns[key] for key in FILTERS})
        for each in row.originals:
            if each.key or not (text := as_text(each.values[0])) or not (meant := filters.near(each.name)):
                continue
            columns = ({cell.casefold() for cell in texts_of(c.values)} for table in tables for c in table.originals)
            if CONDITION.search(text) or (filters.find(each.name) and any({text.casefold()} < c for c in columns)):
                self.findings.error("misspelt_column", each.header, found=each.name, suggestion=meant)

    def _tables(self, pattern: str, own: dict[str, Cells]) -> list[Table]:
        """The files' rows that count. Tells `own` the months that they cover."""
        sheet, findings, place = self.sheet, self.findings, own["file"].places[0]
        wanted, words = wanted_columns(own.get("columns"), sheet, findings), replacements(own.get("replace"))
        chosen = Filter(own["where"], sheet, self.conventions, findings) if "where" in own else None
        is_pattern, files, tables = bool(WILDCARD.search(pattern)), {}, []
        for name in self.folder.matches(pattern, place):
            try:
                content, shown = self.folder.read(name, place), self.folder.shown(name)
                table = Table(sheet.key, place, {})
                if content or not (is_pattern and sheet.covered_months):  # else its month is missing
                    grid = _chosen(open_book(content, shown, name_test(sheet, wanted)), own, sheet, wanted)
                    table = read_rows(grid, sheet, findings, wanted)
                if not table.length:
                    findings.note("no_rows", place, found=shown)
                files[shown] = table
                table = _with_block_ids(table, findings) if chosen else table
                table = with_replacements(chosen(table) if chosen else table, words, sheet, findings)
                tables.append(without_blank_rows(table, findings))
            except InputError as error:
                findings.problems += error.problems
        if chosen:
            chosen.report_unseen()
        is_asked = is_pattern and sheet.covered_months and sheet.covered_months not in own
        if is_asked and (months := covered_months(files, sheet, self.conventions)):
            own[sheet.covered_months] = Cells([months], [place])
        if "id" in own:
            report_unread_ids(tables, own["id"], sheet, chosen, findings)
        if "id" in own and numbers_its_rows(tables, own["id"]):
            return tables
        tables = [with_stated_ids(table, findings) for table in tables]
        return rows_of(tables, own["id"], findings) if "id" in own else tables


def _with_block_ids(table: Table, findings: Findings) -> Table:
    """Before a filter takes away the row that heads a block. A gap may yet be filtered out, and so waits."""
    trial = Findings()
    filled = with_stated_ids(table, trial)
    findings.notes += [] if trial.problems else trial.notes
    return table if trial.problems else filled


def name_test(sheet: Sheet, wanted: Wanted | None) -> Callable[[str], object]:
    headers = {folded(part) for name, _ in (wanted or {}).values() for part in (name, *re.split(r"\+| - ", name))}
    if headers:
        return lambda text: folded(text) in headers or folded(split_unit(text)[0]) in headers
    return Names(sheet.columns).find


def _chosen(book: Book, own: dict[str, Cells], sheet: Sheet, wanted: Wanted | None) -> Grid:
    if "" in book:
        return book[""]()
    if "file_sheet" in own:
        name = as_text(own["file_sheet"].values[0])
        if not (fitting := [name] if name in book else [title for title in book if folded(title) == folded(name)]):
            details = {"wanted": name, "found": list(book)}
            raise InputError([Problem("no_such_sheet", own["file_sheet"].places[0], details)])
    else:
        fitting = [title for title in book if Names({sheet.key: sheet}, "sheet").find(title)] or list(book)
    if len(fitting) > 1:
        counts = {title: columns_found(book[title](), name_test(sheet, wanted)) for title in fitting}
        counts = {title: min(count, len(wanted or sheet.columns)) for title, count in counts.items()}
        fitting = [title for title in fitting if counts[title] == max(counts.values())]
    if len(fitting) != 1:
        raise InputError([Problem("which_sheet", own["file"].places[0], {"found": fitting})])
    return book[fitting[0]]()


def _joined(table: Table, own: dict[str, Cells], sheet: Sheet, findings: Findings) -> Table:
    """The file's table together with the cells of the row that names it."""
    columns, passed = dict(table.columns), set()
    for key, cells in table.columns.items():
        varies = key == "name" and "id" in own and len(set(cells.values) - {None}) > 1
        if key in FILE_COLUMNS or varies or (key in own and (key in DESCRIPTIONS or cells.newcomer)):
            passed.add(key)
            stated = {text.casefold() for text in texts_of(own[key].values)} if key in own else set()
            if {text.casefold() for text in texts_of(columns.pop(key).values)} - {"", *stated}:
                findings.note("column_passed_over", cells.header or table.place, column=sheet.columns[key].label)
        elif key in own:
            del columns[key]
            findings.error("given_twice", own[key].places[0], column=sheet.columns[key].label, there=cells.header)
    length = table.length if columns else 0
    repeated = {key: replace(c, values=c.values * length, places=c.places * length) for key, c in own.items()}
    originals = tuple(replace(each, key="") if each.key in passed else each for each in table.originals)
    columns |= {key: cells for key, cells in repeated.items() if key not in columns}
    return replace(table, columns=columns, originals=originals, pulled=True)
