"""Raw cells to typed values in base units, checked against the column's range."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from reportgen.problems import Place
from reportgen.rulebook.sheets import NUMERIC_KINDS, Column
from reportgen.workbook.assessment import Value
from reportgen.workbook.formats.cell_text import ERROR_TEXT, as_text
from reportgen.workbook.tables.raw import Cells, Fault, Findings, Stated, Sum, Typed, Unreadable
from reportgen.workbook.values.clean_columns import clean_values
from reportgen.workbook.values.dates import order_named, orders_shown, read_date, read_serial
from reportgen.workbook.values.numbers import (
    PLAIN,
    THOUSANDS,
    decimal_sign_of_counts,
    decimal_signs_shown,
    read_number,
    two_readings,
)
from reportgen.workbook.values.ranges import in_range
from reportgen.workbook.values.scales import Conventions
from reportgen.workbook.values.units import MINUTES_AND_SECONDS, unit_of
from reportgen.workbook.values.words import is_blank, read_flag, read_word

MOST_PROBLEMS = 1000  # of one column; a million more would tell nobody anything
SEARCHED_FOR_UNIT = 20


class ColumnReader:
    """Reads the cells of one column of one file; all of them together, its `peers`, settle what is ambiguous."""

    def __init__(self, column: Column, peers: Sequence[Cells], conventions: Conventions, findings: Findings) -> None:
        self.column, self._peers, self._conventions, self._findings = column, peers, conventions, findings
        self.siblings: Sequence[Cells] = ()  # the same column in the other files of a pattern
        self.neighbours: Sequence[Cells] = ()  # the columns of numbers in the same CSV file, which one program wrote
        self.unread: Sequence[list[Any]] = ()  # the other columns of that file
        self._sums: dict[Sum, Stated] = {}  # tolerances repeat

    def read(self, cells: Cells, own_units: Sequence[str] | None = None) -> tuple[list[Value], set[int]]:
        """The values, and the rows that were refused. `own_units` has the `unit` of each row's subject."""
        if (plain := clean_values(cells, self.column)) is not None:
            return plain, set()
        values: list[Value] = []
        refused: set[int] = set()
        blamed: set[Place] = set()  # one cell or header can stand for many rows
        known: dict[str, Value] = {}  # dates and words repeat, and are slow to read
        repeats = self.column.kind not in NUMERIC_KINDS
        for row, (raw, place) in enumerate(zip(cells.values, cells.places, strict=True)):
            if raw is None or (type(raw) is str and raw in known):
                values.append(raw and known[raw])
                continue
            try:
                values.append(self._value(raw, cells, own_units[row] if own_units else "", place))
                if repeats and raw and type(raw) is str:
                    known[raw] = values[-1]
            except Unreadable as error:
                values.append(None)
                in_header = cells.unit and error.details.get("unit") == cells.unit
                culprit = cells.header if in_header and cells.header else place
                if len(blamed) < MOST_PROBLEMS and culprit not in blamed:
                    self.refuse(error, cells.unit if in_header else raw, culprit)
                blamed.add(culprit)
                refused.add(row)
        if len(blamed) > MOST_PROBLEMS:
            self._findings.error(
                "many_refused", cells.places[max(refused)], column=self.column.label, count=len(refused)
            )
        return values, refused

    def first_unit(self, cells: Cells) -> str:
        """That of the header, or else of the first cells."""
        for raw in cells.values[:SEARCHED_FOR_UNIT] if self.column.kind in NUMERIC_KINDS and not cells.unit else ():
            with suppress(Unreadable):
                if raw is not None and type(raw) is not float and (unit := self.stated(raw, "").unit):
                    return unit if isinstance(raw, Stated) or str(raw).rstrip().endswith(unit) else ""
        return cells.unit

    def refuse(self, error: Unreadable, raw: Any, place: Place) -> None:
        code = "not_a_share" if error.code == "percent_without_sign" and "%" in as_text(raw) else error.code
        self._findings.error(code, place, column=self.column.label, found=as_text(raw), **error.details)

    def stated(self, raw: Any, header_unit: str) -> Stated:
        """A cell's own unit goes before that of its header."""
        if isinstance(raw, Fault):
            raise Unreadable(raw.code)
        if isinstance(raw, Sum):
            raw = self._sums.get(raw) or self._sums.setdefault(raw, self._added(raw))
        if isinstance(raw, time):
            raw = timedelta(hours=raw.hour, minutes=raw.minute, seconds=raw.second, microseconds=raw.microsecond)
        if isinstance(raw, timedelta):
            return Stated(Decimal(round(raw / timedelta(milliseconds=1))) / 1000, "s")
        if isinstance(raw, Typed) and self.column.kind == "count" and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", raw.text):
            raise two_readings(Decimal(raw.text))  # TOML's 120.000 is 120, but nobody writes a count like that
        if isinstance(raw, str):
            if ERROR_TEXT.fullmatch(raw.strip()):
                raise Unreadable("error_cell")
            if header_unit.casefold() in MINUTES_AND_SECONDS:
                raw = re.sub(r"^\s*(\d+):([0-5]\d)\s*$", r"\1 min \2 s", raw)
            if raw.count(":") == 1 and unit_of(header_unit).name in ("min", "s"):
                raise Unreadable("ambiguous_duration")
            raw = read_number(raw, lambda: self._mark)
        elif isinstance(raw, int | float) and not isinstance(raw, bool):
            raw = Stated(Decimal(repr(raw)))
        if not isinstance(raw, Stated):
            raise Unreadable("date_for_number" if isinstance(raw, date) else "not_a_number")
        return raw if raw.unit else Stated(raw.number, header_unit)

    def converted(self, stated: Stated, kind: str, own: str, place: Place) -> float:
        if not stated.unit:
            return float(stated.number)
        factor = self._conventions.factor(stated.unit, kind, own)
        target = self._conventions.target(kind, own)
        if factor != 1 and (target or factor > 1):
            self._findings.note_once(
                "converted", place, column=self.column.label, unit=stated.unit, wanted=target or "1"
            )
        return float(stated.number * factor.numerator / factor.denominator)

    def _added(self, cells: Sum) -> Stated:
        first, second = (self.stated(c.lstrip("± ") if type(c) is str else c, "") for c in (cells.first, cells.second))
        if first.unit or second.unit:
            raise Unreadable("not_a_number")
        return Stated(first.number + cells.sign * second.number)

    def _value(self, raw: Any, cells: Cells, own: str, place: Place) -> Value:
        column = self.column
        if isinstance(raw, str) and (not as_text(raw) or (is_blank(raw) and column.kind not in ("text", "mapping"))):
            return None
        if column.kind in NUMERIC_KINDS:
            if not cells.unit and (type(raw) is float or (type(raw) is str and PLAIN.fullmatch(raw))):
                return in_range(raw if type(raw) is float else float(str(raw).replace(",", ".")), column)
            return in_range(self.converted(self.stated(raw, cells.unit), column.kind, own, place), column)
        text = as_text(raw)
        if isinstance(raw, Fault) or ERROR_TEXT.fullmatch(text):
            raise Unreadable(raw.code if isinstance(raw, Fault) else "error_cell")
        if isinstance(raw, list) or (isinstance(raw, dict) and column.kind != "mapping"):
            raise Unreadable("not_single")
        if column.kind in ("date", "month"):
            if type(raw) is float and not raw.is_integer():  # 2026.10 has lost its zero, and would be January
                raise Unreadable(f"not_a_{column.kind}")
            return self._moment(raw if isinstance(raw, date) else text, place)
        if column.kind == "flag":
            return read_flag(text, column, cells.replaced)
        return read_word(text, column) if column.kind == "word" else text

    def _moment(self, raw: date | str, place: Place) -> str:
        if isinstance(raw, str) and (serial := read_serial(raw)):
            self._findings.note_once("serial_date", place, column=self.column.label)
            raw = serial
        moment = read_date(raw, lambda: self._day_first)
        needs_day = self.column.kind == "date" and self.column.level != "subject"  # a span may end with a month
        if moment is None or (needs_day and len(moment.iso) == len("2026-11")):
            raise Unreadable(f"not_a_{self.column.kind}")
        if moment.zoned:
            self._findings.note_once("zone_ignored", place, column=self.column.label)
        return moment.iso if self.column.kind == "date" else moment.iso[:7]

    @cached_property
    def _texts(self) -> set[str]:
        return _texts_in(cells.values for cells in self._peers)

    @cached_property
    def _mark(self) -> str | None:
        shown, declared = decimal_signs_shown(self._texts), self._conventions.decimal
        if declared:
            return declared if declared in shown or not shown else None
        shown = shown or decimal_signs_shown(_texts_in(cells.values for cells in self.neighbours))
        if not shown and self.column.kind == "count" and all(unit_of(c.unit).size == 1 for c in self._peers):
            return self._mark_of_counts()
        return shown.pop() if len(shown) == 1 else None

    def _mark_of_counts(self) -> str | None:
        if mark := decimal_sign_of_counts(self._texts, lambda: decimal_signs_shown(_texts_in(self.unread))):
            cells = (cell for cells in self._peers for cell in zip(cells.values, cells.places, strict=True))
            text, place = next((t, at) for raw, at in cells for t in _texts_in([[raw]]) if THOUSANDS.fullmatch(t))
            self._findings.note("thousands", place, column=self.column.label, found=text, large=text[:-4] + text[-3:])
        return mark

    @cached_property
    def _day_first(self) -> bool | None:
        """Those who write a decimal comma put the day first; those who write a point do either."""
        stated = {order for cells in self._peers if (order := order_named(cells.unit or cells.name)) is not None}
        alike = {raw for cells in self.siblings for raw in cells.values if isinstance(raw, str)}
        shown = (
            orders_shown(self._texts)
            or stated
            or orders_shown(alike)
            or ({True} if self._conventions.decimal == "," else set())
        )
        return shown.pop() if len(shown) == 1 else None


def _texts_in(columns: Iterable[list[Any]]) -> set[str]:
    parts = (
        part for raws in columns for raw in raws for part in ((raw.first, raw.second) if type(raw) is Sum else (raw,))
    )
    return {part.strip() for part in parts if isinstance(part, str)}
