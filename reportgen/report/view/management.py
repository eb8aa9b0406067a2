"""The page for management that opens a monthly report. The rules say which figures it shows."""

import math
from collections.abc import Iterator
from itertools import accumulate, groupby
from textwrap import wrap

from markupsafe import Markup
from msgspec import Struct

from reportgen.engine.results import WORST_FIRST, Quantity, Result, Results, Verdict
from reportgen.estimators.months.calendar import months_after, months_from
from reportgen.language import Wording
from reportgen.report.charts.layout import ChartView
from reportgen.report.charts.trend import trend_line
from reportgen.report.view.conclusions import worst_first
from reportgen.report.view.formulas import rich_sentence
from reportgen.report.view.monthly_highlights import LeadingView, leading_views
from reportgen.report.view.phrasing import Phrasing
from reportgen.report.view.summary import Remark
from reportgen.report.view.verdict_words import VerdictView, verdict_view
from reportgen.rulebook.rules import ManagementLine

MOST_VERDICTS, MOST_NEWS = 2, 7
ALWAYS_FIT = 5  # lines; from more on, those that need attention come first
ROOM = 545  # points of the page that news and lines may take
LONGEST_NAME = 50
TREND_MONTHS = 13  # back to the same month of last year


class Compared(Struct, frozen=True):
    value: str  # empty if the month is missing
    word: str = ""  # a key of the rule's `words`
    judgement: str = ""


class LineView(Struct, frozen=True):
    subject: str
    quantity: str
    value: str  # empty if the month is missing
    interval: str
    level: str
    before: Compared
    baseline: Compared
    verdicts: list[tuple[str, VerdictView]]  # each with what it concerns, unless that is this very figure
    more_verdicts: int
    trend: ChartView | None


class ManagementView(Struct, frozen=True):
    month: str
    lines: list[LineView]
    news: list[Remark]
    more_lines: int
    more_news: int
    leading: list[LeadingView]  # the pages that follow it
    more_leading: int


class _Subject:
    """One subject's months, and the lines that its sheet's rules declare."""

    def __init__(self, results: Results, say: Wording, own: list[Result], verdicts: list[Verdict]) -> None:
        self.results, self.say, self.verdicts = results, say, verdicts
        self.whole, sheet = own[0], results.rulebook.sheets[own[0].subject.sheet]
        self.months = {r.group: r for r in own if r.grouped_by and sheet.columns[r.grouped_by].kind == "month"}
        self.now = self.months.get(results.period)
        declared = [line for rule in results.rulebook.rules(sheet.key) for line in rule.management]
        self.lines = [line for line in declared if self.now and line.quantity in self.now.quantities]
        self.name = _short(Phrasing(say, results, self.whole).title())

    def news(self) -> Iterator[Remark]:
        if self.now is None:
            return
        codes, phrasing = (
            {code for line in self.lines for code in line.news},
            Phrasing(self.say, self.results, self.now),
        )
        if not self.now.applied:
            yield Remark(self.name, Markup.escape(self.say("management.no_data", month=phrasing.group())))
        for caveat in self.now.caveats:
            if caveat.code in codes:
                yield Remark(self.name, rich_sentence(caveat.sentence, phrasing))

    def calm(self) -> tuple[bool, int]:
        """Sorts first the subjects that need attention."""
        worst = min((WORST_FIRST.index(verdict.outcome) for verdict in self.verdicts), default=len(WORST_FIRST))
        return not any(self.news()), worst

    def view(self, line: ManagementLine) -> LineView:
        assert self.now and self.results.period
        phrasing, quantity = Phrasing(self.say, self.results, self.now), self.now.quantities[line.quantity]
        before = self.months.get(months_after(self.results.period, -1))
        months = months_from(months_after(self.results.period, 1 - TREND_MONTHS), self.results.period)
        baseline = next(filter(None, (_found(r, line.baseline) for r in reversed(self.months.values()))), None)
        trend = [_found(self.months.get(month), line.quantity) for month in months]
        verdicts = worst_first(verdict for verdict in self.verdicts if self._line_of(verdict) is line)
        voided = phrasing.voided(quantity)
        return LineView(
            subject=self.name,
            quantity=phrasing(quantity.step.label) + f" ({voided})" * bool(voided),
            value=phrasing.in_words(quantity.value, phrasing.triple(quantity)[0]) if self.now.applied else "",
            interval=phrasing.interval(quantity),
            level=phrasing.level(quantity),
            before=self._compared(
                phrasing, _found(before, line.quantity), line.change, not (before and before.applied)
            ),
            baseline=self._compared(phrasing, baseline, line.signal),
            verdicts=[self._verdict(verdict, line) for verdict in verdicts[:MOST_VERDICTS]],
            more_verdicts=len(verdicts[MOST_VERDICTS:]),
            trend=trend_line(list(map(_number, trend)), _number(baseline)),
        )

    def _compared(self, phrasing: Phrasing, other: Quantity | None, key: str | None, missing: bool = False) -> Compared:
        value = phrasing.in_words(other.value, phrasing.value(other.value)) if other else "" if missing else "–"
        if not (word := _found(self.now, key)):
            return Compared(value)
        # Under last month's figure, a bare “worse” would seem to speak of that month.
        own = f"management.judged.{word.value.value}"
        return Compared(value, word.value.value, self.say(own) if own in self.say else phrasing.value(word.value))

    def _line_of(self, verdict: Verdict) -> ManagementLine:
        """A requirement on a figure without a line goes to the line of the same kind, else to the first."""
        assert self.now
        step, now = verdict.quantity.step, self.now.quantities
        same = [line for line in self.lines if line.quantity == step.quantity]
        return (same or [line for line in self.lines if now[line.quantity].step.kind == step.kind] or self.lines)[0]

    def _verdict(self, verdict: Verdict, line: ManagementLine) -> tuple[str, VerdictView]:
        phrasing, step = Phrasing(self.say, self.results, verdict.result), verdict.quantity.step
        concerns = [] if step.quantity == line.quantity else [phrasing(step.label)]
        if verdict.result.group and verdict.result is not self.now:
            concerns.append(phrasing.group())
        elif not verdict.result.group and self.now and step.quantity in self.now.quantities:
            concerns.append(self.say("management.all_months"))
        view = verdict_view(verdict, phrasing)
        # The line shows another figure, so the required one must stand beside its limit.
        value = f"{view.value} ({self.say('verdict.voided_short')})" if view.is_voided else view.value
        if verdict.quantity.value.value == math.inf and view.confidence:  # as the MTBF of a month without failures
            value = view.claim
        return self.say("management.other_figure", what=concerns, value=value) if concerns else "", view


def management_view(results: Results, say: Wording) -> ManagementView | None:
    """None unless a subject has months."""
    if not results.period:
        return None
    verdicts: dict[int, list[Verdict]] = {}
    for verdict in results.verdicts:
        verdicts.setdefault(id(verdict.result.subject), []).append(verdict)
    by_subject = groupby(results.results, lambda result: id(result.subject))
    subjects = [_Subject(results, say, list(own), verdicts.get(key, [])) for key, own in by_subject]
    if sum(len(subject.lines) for subject in subjects) > ALWAYS_FIT:
        subjects.sort(key=_Subject.calm)
    lines = [(subject, line) for subject in subjects for line in subject.lines]
    leading, more_leading = leading_views([subject.whole for subject in subjects], results, say)
    if not lines and not leading:
        return None
    news = [*_verdict_news(results, say), *(remark for subject in subjects for remark in subject.news())]
    views = [subject.view(line) for subject, line in lines[: ROOM // 40]]
    room = ROOM - sum(2 + 13 * _rows(f"{remark.subject}: {remark.text}", 100) for remark in news[:MOST_NEWS])
    fitting = sum(height <= room for height in accumulate(map(_height, views)))
    return ManagementView(
        month=say.month(results.period),
        lines=views[:fitting],
        news=news[:MOST_NEWS],
        more_lines=len(lines) - fitting,
        more_news=len(news[MOST_NEWS:]),
        leading=leading,
        more_leading=more_leading,
    )


def _height(line: LineView) -> float:
    """An estimate in points, on the generous side."""
    verdicts = (f"{concerns} {verdict.limit}: {verdict.qualified}" for concerns, verdict in line.verdicts)
    demanded = sum(4 + 10 * _rows(text, 19) for text in verdicts) + 10 * bool(line.more_verdicts)
    return 7 + max(33, demanded, 11 * (_rows(line.subject, 22) + _rows(line.quantity, 31)))


def _rows(text: str, width: int) -> int:
    return len(wrap(text, width))


def _short(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"


def _found(result: Result | None, key: str | None) -> Quantity | None:
    quantity = result.quantities.get(key) if result and key else None
    return quantity if quantity and quantity.value.value is not None else None


def _number(quantity: Quantity | None) -> float | None:
    return quantity.value.value if quantity else None


def _verdict_news(results: Results, say: Wording) -> Iterator[Remark]:
    """A verdict that has changed, and one that is still not met: “nothing new” must not stand above it."""
    for verdict in worst_first(results.verdicts):
        before = results.outcomes_before.get(verdict.requirement.id)
        if verdict.outcome != "met" or before not in (None, "met"):
            view = verdict_view(verdict, Phrasing(say, results, verdict.result))
            details = {"id": _short(view.id), "quantity": view.quantity, "limit": view.limit, "now": view.qualified}
            key = (
                "verdict_open"
                if before is None
                else "verdict_stays"
                if before == verdict.outcome
                else "verdict_changed"
            )
            text = say(f"management.{key}", before=say(f"verdict.{before or verdict.outcome}"), **details)
            yield Remark(_short(view.subject), Markup.escape(text))
