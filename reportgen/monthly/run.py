"""One monthly run, as the events that it gives."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from reportgen.engine.run import today
from reportgen.errors import InputError, MachineError, ReportgenError
from reportgen.estimators.months.calendar import months_from
from reportgen.monthly.archive import Archive
from reportgen.monthly.building import Built, Job
from reportgen.monthly.catching_up import owed_months
from reportgen.monthly.mail import deliveries
from reportgen.monthly.manifest import Reported
from reportgen.monthly.plan import Plan
from reportgen.monthly.pool import Done, built
from reportgen.monthly.reports import Report, reports_of
from reportgen.report.templates import Templates

Progress = Callable[[Iterable[Done], int], Iterable[Done]]


class Event(Struct, frozen=True):
    kind: Literal["issued", "unchanged", "outdated", "failed", "mailed", "undelivered"]
    period: str
    name: str
    revision: int = 0
    error: ReportgenError | None = None
    changes: list[Reported] = []  # by which a revision is outdated


def run_plan(
    plan: Plan, period: str, processes: int, progress: Progress = lambda done, _: done, *, catch_up: bool = False,
    reissue: bool = False, resend: bool = False,
) -> Iterator[Event]:  # fmt: skip
    """Raises only what stops the whole run: a lock that is held, or an archive that cannot be written."""
    archive, templates = Archive(plan.archive), Templates.open(plan.templates)
    with archive.locked():
        reports, problems = reports_of(plan, manifests := archive.manifests())
        for problem in problems:
            yield Event("failed", period, problem.details["found"], error=InputError([problem], plan.language))
        issued: dict[str, set[str]] = defaultdict(set)
        for manifest in manifests:
            issued[manifest.name].add(manifest.period)
        without_start = {report.name: issued[report.name] for report in reports if not report.entry.start}
        owed = owed_months(archive, without_start, period) if catch_up else {}
        jobs = [job for r in reports for job in _jobs(r, period, issued[r.name], owed.get(r.name, []))]
        jobs, outdated = [replace(job, reissue=reissue) for job in jobs], {}
        for job, outcome in progress(built(jobs, archive.path, today(), processes), len(jobs)):
            if _is_news(job, outcome):
                yield _filed(archive, job, outcome)
            if isinstance(outcome, Built) and outcome.outdated:
                outdated[f"{job.period}/{job.report.name}/r{outcome.revision}"] = outcome.outdated
                yield Event("outdated", job.period, job.report.name, outcome.revision, changes=outcome.outdated)
        manifests = archive.manifests()
        archive.write_index(manifests, outdated, templates, plan.language)
        if plan.smtp:
            recipients = {report.name: report.entry.mail_to for report in reports}
            for sent, error in deliveries(archive, manifests, recipients, plan.smtp, templates, resend):
                yield Event("undelivered" if error else "mailed", sent.period, sent.name, sent.revision, error)


def _jobs(report: Report, period: str, issued: set[str], owed: list[str]) -> list[Job]:
    """The months that are owed or due, and a look at all others in the archive."""
    due = months_from(report.entry.start or period, period)
    return [
        *(Job(report, month, "catch_up") for month in owed),
        *(Job(report, month) for month in due),
        *(Job(report, month, "review") for month in sorted(issued.difference(due))),
    ]


def _is_news(job: Job, outcome: Built | ReportgenError) -> bool:
    if isinstance(outcome, Built):
        return bool(outcome.files) or job.purpose == "issue"
    return job.purpose != "review" or job.reissue  # else a faulty workbook has been named for the month that is due


def _filed(archive: Archive, job: Job, outcome: Built | ReportgenError) -> Event:
    name = job.report.name
    if isinstance(outcome, ReportgenError):
        return Event("failed", job.period, name, error=_located(outcome, job.report.path.name, job.report.written))
    if outcome.files:
        try:
            archive.issue(f"{job.period}/{name}/r{outcome.revision}", outcome.files)
        except MachineError as error:
            return Event("failed", job.period, name, error=error)
    return Event("issued" if outcome.files else "unchanged", job.period, name, outcome.revision)


def _located(error: ReportgenError, file: str, written: str) -> ReportgenError:
    """Names the workbook as the plan does, since several may have one file name."""
    problems = [
        replace(problem, place=replace(problem.place, file=written))
        if problem.place and problem.place.file == file
        else problem
        for problem in error.problems
    ]
    return type(error)(problems, error.language)
