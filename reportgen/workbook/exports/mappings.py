"""`columns` and `replace`: a TOML table, or in Excel `a=b; c=d`."""

import re
import tomllib
from contextlib import suppress
from typing import Any

from msgspec.structs import replace

from reportgen.errors import InputError
from reportgen.problems import Problem
from reportgen.rulebook.sheets import NUMERIC_KINDS, Column, Sheet
from reportgen.workbook.exports.mapped_headers import Wanted
from reportgen.workbook.formats.cell_text import as_text
from reportgen.workbook.names import Names
from reportgen.workbook.tables.raw import Cells, Findings, Table, Typed, Unreadable
from reportgen.workbook.values.dates import is_date
from reportgen.workbook.values.numbers import number_in
from reportgen.workbook.values.words import read_flag, read_word

OPEN = "?"  # what `new --from` writes for a word or column that it cannot tell, and after a key that it only guesses


def as_table(written: Any) -> Any:
    """A cell may hold a TOML table too, as messages show it."""
    if isinstance(written, str) and (table := re.fullmatch(r"\s*(?:\w+\s*=\s*)?(\{.*\})\s*", written)):
        with suppress(ValueError, RecursionError):
            return tomllib.loads(f"table = {table[1]}", parse_float=Typed)["table"]
    return written


def parts_of(written: Any) -> list[str]:
    return [part.strip() for part in as_text(written).replace("\n", ";").split(";") if part.strip()]


def wanted_columns(cells: Cells | None, sheet: Sheet, findings: Findings) -> Wanted | None:
    if cells is None:
        return None
    written = as_table(cells.values[0])
    wanted = {}
    for name, header in (
        written.items() if isinstance(written, dict) else (p.partition("=")[::2] for p in parts_of(written))
    ):
        found = Names(sheet.columns).find(name.strip(' "'))
        if not found or not as_text(header) or found[0] in wanted:
            labels = [column.label for column in sheet.columns.values() if not column.rare]
            raise InputError([Problem("bad_mapping", cells.places[0], {"found": name.strip(), "known": labels})])
        details = {"sheet": sheet.label, "column": sheet.columns[found[0]].label, "key": found[0]}
        if _plain(header) == OPEN:
            raise InputError([Problem("open_column", cells.places[0], details)])
        if f" {OPEN}" in name:
            findings.note("unconfirmed", cells.places[0], found=_plain(header), **details)
        wanted[found[0]] = (as_text(header).strip('"'), found[1])
    return wanted


def replacements(cells: Cells | None) -> dict[str, str]:
    """By the file's word, in lower case."""
    written = as_table(cells.values[0]) if cells else {}
    if not isinstance(written, dict):
        if cells and cells.newcomer and "=" not in as_text(written):  # an older column, which is then left aside
            return {}
        parts = parts_of(written)
        written = dict(part.split("=", 1) for part in parts) if all("=" in part for part in parts) else {"": []}
    if cells and any(isinstance(word, dict | list) for word in written.values()):
        raise InputError([Problem("bad_replacement", cells.places[0], {"found": as_text(cells.values[0])})])
    if cells and (unanswered := [old for old, new in written.items() if _plain(new) == OPEN]):
        raise InputError([Problem("open_word", cells.places[0], {"words": unanswered})])
    return {_plain(old).casefold(): _plain(new) for old, new in written.items()}


def with_replacements(table: Table, words: dict[str, str], sheet: Sheet, findings: Findings) -> Table:
    """A word goes only into the columns that can hold it, so `C = "no"` leaves the rack C alone."""
    if not words:
        return table
    columns, originals = dict(table.columns), list(table.originals)
    declared = {key: sheet.columns[key] for key in columns}
    flags = [column for column in sheet.columns.values() if column.states or column in declared.values()]
    for key, cells in table.columns.items():
        fitting = {old: new for old, new in words.items() if _belongs(old, new, declared[key], flags)}
        if values := _replaced(cells.values, fitting, cells.name, cells.header or table.place, findings):
            columns[key] = replace(cells, values=[value if value != "" else None for value in values], replaced=True)
    for at, each in enumerate(originals):  # one of them may yet be taken for the states
        stated = {old: new for old, new in words.items() if old}
        if not each.key and (values := _replaced(each.values, stated, each.name, each.header, Findings())):
            originals[at] = replace(each, values=values, replaced=True)
    return replace(table, columns=columns, originals=tuple(originals))


def _plain(word: Any) -> str:
    return as_text(word).strip('"“”„')


def _replaced(values: list[Any], words: dict[str, str], name: str, place: Any, findings: Findings) -> list[Any]:
    """Empty if no cell changes."""
    texts = ["" if raw is None else as_text(raw).casefold() for raw in values] if words else []
    if not (used := words.keys() & set(texts)):
        return []
    pairs = [f"{old or '∅'} → {words[old] or '∅'}".replace("∅", '""') for old in sorted(used)]
    findings.note("replaced", place, found=name, count=sum(text in used for text in texts), words=pairs)
    return [words.get(text, raw) for text, raw in zip(texts, values, strict=True)]


def _belongs(old: str, new: str, column: Column, others: list[Column]) -> bool:
    if not new:
        return True
    if column.kind == "text":
        return not any(_holds(other, new) for other in others)
    turns_a_flag = number_in(old) is not None and any(o.kind == "flag" and _holds(o, new) for o in others)
    return _holds(column, new) and (column.kind == "flag" or not turns_a_flag or old not in ("0", "1", "2"))


def _holds(column: Column, word: str) -> bool:
    if column.kind in NUMERIC_KINDS:
        return number_in(word) is not None
    if column.kind in ("flag", "word"):
        with suppress(Unreadable):
            return (read_flag(word, column) if column.kind == "flag" else read_word(word, column)) is not None
    return column.kind in ("date", "month") and is_date(word)
