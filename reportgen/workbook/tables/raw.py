"""Raw cells under known column keys: what every file format is read into."""

from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any, Literal

from msgspec import Struct
from msgspec.structs import replace

from reportgen.language.wording import MOST_LISTED
from reportgen.problems import Place, Problem

# Which of the names that format 1 ignored a second reading gives up: on the refused sheets, unless a column there is
# named by its key (`labels`); on the refused sheets; or everywhere.
Reach = Literal["labels", "sheets", "all"]


class Cells(Struct, frozen=True):
    values: list[Any]  # None where a cell is empty
    places: list[Place]
    unit: str = ""  # as the header names it
    header: Place | None = None
    name: str = ""  # the header as it is written
    newcomer: bool = False  # format 1 ignored that name
    foreign: bool = False  # the name is another program's, so its unit is a finding, or an assumption
    replaced: bool = False  # `replace` has put the user's words into it

    def take(self, rows: Sequence[int]) -> "Cells":
        return replace(self, values=[self.values[row] for row in rows], places=[self.places[row] for row in rows])


class Original(Struct, frozen=True):
    """A column as the file has it, with "" in an empty cell."""

    name: str
    header: Place
    values: list[Any]
    key: str = ""  # the column that it is read as, if any
    replaced: bool = False


class Table(Struct, frozen=True):
    """Columns of equal length. A worksheet is one table; in TOML each `[[entry]]` is one."""

    sheet: str
    place: Place
    columns: dict[str, Cells]
    pulled: bool = False  # its rows come from a file that the workbook names
    originals: tuple[Original, ...] = ()  # for filters, unread states, and telling look-alike rows apart
    mapped: bool = False  # the user has picked its columns
    faulty: bool = False  # a problem has been reported that leaves its subjects incomplete

    @property
    def length(self) -> int:
        return len(next(iter(self.columns.values())).values) if self.columns else 0

    def take(self, rows: Sequence[int]) -> "Table":
        """`rows` ascend, so as many rows as the table has are the table itself."""
        return self if len(rows) == self.length else self.picked(rows)

    def picked(self, rows: Sequence[int]) -> "Table":
        originals = tuple(replace(each, values=[each.values[row] for row in rows]) for each in self.originals)
        return replace(self, columns={k: cells.take(rows) for k, cells in self.columns.items()}, originals=originals)

    def cells_of(self, original: Original) -> Cells:
        header, values = original.header, [None if raw == "" else raw for raw in original.values]
        places = [replace(header, row=place.row) if header.column else header for place in self.places]
        return Cells(values, places, header=header, name=original.name, replaced=original.replaced)

    def having(self, **columns: Cells) -> "Table":
        return replace(self, columns=self.columns | columns)

    @property
    def places(self) -> list[Place]:
        """One cell of each row."""
        return next(iter(self.columns.values())).places if self.columns else []


class Findings:
    """Collects problems and notes, so that a user gets all of them at once."""

    def __init__(self, refused: frozenset[Place] = frozenset(), reach: Reach | None = None) -> None:
        self.refused, self.reach = refused, reach  # of a second reading
        self.new_names: dict[Place, tuple[str, str]] = {}  # what such a reading could give up: as written, and key
        self.is_newer = False  # the workbook is plainly written for the new names
        self.problems: list[Problem] = []
        self.notes: list[Problem] = []
        self.label_languages: Counter[str] = Counter()
        self._noted: set[object] = set()

    def error(self, code: str, place: Place, /, **details: Any) -> None:
        self.problems.append(Problem(code, place, details))

    def note(self, code: str, place: Place, /, **details: Any) -> None:
        self.notes.append(Problem(code, place, details))

    def note_once(self, code: str, place: Place, /, **details: Any) -> None:
        """For what holds for many cells of a sheet: only the first one is named."""
        if (key := (code, place.file, place.sheet, *details.values())) not in self._noted:
            self._noted.add(key)
            self.note(code, place, **details)

    def taken(self, header: Place) -> None:
        """A column that was noted as unknown is read after all."""
        self.notes = [note for note in self.notes if (note.code, note.place) != ("unknown_column", header)]

    def absorb(self, other: "Findings") -> None:
        self.problems += other.problems
        self.notes += other.notes
        self.label_languages.update(other.label_languages)


def cell_names(places: Sequence[Place]) -> list[Place]:
    """Without file and sheet, as far as a message lists them."""
    return [Place("", "", place.column, place.row) for place in places[: MOST_LISTED + 1]]


def row_ranges(rows: Iterable[int]) -> list[str]:
    """`3, 7–9`, as far as a message lists them."""
    runs = [[row for _, row in run] for _, run in groupby(enumerate(sorted(set(rows))), lambda p: p[1] - p[0])]
    return [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[: MOST_LISTED + 1]]


class Unreadable(Exception):
    """A cell is refused; whoever knows its place makes the problem."""

    def __init__(self, code: str, **details: Any) -> None:
        self.code, self.details = code, details


class Fault(Struct, frozen=True):
    """Stands in for a cell that has no usable value, such as `#DIV/0!`."""

    code: str
    text: str = ""

    def __str__(self) -> str:
        return self.text


class Stated(Struct, frozen=True):
    """A number with the unit that its text or its number format gives it."""

    number: Decimal
    unit: str = ""

    def __str__(self) -> str:
        return f"{float(self.number):.15g} {self.unit}".strip()


class Sum(Struct, frozen=True):
    """Two raw cells, which are added once it is known how their numbers are written."""

    first: Any
    second: Any
    sign: int

    def __str__(self) -> str:
        return f"{self.first} {'+' if self.sign > 0 else '-'} {self.second}"


class Typed(float):
    """A number that remembers how it was written, so that the id 1.10 stays 1.10."""

    text: str

    def __new__(cls, text: str) -> "Typed":
        number = super().__new__(cls, text)
        number.text = text
        return number
