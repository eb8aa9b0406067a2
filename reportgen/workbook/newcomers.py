"""The names that format 1 ignored. A stored workbook may use one in a meaning of its own, and must still open."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from reportgen.rulebook import Rulebook
from reportgen.rulebook.sheets import Column, Sheet
from reportgen.workbook.names import Names, folded
from reportgen.workbook.tables.raw import Findings


def column_names(sheet: Sheet) -> Names:
    """A sheet that is new as a whole has no newcomers, and a column of the user's rules is none."""
    released, shipped = _released(), Rulebook.open().sheets
    if sheet.key in shipped and sheet.key not in released["columns"]:
        return Names(sheet.columns)
    ours = shipped[sheet.key].columns if sheet.key in shipped else _common()
    old = f"{released['columns'].get(sheet.key, '')} {released['common'] * sheet.subjects}"
    return Names(sheet.columns, new=_written(sheet.columns, ours) - set(old.split()))


def names_to_read(sheet: Sheet, findings: Findings) -> Names:
    names = column_names(sheet)
    return names.without_new() if findings.reach == "all" else names


def sheet_names(sheets: Mapping[str, Sheet]) -> Names:
    return Names(sheets, "sheet", _written(sheets, Rulebook.open().sheets) - set(_released()["sheets"].split()))


def is_new_sheet(sheet: Sheet) -> bool:
    return bool(_written({sheet.key: sheet}, Rulebook.open().sheets)) and sheet.key not in _released()["columns"]


def _written(declared: Mapping[str, Column | Sheet], shipped: Mapping[str, Column | Sheet]) -> set[str]:
    """The names of what is declared as it is shipped."""
    return {
        folded(name)
        for key, item in shipped.items()
        if key in declared and declared[key].help == item.help
        for name in (key, item.label.en, item.label.de, *item.spellings)
    }


@cache
def _common() -> dict[str, Column]:
    first, *others = (sheet.columns for sheet in Rulebook.open().sheets.values() if sheet.subjects)
    return {key: column for key, column in first.items() if all(key in other for other in others)}


@cache
def _released() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("released_names.toml").read_text("utf-8"))
