"""The report's sections: one for each subject, and a table for those that need no section of their own."""

from collections import Counter
from collections.abc import Iterator

from markupsafe import Markup
from msgspec import Struct

from reportgen.engine.results import OfSubject, Result, Results, Verdict
from reportgen.language import Wording
from reportgen.language.wording import printable
from reportgen.report.charts.layout import ChartView
from reportgen.report.view import subject_table, tables
from reportgen.report.view.author import PictureView, pictures_of
from reportgen.report.view.conclusions import conclusion, worst_first
from reportgen.report.view.decisions import DecisionView, decision_view, verdict_table
from reportgen.report.view.formulas import Formulas, rich_sentence
from reportgen.report.view.inputs import ValueList, row_inputs, shown_inputs, single_inputs
from reportgen.report.view.methods import Methods, MethodView, exhibited, main_exhibits
from reportgen.report.view.monthly_highlights import runs_over_months
from reportgen.report.view.phrasing import Phrasing
from reportgen.report.view.selection import carrying_figures, detail_of, headlines_of
from reportgen.report.view.tables import TableView

# More subjects than this with the same rules share the worst one's derivation.
MOST_DERIVED_ALIKE, MOST_DERIVED_RANKED = 6, 3
MOST_DERIVED_GROUPS = 6
MOST_DECISIONS = 6  # of one subject; unless the report is `full`, the others get a row


class PartView(Struct, frozen=True):
    """The subject as a whole, or one of its groups."""

    title: str  # empty for the whole
    inputs: list[TableView] = []
    values: ValueList | None = None
    methods: list[MethodView] = []
    results: TableView | None = None
    warnings: list[Markup] = []
    leads: bool = False  # what the section opens with


class SectionView(Struct, frozen=True):
    title: str
    sheet: str
    id: str = ""
    note: str = ""
    parts: list[PartView] = []
    tables: list[TableView] = []
    decisions: list[DecisionView] = []
    conclusion: str = ""
    pictures: list[PictureView] = []
    charts: list[ChartView] = []  # of the subjects in an overview


class Sections:
    def __init__(self, results: Results, wording: Wording) -> None:
        self.results, self.say, self.detail = results, wording, detail_of(results)
        by_sheet: dict[str, list[OfSubject]] = {}
        for (sheet, _), subject in results.by_subject.items():
            by_sheet.setdefault(sheet, []).append(subject)
        plans = [(subjects, self._with_section(subjects)) for subjects in by_sheet.values()]
        derived = [subject for _, chosen in plans for subject in chosen]
        headlines = (q for subject in derived for r in self._derived_parts(subject) for q in headlines_of(r, results))
        decided = (verdict for subject in derived for verdict in self._decided(subject))
        self.methods = Methods(None if self.detail == "full" else carrying_figures(headlines, decided))
        self.views: list[SectionView] = []
        for subjects, chosen in plans:
            for view in self._of_sheet(subjects, chosen):
                self.views.append(view)  # one by one, since a section cites the numbers of those before it

    def _with_section(self, subjects: list[OfSubject]) -> list[OfSubject]:
        def rules(subject: OfSubject) -> tuple[str, ...]:
            return tuple(applied.rule.id for applied in subject.results[0].applied)

        pictured = {(picture.sheet, picture.id) for picture in self.results.assessment.pictures}
        major = [s for s in subjects if len(s.results) > 1 or not all(a.rule.minor for a in s.results[0].applied)]
        ordered, alike = sorted(major, key=subject_table.badness), Counter(map(rules, major))
        worst = {rules(subject): subject for subject in reversed(ordered)}
        kept = [s for s in major if alike[rules(s)] <= MOST_DERIVED_ALIKE or worst[rules(s)] is s]
        if len(ranked := list(filter(subject_table.is_ranked, ordered))) > MOST_DERIVED_ALIKE:
            kept = [*(s for s in kept if not subject_table.is_ranked(s)), *ranked[:MOST_DERIVED_RANKED]]
        wholes = {subject.results[0] for subject in kept}
        return [s for s in subjects if (r := s.results[0]) in wholes or (r.subject.sheet, r.subject.id) in pictured]

    def _derived_parts(self, subject: OfSubject) -> list[Result]:
        whole, *groups = subject.results
        columns, derived = self.results.rulebook.sheets[whole.subject.sheet].columns, [whole]
        for key in dict.fromkeys(group.grouped_by for group in groups if group.grouped_by):
            grouping, members = columns[key].groups, [group for group in groups if group.grouped_by == key]
            assert grouping
            first = members[: MOST_DERIVED_GROUPS if self.detail == "full" else 1]
            derived += {"all": first, "latest": members[-1:], "none": []}[grouping.derive]
        judged = {verdict.result for verdict in self._decided(subject)}
        return [result for result in subject.results if result.applied and (result in derived or result in judged)]

    def _decided(self, subject: OfSubject) -> list[Verdict]:
        """Those whose decision is derived."""
        if self.detail == "full" or len(subject.verdicts) <= MOST_DECISIONS:
            return subject.verdicts
        kinds = {(v.quantity.step.quantity, v.outcome): v for v in reversed(subject.verdicts)}
        return worst_first(reversed(kinds.values()))[:MOST_DECISIONS]

    def _of_sheet(self, subjects: list[OfSubject], chosen: list[OfSubject]) -> Iterator[SectionView]:
        sheet = self.results.rulebook.sheets[subjects[0].results[0].subject.sheet].label[self.say.language]
        wholes, ranked = {s.results[0] for s in chosen}, list(filter(subject_table.is_ranked, subjects))
        listed = [subject for subject in subjects if subject.results[0] not in wholes]
        if len(ranked) > 1:
            table = subject_table.overview(ranked, self.results, self.say)
            charts = subject_table.small_charts(list(filter(subject_table.is_ranked, listed)), self.results, self.say)
            yield SectionView(self.say("report.overview", sheet=sheet), sheet, tables=[table], charts=charts)
            listed = [subject for subject in listed if not subject_table.is_ranked(subject)]
            chosen = sorted(chosen, key=subject_table.badness) if len(ranked) > MOST_DERIVED_ALIKE else chosen
        sections = (self._section(subject) for subject in chosen)
        yield from (view for view in sections if view.parts or view.pictures or self.detail != "summary")
        if listed and self.detail != "summary":
            shares_derivation = any(not a.rule.minor for subject in listed for a in subject.results[0].applied)
            yield SectionView(
                title=self.say("report.listing", sheet=sheet),
                sheet=sheet,
                note=self.say("report.listing_note") if shares_derivation else "",
                tables=[subject_table.listing(listed, self.results, self.say)],
            )

    def _phrasing(self, result: Result) -> Phrasing:
        return Phrasing(self.say, self.results, result)

    def _section(self, subject: OfSubject) -> SectionView:
        whole, derived = subject.results[0], self._derived_parts(subject)
        phrasing, is_brief = self._phrasing(whole), self.detail == "summary"
        decided = [] if is_brief else self._decided(subject)
        opening = dict(self._opening(derived))
        parts = list(opening.values())
        parts += [] if is_brief else [self._part(result, len(derived) > 1, result in opening) for result in derived]
        undecided = [v for v in subject.verdicts if not any(v is other for other in decided)]
        return SectionView(
            title=phrasing.title(),
            sheet=phrasing(self.results.rulebook.sheets[whole.subject.sheet].label),
            id=printable(whole.subject.id),
            note=printable(whole.subject.get("note") or ""),
            parts=parts,
            tables=[] if is_brief else [*self._group_tables(subject), *verdict_table(undecided, phrasing)],
            decisions=[
                decision_view(v, Formulas(self._phrasing(v.result), self.methods.functions_used)) for v in decided
            ],
            conclusion="" if is_brief else conclusion(phrasing, subject.verdicts),
            pictures=pictures_of(whole.subject, self.results),
        )

    def _opening(self, derived: list[Result]) -> Iterator[tuple[Result, PartView]]:
        """In a monthly report, what leads has followed the management page already."""
        for result in derived:
            phrasing, rules = self._phrasing(result), [applied for applied in result.applied if not applied.aside]
            leading = [applied for applied in rules if applied.rule.leads]
            if runs_over_months(result, self.results) and (leading or result.group):
                continue
            views = [exhibited(applied, phrasing) for applied in leading]
            if self.detail == "summary" and not leading:
                views = main_exhibits(rules, phrasing)
            if views := [view for view in views if view.meaning or view.tables or view.charts]:
                warnings = [rich_sentence(caveat.sentence, phrasing) for caveat in result.caveats] if leading else []
                yield (
                    result,
                    PartView(phrasing.group() if result.group else "", methods=views, warnings=warnings, leads=True),
                )

    def _group_tables(self, subject: OfSubject) -> Iterator[TableView]:
        whole, *groups = subject.results
        phrasing, columns = self._phrasing(whole), self.results.rulebook.sheets[whole.subject.sheet].columns
        for key in dict.fromkeys(group.grouped_by for group in groups if group.grouped_by):
            column, members = columns[key], [group for group in groups if group.grouped_by == key]
            if column.groups and column.groups.overview:
                names = [phrasing.measures.bare(member.group, column.kind) for member in members]
                title = self.say("report.by_group", column=column.label)
                table = tables.overview([self._phrasing(m) for m in members], phrasing(column.label), names, title)
                yield from filter(None, [table])

    def _part(self, result: Result, has_groups: bool, is_opened: bool) -> PartView:
        phrasing = self._phrasing(result)
        inputs = shown_inputs(result)
        if result.group:
            columns = self.results.rulebook.sheets[result.subject.sheet].columns
            inputs = [figure for figure in inputs if figure.cell and columns[figure.cell.column].level != "subject"]
        else:
            inputs += result.settings
        # A group's rows stand in the table of the whole already.
        rows, values = (None, None) if result.group else row_inputs(phrasing, inputs)
        single = single_inputs(phrasing, inputs, () if result.group else result.alphas)
        methods = list(self.methods.views(phrasing, len(self.views) + 1))
        if models := self.methods.other_models(phrasing):
            methods.append(MethodView("", False, Markup(), [], [], [], [], [models], []))
        return PartView(
            title=phrasing.group() if result.group else self.say("report.all_data") if has_groups else "",
            inputs=list(filter(None, (single, rows))),
            values=values,
            methods=methods,
            results=tables.result_table(phrasing, self.methods.further_quantities(result), self.detail == "full"),
            warnings=[rich_sentence(caveat.sentence, phrasing) for caveat in result.caveats if not is_opened],
        )
