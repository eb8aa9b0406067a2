"""The checked input, as plain data."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from msgspec import Struct

from reportgen.problems import Place, Problem

SETTINGS_SHEET, REQUIREMENTS_SHEET = "assessment", "requirements"
HOURS = {"ms": 1 / 3_600_000, "s": 1 / 3600, "min": 1 / 60, "h": 1.0, "d": 24.0, "week": 168.0, "a": 8760.0}
# The notes that decide what the figures mean: on input that looks like ours but was not read, and on guesses.
UNREAD = ("aside_refused", "aside_unreadable", "aside_varying", "aside_patchy")
GUESSED = ("sheet_by_a_date", "unconfirmed")

Value = float | bool | str | None  # a date is `2026-11-30` or `2026-11-30T14:05:00`, a month `2026-11`


class Field(Struct, frozen=True):
    """One column of one subject: a value for each row, or a single one if the column describes the whole subject."""

    values: list[Value]
    places: list[Place]
    kinds: tuple[str, ...] = ()  # for a limit that was written with a unit: the kinds of quantity that it fits
    unit: str = ""  # as the header, or else the first cell, wrote it
    header: str = ""  # the column's name as the user or their file wrote it


class Subject(Struct, frozen=True):
    sheet: str
    id: str
    place: Place
    rows: int
    fields: dict[str, Field]  # only the columns that hold something
    faulty: bool = False  # a problem has been reported for it, so it is not evaluated
    last_month: str = ""  # of rows that hold no data; it can still be the reporting month

    def get(self, column: str) -> Any:
        return self.fields[column].values[0] if column in self.fields else None

    def place_of(self, column: str) -> Place:
        return self.fields[column].places[0] if column in self.fields else self.place


class Source(Struct, frozen=True):
    """A file that was read, named relative to the workbook's folder or to a permitted one."""

    name: str
    sha256: str


class Picture(Struct, frozen=True):
    """One of the author's, for the subject with this sheet and id, or for the assessment as a whole."""

    sheet: str
    id: str
    caption: str
    content: bytes


class Assessment(Struct, frozen=True):
    stem: str
    settings: Subject
    subjects: list[Subject]
    requirements: list[Subject]
    sources: list[Source]
    notes: list[Problem] = []  # what was skipped or assumed while reading
    problems: list[Problem] = []
    reader_language: str | None = None  # the language that the workbook names, or is labelled in
    folder: str = ""  # where the sources lie; never part of a report
    logo: bytes = b""
    changes: list[Problem] = []  # what sets this revision apart from the one that it replaces
    elsewhere: dict[str, str] = {}  # the paths of sources that the workbook names absolutely; never part of a report
    pictures: list[Picture] = []
    issued: str = ""  # the day of issue, where a run or a stored report sets it; it goes before the workbook's `date`
    # Given why it is refused, its readings without the names that format 1 ignored; None if it has no such names.
    as_format_1: Callable[[Sequence[Problem]], Iterable["Assessment"]] | None = None

    @property
    def paths(self) -> list[Path]:
        return [Path(self.folder) / self.elsewhere.get(source.name, source.name) for source in self.sources]
