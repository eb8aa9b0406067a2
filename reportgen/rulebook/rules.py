"""What a rule file declares."""

from typing import Literal

from msgspec import field

from reportgen.choices import Detail
from reportgen.problems import Text
from reportgen.rulebook.expression import Expression
from reportgen.rulebook.names import Names
from reportgen.rulebook.sheets import Check, Column, Declaration, Kind


class Unless(Declaration, frozen=True):
    """The step has no value when this holds; `reason` is a key of the rule's `reasons`."""

    when: Expression
    reason: str


class Step(Declaration, frozen=True):
    """One formula. It is left out where a name in it is missing, or where its own name has a value already.

    Its name is private to its rule. Other rules reach it by its `quantity` or `gives`, and steps with the same one are
    alternatives: what a later one does not describe it takes from the first. A step with no label is not printed.
    """

    name: str
    value: Expression
    symbol: str | None = None
    label: Text | None = None
    kind: Kind | None = None
    quantity: str | None = None  # key in the results file, and what a requirement can name
    gives: str | None = None  # key for other rules alone
    spellings: tuple[str, ...] | None = None  # further names by which a requirement may ask for it
    headline: bool | None = None
    overview: bool | None = None  # a column in the overview of many subjects, in place of the headline figures
    worse: Literal["lower", "higher"] | None = None  # an overview of many subjects sorts by it, the worst first
    lower: Expression | None = None
    upper: Expression | None = None
    rises: tuple[str, ...] = ()  # carry the bounds of these names through `value`, which rises with them
    falls: tuple[str, ...] = ()
    interval: Literal["confidence", "credible", "prediction", "range", "limits"] | None = None
    when: Expression | None = None
    unless: tuple[Unless, ...] = ()
    solves: Expression | None = None  # `left == right`: the equation that a numerical solution satisfies
    note: Text | None = None
    rounding: Literal["down", "up"] | None = None  # in print, for what is allowed or required
    fact: bool = False  # describes the data as they are, so a requirement compares it directly
    fitted: bool = False  # an estimate even from given values, so never `met` without bounds
    slot: str = ""  # set by the loader

    @property
    def key(self) -> str | None:
        return self.quantity or self.gives


class Statement(Declaration, frozen=True):
    """A sentence, printed where `when` holds and every `{name}` in it has a value."""

    en: str
    de: str
    when: Expression | None = None
    summary: bool = False  # also on the summary page


class Caution(Declaration, frozen=True):
    """A warning. No verdict may rest on a figure that it `voids`, nor on what follows from one.

    `x.upper` voids x only as an upper limit, `x.lower` only as a lower one, and `x.bounds` leaves its value usable.
    """

    code: str
    en: str
    de: str
    when: Expression | None = None
    voids: tuple[str, ...] = ()
    way_out: Text | None = None  # the quantity or entry that would settle a requirement on them
    quiet: bool = False  # printed only with a verdict that it concerns


class Premise(Declaration, frozen=True):
    """A verdict on these figures, or on what follows from them, says that it rests on more than evidence."""

    kind: Literal["calculation", "model", "prior"]
    figures: tuple[str, ...]
    when: Expression | None = None


class Axis(Declaration, frozen=True):
    label: Text | None = None
    kind: Kind = "number"
    quantity: str | None = None  # requirements on it are drawn; a label that is the quantity's own says the same
    scale: Literal["linear", "log", "weibull", "normal", "hidden"] = "linear"
    min: Expression | None = None
    max: Expression | None = None


class Mark(Declaration, frozen=True):
    """`x2` and `y2` are the far ends of a `band`, `ranges`, `boxes` or `segments`; a `rule` has only `x` or `y`."""

    type: Literal[
        "line", "steps", "points", "ticks", "targets", "band", "bars", "ranges", "rule", "boxes", "segments", "text"
    ]
    x: Expression | None = None
    y: Expression | None = None
    x2: Expression | None = None
    y2: Expression | None = None
    text: Expression | None = None
    limit_of: str | None = None  # a quantity: the mark is drawn once for each required limit, as if it lay there
    series: Expression | None = None  # the rows with one value of it make a mark of their own, with that label
    label: Text | None = None
    style: Literal["main", "second", "third", "fourth", "fifth", "muted", "limit", "data"] = "main"
    when: Expression | None = None


class Chart(Declaration, frozen=True):
    title: Text
    x: Axis
    y: Axis
    marks: tuple[Mark, ...]
    let: dict[str, Expression] = {}
    when: Expression | None = None
    height: Expression | None = None  # in points
    width: Literal["whole", "half", "third"] = "whole"  # narrow charts stand side by side
    detail: Detail | None = None


class TableColumn(Declaration, frozen=True):
    key: str
    label: Text
    value: Expression
    kind: Kind = "number"
    lower: Expression | None = None
    upper: Expression | None = None


class Table(Declaration, frozen=True):
    key: str
    title: Text
    columns: tuple[TableColumn, ...]
    let: dict[str, Expression] = {}
    when: Expression | None = None
    feeds: str | None = None  # a sheet on which these rows become a subject with the same id
    detail: Detail | None = None


class ManagementLine(Declaration, frozen=True):
    """A line on the management page of a monthly report. Each name is a `quantity` of the month groups.

    `change` and `signal` are words that judge the month against the month before and against `baseline`.
    """

    quantity: str
    change: str | None = None
    baseline: str | None = None
    signal: str | None = None
    news: tuple[str, ...] = ()  # codes of the warnings that the page repeats


class Explanation(Declaration, frozen=True):
    """A sentence beside a verdict, such as which lots lie beyond `required_min` or `required_max`."""

    en: str
    de: str
    when: Expression | None = None
    let: dict[str, Expression] = {}
    quantities: tuple[str, ...] = ()
    verdicts: tuple[str, ...] = ("met", "not_demonstrated", "not_met")


class Remedy(Explanation, frozen=True):
    """The next step after a verdict; `{more}` in its wording is the amount of testing that would demonstrate it.

    Either the step `grow` is raised until the bound is met, with the steps in `hold` kept as they are, or `value`
    gives the amount from `required_min` or `required_max`. With neither it is plain advice.
    """

    kind: Kind = "number"
    grow: str | None = None
    hold: tuple[str, ...] = ()
    assume: dict[str, Expression] = {}  # steps that further testing changes, with their new value
    value: Expression | None = None
    verdicts: tuple[str, ...] = ("not_demonstrated",)


class Example(Declaration, frozen=True):
    """A small workbook in TOML, and what must come out: `quantity`, `quantity.lower` or `quantity.upper`."""

    origin: Text
    workbook: str
    expect: dict[str, float | str]  # "none" where no number may be reported
    warnings: tuple[str, ...] = ()
    subject: str | None = None  # else the first result to which the rule applied
    group: str | None = None
    tolerance: float = 1e-9


class Model(Declaration, frozen=True):
    """Makes a rule one of a family's models. Its file puts these in for `<key>`, `<index>` and `<name>`."""

    family: str
    key: str
    en: str
    de: str
    index: str = ""


class Rule(Declaration, frozen=True):
    title: Text
    why: Text
    id: str = ""  # the file's name
    file: str = ""
    own: bool = False  # from the user's folder
    is_copy: bool = False  # and in place of a shipped one
    sheets: tuple[str, ...] = ()  # the folder's name, unless it serves several
    uses: dict[str, str] | None = None  # its names for the results of other rules; a released rule file has none
    after: tuple[str, ...] = ()  # further rules that come first: they have precedence, or read better there
    order: int = 500  # only without `uses`
    model: Model | None = None
    columns: dict[str, Column] = {}  # what a rule of the user's adds to its sheets
    round: Literal[1, 2] = 1  # in each round the groups come first, then the subject as a whole
    scope: tuple[str, ...] = ()  # `whole`, or the grouping columns; everywhere if empty
    needs: tuple[str, ...] = ()
    when: Expression | None = None
    choice: str | None = None  # of the rules with one choice, only the first that fits applies
    method: str | None = None  # the name by which the column `method` picks this rule from its choice
    on_request: bool = False  # applies only when `method` names it
    decisive: bool = True  # verdicts may rest on it
    decides_when: Expression | None = None  # elsewhere a requirement on its figures is refused
    minor: bool = False  # a subject with none but minor rules gets a row in a table, not a section
    aside: Expression | None = None  # where this holds, its figures stay out of the PDF and HTML, and it says nothing
    detail: Detail | None = None  # else `standard` if a headline figure or a verdict rests on it, and `full` if not
    assumptions: tuple[Text, ...] = ()
    references: tuple[str, ...] = ()
    checks: tuple[Check, ...] = ()
    steps: tuple[Step, ...] = ()
    reasons: dict[str, Text] = {}
    words: dict[str, Text] = {}
    warnings: tuple[Caution, ...] = ()
    rests_on: tuple[Premise, ...] = ()
    meaning: tuple[Statement, ...] = ()
    tables: tuple[Table, ...] = ()
    charts: tuple[Chart, ...] = ()
    explanations: tuple[Explanation, ...] = ()
    remedies: tuple[Remedy, ...] = ()
    leads: bool = False  # in a monthly report, what it shows of the whole follows the management page
    management: tuple[ManagementLine, ...] = ()
    examples: tuple[Example, ...] = ()
    names: Names = field(default_factory=Names)  # set by the loader
