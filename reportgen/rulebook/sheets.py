"""What a `sheet.toml` declares."""

from typing import Literal

from msgspec import Struct, field

from reportgen.problems import Text
from reportgen.rulebook.expression import Expression
from reportgen.rulebook.names import Names

# How a value is read and printed. `time`, `rate`, `money` and `measure` carry the subject's unit; `share`
# prints as a percentage, `defects` in dpm, `ppm` in ppm, a `p_value` in % and never as 0;
# a `word` is a key of `choices` or of a rule's `words`.
Kind = Literal[
    "count", "number", "probability", "share", "defects", "ppm", "p_value", "time", "rate", "money", "measure",
    "text", "word", "flag", "date", "month", "mapping",
]  # fmt: skip
NUMERIC_KINDS = (
    "count",
    "number",
    "probability",
    "share",
    "defects",
    "ppm",
    "p_value",
    "time",
    "rate",
    "money",
    "measure",
)


class Declaration(Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    """Base of everything read from a rule file: a misspelt key is an error."""


class Grouping(Declaration, frozen=True):
    """Each value of the column makes a group, which is evaluated like a subject of its own."""

    cumulative: bool = False  # a group also holds the rows of the groups before it
    all_rows: bool = False  # every group holds all rows, and `group` tells them apart; a row need not name one
    derive: Literal["latest", "all", "none"] = "latest"  # which groups the report derives in full
    overview: bool = True  # print the headline figures of all groups as a table


class Tally(Declaration, frozen=True):
    """Rows of one outcome each are counted into these two columns."""

    rows: str
    no: str


class Across(Declaration, frozen=True):
    """A triangle: the months across its top go into the column `header`, the numbers below them into `cells`."""

    header: str
    cells: str


class Characteristics(Declaration, frozen=True):
    """An inspection sheet: each column of `values` is a subject, whose limits stand in rows of their own."""

    values: str
    lower: str = ""
    upper: str = ""
    subgroup: str = ""  # takes the row's number where the columns are repeated readings, as x1 to x5


class GivingWay(Declaration, frozen=True):
    """Headers that name a column only for want of a better one. Those in `to` name it only beside one of `these`."""

    these: tuple[str, ...] = ()
    to: tuple[str, ...] = ()


class Column(Declaration, frozen=True):
    label: Text
    help: Text
    kind: Kind
    symbol: str = ""
    spellings: tuple[str, ...] = ()
    giving_way: GivingWay | None = None
    level: Literal["row", "group", "subject"] = "subject"
    required: bool = False
    rare: bool = False  # grouped away in a blank workbook
    observed: bool = False  # a random outcome: what follows from it is an estimate
    assumed: bool = False  # taken on trust: a verdict that follows from it rests on a calculation
    descriptive: bool = False  # describes the subject and enters no formula
    default: float | bool | str | None = None
    min: float | None = None
    max: float | None = None
    above: float | None = None
    below: float | None = None
    choices: dict[str, Text] = {}
    told_by: dict[str, tuple[str, ...]] = {}  # by choice: words in a subject's headers that make it, if none is given
    groups: Grouping | None = None
    dates_rows: bool = False  # rows with a date after the reporting month are left out
    states: Literal["failure", "test"] | None = None  # a flag in the trade's words; yes is "failed", or "passed"
    implied_by: tuple[str, ...] = ()  # columns that tell the state too, so that none is missing beside them
    opposite_of: str = ""  # a flag that is read into that column, negated
    tally: Tally | None = None
    follows: str = ""  # a date whose day and UTC offset hold for this one
    days_of: str = ""  # left empty, it names each row by the day in that column of months
    zero_is_missing: bool = False  # a row with 0 here and nothing observed holds no data
    joined_by: str = ""  # a TOML list is one text with this between its items, and does not spread over rows


class Total(Declaration, frozen=True):
    """The subject that a link's `named_in` names is made by the engine, from the sums of the rows that name it."""

    keeps: tuple[str, ...] = ()  # subject columns that it takes from them: the largest value, where they differ


class Link(Declaration, frozen=True):
    """Lets expressions reach other subjects, as `link.name`.

    With `named_in`, the rows of this sheet whose column names the subject at hand: a column of values. With `by`,
    the one subject that this column of the subject at hand names (`id` for its namesake): single values. With
    `having`, the subjects of this sheet that fill this column, for one that does not: a column of values.
    """

    sheet: str | None = None
    named_in: str | None = None
    by: str | None = None
    having: str | None = None
    root: str | None = None  # id of the subject that takes all rows when none fills `named_in`
    root_name: Text | None = None
    max_depth: int = 50
    total: Total | None = None
    optional: bool = False  # an id that no subject has links nothing, and is left to the rules


class Check(Declaration, frozen=True):
    """Input is refused, at `column`, in each row where `require` does not hold."""

    require: Expression
    column: str
    en: str
    de: str
    scope: tuple[str, ...] = ("whole",)


class Common(Declaration, frozen=True):
    """What every sheet of subjects has."""

    columns: dict[str, Column]
    checks: tuple[Check, ...] = ()


class Sheet(Declaration, frozen=True):
    label: Text
    help: Text
    key: str = ""
    order: int = 500
    spellings: tuple[str, ...] = ()
    main: bool = False  # part of a blank workbook unless others are asked for
    subjects: bool = True  # its rows describe subjects, and it has the columns of `common.toml`
    columns: dict[str, Column] = {}
    links: dict[str, Link] = {}
    checks: tuple[Check, ...] = ()
    summary_when: Expression | None = None  # which subjects' headline figures the summary shows
    conclusions: dict[Literal["met", "not_met", "not_demonstrated"], Text] = {}  # by a subject's worst verdict
    across: Across | None = None
    characteristics: Characteristics | None = None
    ordered_by: tuple[str, ...] = ()  # its rows are in time order; where one of these falls throughout, they are turned
    covered_months: str = ""  # the column that is told which months a pattern of monthly files delivers
    example: str = ""  # filled rows for a new workbook, as TOML
    uses: dict[str, str] | None = None  # as in a rule
    names: Names = field(default_factory=Names)  # set by the loader
