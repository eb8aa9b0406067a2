"""The words by which other programs name our columns: see cues.toml."""

import tomllib
from functools import cache
from pathlib import Path

from msgspec import Struct, convert

from reportgen.rulebook.sheets import Sheet


class SheetCues(Struct, frozen=True):
    needs: list[list[str]]
    may: list[str] = []
    id: str = ""  # its own cues, where each row is a subject
    counted: dict[str, str] = {}  # the number of different values of one column fills another
    weight: float = 1.0  # less for a sheet that should win only by columns of its own
    not_nought: list[str] = []  # a row with 0 in one of these may not be meant to count
    split: list[str] = []  # all and the bad ones; a column of the good ones stands in for either
    one_a_row: str = ""  # with this column, each row counts as one
    cumulative: list[str] = []  # these may be running totals
    doubt: str = ""  # words in rows that may not be meant to count


class Cues(Struct, frozen=True):
    columns: dict[str, str]
    sheets: dict[str, SheetCues]


@cache
def cues() -> Cues:
    return convert(tomllib.loads(Path(__file__).with_name("cues.toml").read_text("utf-8")), Cues)


def cues_of(sheet: Sheet) -> SheetCues:
    required = [key for key, column in sheet.columns.items() if column.required]
    return cues().sheets.get(sheet.key) or SheetCues([required] if required else [])


def has_cue(cue: str, words: list[str]) -> bool:
    bare = cue.strip("*")
    return any(
        word == bare
        or (cue[0] == cue[-1] == "*" and bare in word)
        or (cue[0] == "*" and word.endswith(bare))
        or (cue[-1] == "*" and word.startswith(bare))
        for word in words
    )
