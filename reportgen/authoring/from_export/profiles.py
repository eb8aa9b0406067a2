"""What each column of an export holds, by its first rows."""

import re
from datetime import date, time, timedelta
from typing import Any, Literal, NamedTuple

from reportgen.workbook.formats.cell_text import as_text
from reportgen.workbook.formats.grids import Grid
from reportgen.workbook.layouts.clock_columns import CLOCK
from reportgen.workbook.tables.headers import leading_rows
from reportgen.workbook.values.dates import is_date
from reportgen.workbook.values.header_units import WORDS
from reportgen.workbook.values.numbers import number_in
from reportgen.workbook.values.words import is_blank

DOTTED = re.compile(r"\b(?:(?:[^\W\d_]\. ?)+[^\W\d_]|n?iO)\b")  # an abbreviation such as n.i.O. is one word
NEGATION = re.compile(r"\b(?:nicht|not|non)[ _-]+[^\W\d_]+", re.IGNORECASE)  # and so is `not OK`

Content = Literal["date", "clock", "whole", "number", "text"]
SAMPLED = 60


class Profile(NamedTuple):
    header: str
    words: list[str]  # of the header, in lower case
    content: Content
    distinct: list[str]  # its values, in the order of their first rows
    filled: int
    has_clock: bool  # its dates have times of day


def header_row(grid: Grid) -> int | None:
    """The first of the rows with most words, if something follows it."""
    rows = leading_rows(grid)
    widths = {row: sum(bool(c) and _content(c) == "text" for c in cells) for row, cells in list(rows.items())[:-1]}
    filled = {row: sum(map(bool, rows[row])) for row in widths}
    # A header has no numbers, though a row of data may have more words.
    wordy = [row for row in widths if widths[row] == filled[row] and filled[row] * 2 > max(filled.values())]
    if len(wordy) > 1 and wordy[1] == wordy[0] + 1 and filled[wordy[1]] > filled[wordy[0]]:
        return wordy[1]  # the row above only groups the names
    return wordy[0] if wordy else max(filter(widths.get, widths), key=widths.__getitem__, default=None)


def profiles(grid: Grid, top: int) -> list[Profile]:
    """Of the columns that have a name of their own and hold something."""
    names = [" ".join(as_text(cell).replace(";", " ").split()) for cell in grid.rows[top]]
    found = []
    for at, name in enumerate(names):
        cells = [row[at] for row in grid.rows[top + 1 :] if not is_blank(row[at])] if name else []
        if cells and names.count(name) == 1:
            sample = cells[:: max(len(cells) // SAMPLED, 1)]
            contents = list(map(_content, sample))
            if "number" in contents:
                contents = ["number" if each == "whole" else each for each in contents]
            content = max(contents, key=contents.count)
            has_clock = any(":" in (text := as_text(cell)) and "00:00:00" not in text for cell in sample)
            plain = NEGATION.sub(_undotted, DOTTED.sub(_undotted, name))
            words = [word.casefold() for word in WORDS.findall(plain)]
            distinct = list(dict.fromkeys(map(as_text, dict.fromkeys(cells))))
            found.append(Profile(name, words, content, distinct, len(cells), has_clock))
    return found


def _content(cell: Any) -> Content:
    if isinstance(cell, time | timedelta) or (type(cell) is str and CLOCK.fullmatch(cell.strip())):
        return "clock"
    if isinstance(cell, date) or (
        type(cell) is str and not cell.strip().replace(",", "").isdecimal() and _is_day(cell)
    ):
        return "date"
    if (number := number_in(cell)) is None or (type(cell) is str and sum(map(str.isalpha, cell)) > 7):
        return "text"
    return "whole" if number.is_integer() else "number"


def _is_day(text: str) -> bool:
    """`2026.11` and `3.2024` are more likely numbers."""
    return is_date(text) and not text.replace(".", "", 1).isdecimal()


def _undotted(abbreviation: re.Match[str]) -> str:
    return "".join(filter(str.isalpha, abbreviation[0])).casefold()
