"""Evaluate a whole assessment: every subject, then every requirement."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC, date, datetime

from msgspec.structs import replace

from reportgen.collector import collector_paused
from reportgen.engine.alpha import default_alpha, stated_alpha, with_sides
from reportgen.engine.fed_subjects import fed_by, feeds
from reportgen.engine.figures import Figure
from reportgen.engine.groups import months_of_rows
from reportgen.engine.links import Key, Network, with_roots
from reportgen.engine.reporting_period import Demand, ReportingPeriod
from reportgen.engine.requirements.targets import subject_of
from reportgen.engine.requirements.verdicts import acceptance_problems
from reportgen.engine.results import Outcome, Results
from reportgen.engine.subject.evaluation import Evaluation
from reportgen.engine.subject.inputs import input_figure
from reportgen.engine.subject.scope import Scope
from reportgen.engine.totals import with_totals
from reportgen.errors import InputError
from reportgen.estimators.months.calendar import months_after
from reportgen.problems import Problem, Text
from reportgen.rulebook import Rulebook
from reportgen.workbook.assessment import HOURS, SETTINGS_SHEET, Assessment, Field, Subject

Progress = Callable[[list[Key]], Iterable[Key]]
NAMING_THE_MONTH = ("title", "report_id")


@collector_paused()
def evaluate(
    assessment: Assessment, rulebook: Rulebook, period: str | None = None, progress: Progress = iter
) -> Results:
    """Raises `InputError` with the reader's problems and its own, so that a user gets them all at once."""
    try:
        return _evaluated(replace(assessment, as_format_1=None), rulebook, period, progress)
    except InputError as error:
        # A stored workbook must not be refused for a name that has gained a meaning.
        for older in assessment.as_format_1(error.problems) if assessment.as_format_1 else ():
            with suppress(InputError):
                return _evaluated(replace(older, issued=assessment.issued), rulebook, period, progress)
        raise


def _evaluated(assessment: Assessment, rulebook: Rulebook, period: str | None, progress: Progress) -> Results:
    problems, issued = list(assessment.problems), assessment.issued or assessment.settings.get("date") or today()
    outer = _assessment_figures(assessment.settings, rulebook) | {"day_of_issue": Figure(issued, kind="date")}
    _checked(assessment.settings, rulebook, problems)
    subjects = with_totals(with_roots(assessment.subjects, rulebook.sheets), rulebook.sheets, problems)
    fed = _fed_subjects(subjects, rulebook, outer, period, problems)
    subjects = [each for subject in subjects for each in (*fed.get((subject.sheet, subject.id), ()), subject)]
    if not period and (period := _latest_month(subjects, rulebook)) and period > issued[:7]:
        assessment = replace(assessment, notes=[*assessment.notes, Problem("month_to_come", None, {"month": period})])
    network = Network(subjects, rulebook.sheets)
    order = list(network.order())
    reported = ReportingPeriod(network, rulebook, outer, period, _demands(assessment, rulebook, network, fed, problems))
    reported.evaluate(progress(order))
    verdicts = tuple(reported.verdicts())
    remarks = [problem for each in assessment.requirements for problem in acceptance_problems(each, rulebook)]
    problems += [remark for remark in remarks if remark.code == "needs_justification"]
    if problems := problems + network.problems + reported.problems:
        if any(problem.code == "which_subject" for problem in problems):  # they may be meant as one
            problems += [note for note in assessment.notes if note.code == "one_row_each"]
        raise InputError(_in_reading_order(problems), assessment.reader_language)
    noted = [
        *rulebook.notes,
        *remarks,
        *(note for done in reported.done.values() for each in done for note in each.notes),
    ]
    if noted:  # a report that is recomputed has them already
        distinct = {(note.code, note.place, repr(note.details)): note for note in (*assessment.notes, *noted)}
        assessment = replace(assessment, notes=list(distinct.values()))
    return Results(
        assessment=_with_month_named(assessment, period),
        rulebook=rulebook,
        date=issued,
        period=period,
        results=tuple(result for pairs in reported.evaluated.values() for _, result in pairs),
        verdicts=verdicts,
        outcomes_before=_outcomes_before(reported, order),
    )


def today() -> str:
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "")
    return (datetime.fromtimestamp(int(epoch), UTC).date() if epoch.isdecimal() else date.today()).isoformat()


def _fed_subjects(
    subjects: list[Subject], rulebook: Rulebook, outer: Mapping[str, Figure], period: str | None,
    problems: list[Problem],
) -> dict[Key, list[Subject]]:  # fmt: skip
    """By the subject that feeds them. They come before all else, as they can decide the reporting month."""
    feeding = {sheet for sheet in {subject.sheet for subject in subjects} if feeds(sheet, rulebook)}
    if not feeding:
        return {}
    network = Network(subjects, rulebook.sheets)
    reported = ReportingPeriod(network, rulebook, outer, period)
    reported.evaluate(
        _with_needs([key for key in network.subjects if key[0] in feeding], network, list(network.order()))
    )
    fed = {key: list(fed_by(evaluations[-1], rulebook)) for key, evaluations in reported.done.items()}
    for key, made in fed.items():
        for taken in filter(None, [network.subjects.get((subject.sheet, subject.id)) for subject in made]):
            details = {"found": taken.id, "sheet": rulebook.sheets[taken.sheet].label, "there": taken.place}
            problems.append(Problem("id_taken_on_fed_sheet", network.subjects[key].place_of("id"), details))
    return fed


def _demands(
    assessment: Assessment, rulebook: Rulebook, network: Network, fed: Mapping[Key, list[Subject]],
    problems: list[Problem],
) -> Iterator[Demand]:  # fmt: skip
    for requirement in assessment.requirements:
        if requirement.faulty or not _checked(requirement, rulebook, problems):
            continue
        try:
            keys = subject_of(requirement, network.subjects, rulebook.sheets)
        except InputError as error:
            problems += error.problems
            continue
        keys += [(subject.sheet, subject.id) for key in keys for subject in fed.get(key, ())]
        if keys or not problems:  # else it has been said why there is no subject
            yield requirement, list(dict.fromkeys(keys))


def _outcomes_before(reported: ReportingPeriod, order: list[Key]) -> dict[str, Outcome]:
    """The verdicts that the same data give a month earlier, for subjects whose rows had begun by then."""
    if not reported.period:
        return {}
    rulebook, network, before = reported.rulebook, reported.network, months_after(reported.period, -1)
    begun = {
        key
        for key, subject in network.subjects.items()
        if any(month <= before for month in months_of_rows(rulebook.sheets[subject.sheet], subject))
    }
    for key in order:
        if not begun.isdisjoint(network.needs(key)):
            begun.add(key)
    demands = [(requirement, keys) for requirement, keys in reported.demands if not begun.isdisjoint(keys)]
    earlier = ReportingPeriod(network, rulebook, reported.outer, before, demands)
    earlier.evaluate(_with_needs([key for _, keys in demands for key in keys], network, order))
    return {verdict.requirement.id: verdict.outcome for verdict in earlier.verdicts()}


def _with_needs(keys: Iterable[Key], network: Network, order: list[Key]) -> list[Key]:
    wanted = set(keys)
    for key in reversed(order):
        wanted.update(network.needs(key) if key in wanted else ())
    return [key for key in order if key in wanted]


def _with_month_named(assessment: Assessment, period: str | None) -> Assessment:
    settings = assessment.settings
    named = {
        key: Field([settings.get(key).replace("{period}", period)], settings.fields[key].places)
        for key in NAMING_THE_MONTH
        if period and settings.get(key)
    }
    return replace(assessment, settings=replace(settings, fields=settings.fields | named)) if named else assessment


def _checked(subject: Subject, rulebook: Rulebook, problems: list[Problem]) -> bool:
    try:
        Evaluation(Scope(rulebook.sheets[subject.sheet], subject, (), {}), ()).check_input()
    except InputError as error:
        problems += error.problems
        return False
    return True


def _assessment_figures(settings: Subject, rulebook: Rulebook) -> dict[str, Figure]:
    columns = rulebook.sheets[SETTINGS_SHEET].columns
    figures = {key: input_figure(settings, key, column, ()) for key, column in columns.items()}
    hours = HOURS[settings.get("time_unit") or "h"]
    constants = {
        "hour": Figure(1 / hours, "t_h", "time", Text("One hour", "Eine Stunde")),
        "year": Figure(HOURS["a"] / hours, "t_a", "time", Text("One year of 8,760 h", "Ein Jahr mit 8.760 h")),
    }
    alphas = with_sides(stated_alpha(figures) or default_alpha(), {})
    given = {key: figure for key, figure in figures.items() if figure and key not in ("alpha", "confidence")}
    return given | constants | alphas


def _latest_month(subjects: list[Subject], rulebook: Rulebook) -> str | None:
    months = (month for subject in subjects for month in months_of_rows(rulebook.sheets[subject.sheet], subject))
    return max([*months, *(subject.last_month for subject in subjects)], default=None) or None


def _in_reading_order(problems: list[Problem]) -> list[Problem]:
    sheets = list(dict.fromkeys((p.place.file, p.place.sheet) for p in problems if p.place))
    distinct = {(p.code, p.place, repr(p.details)): p for p in problems}.values()
    return sorted(
        distinct, key=lambda p: (sheets.index((p.place.file, p.place.sheet)), p.place.row) if p.place else (-1, 0)
    )
