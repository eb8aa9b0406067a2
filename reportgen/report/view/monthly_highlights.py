"""What follows the management page: the sentences, charts and tables of the rules that lead a monthly report."""

from markupsafe import Markup
from msgspec import Struct

from reportgen.engine.groups import dating_columns
from reportgen.engine.results import Result, Results
from reportgen.language import Wording
from reportgen.report.charts.layout import ChartView
from reportgen.report.view.methods import exhibited, main_exhibits
from reportgen.report.view.phrasing import Phrasing
from reportgen.report.view.selection import detail_of
from reportgen.report.view.tables import TableView

MOST_SUBJECTS = 24  # each takes about a page


class LeadingView(Struct, frozen=True):
    subject: str
    title: str
    meaning: list[Markup]
    charts: list[ChartView]
    tables: list[TableView]


def runs_over_months(result: Result, results: Results) -> bool:
    """Else it has nothing to say month by month, and opens its own section as in any report."""
    return bool(results.period and dating_columns(results.rulebook.sheets[result.subject.sheet], result.subject))


def leading_views(wholes: list[Result], results: Results, say: Wording) -> tuple[list[LeadingView], int]:
    """The views, and how many subjects are left out."""
    dated = (whole for whole in wholes if runs_over_months(whole, results))
    led = [(whole, own) for whole in dated if (own := [a for a in whole.applied if a.rule.leads and not a.aside])]
    views = []
    for whole, own in led[:MOST_SUBJECTS]:
        phrasing = Phrasing(say, results, whole)
        is_brief = detail_of(results) == "summary"
        shown = main_exhibits(own, phrasing) if is_brief else [exhibited(applied, phrasing) for applied in own]
        shown = [view for view in shown if view.meaning or view.charts or view.tables]
        views += [LeadingView(phrasing.title(), v.title, v.meaning, v.charts, v.tables) for v in shown]
    return views, len(led[MOST_SUBJECTS:])
