"""`reportgen monthly`."""

import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import redirect_stderr, redirect_stdout
from datetime import datetime
from pathlib import Path

import click

from reportgen.cli import options
from reportgen.cli.console import show_error
from reportgen.engine.run import today
from reportgen.errors import ReportgenError
from reportgen.estimators.months.calendar import months_after
from reportgen.files import writing
from reportgen.language import Wording
from reportgen.monthly.changes import outdated_note
from reportgen.monthly.plan import read_plan
from reportgen.monthly.pool import Done
from reportgen.monthly.run import Event, run_plan
from reportgen.monthly.timers import SYSTEMS, timer
from reportgen.version import __version__

KINDS = ("issued", "unchanged", "failed", "mailed", "undelivered")


@click.command("monthly")
@click.argument("path", metavar="PLAN.toml", type=click.Path(path_type=Path))
@options.period
@options.jobs
@click.option(
    "--print-timer", type=click.Choice(list(SYSTEMS)), help="Print the entry for a scheduler, and do nothing else."
)
@click.option("--reissue", is_flag=True, help="Issue anew each month whose figures would now come out otherwise.")
@click.option("--resend", is_flag=True, help="Try again the mail that the server has refused for good.")
@click.option("--log", type=click.Path(path_type=Path), metavar="FILE", help="Append all messages to this file.")
@click.option("--from-day", type=click.IntRange(1, 28), default=1, metavar="N", help="Last month is due from this day.")
@options.rules
@options.templates
@options.allow_dirs
def command(
    path: Path, period: str | None, jobs: int | None, print_timer: str | None, reissue: bool, resend: bool,
    log: Path | None, from_day: int, rules: Path | None, templates: Path | None, allow_dirs: tuple[Path, ...],
) -> None:  # fmt: skip
    """Issue last month's reports, and any that were missed, into an archive, and mail them.

    A report whose values have not changed is left alone, so it is safe to run this again at any time.
    """
    if log and not print_timer:
        _write_to(log)
    plan = read_plan(path, {"rules": rules, "templates": templates, "allow_dir": allow_dirs})
    if print_timer:
        paths = [("--rules", rules), ("--templates", templates), *(("--allow-dir", each) for each in allow_dirs)]
        words = [sys.executable, "-m", "reportgen", "monthly", str(path.absolute())]
        words += [word for flag, given in (*paths, ("--log", log)) if given for word in (flag, str(given.absolute()))]
        words += ["--jobs", str(jobs)] * bool(jobs) + ["--from-day", str(from_day)] * (from_day > 1)
        click.echo(timer(print_timer, words, path.absolute()))
        return
    due = period or months_after(today()[:7], -1 if int(today()[8:]) >= from_day else -2)
    events = run_plan(
        plan, due, jobs or os.cpu_count() or 1, _with_bar, catch_up=not period, reissue=reissue, resend=resend
    )
    try:
        status = _logged(events, Wording(plan.language))
    except ReportgenError as error:
        raise _in(plan.language, error) from None
    click.get_current_context().exit(status)


def _in(language: str, error: ReportgenError) -> ReportgenError:
    """What concerns no workbook, such as mail, is said in the language of the log."""
    return type(error)(error.problems, error.language or language)


def _write_to(log: Path) -> None:
    """Until the outermost command ends, so that an error which stops the run is in the log too."""
    keep = click.get_current_context().find_root().with_resource
    with writing(log):
        file = keep(log.open("a", encoding="utf-8", errors="replace", buffering=1))
    keep(redirect_stdout(file))
    keep(redirect_stderr(file))
    click.echo(f"--- {datetime.now().astimezone():%Y-%m-%d %H:%M %z}, reportgen {__version__}")


def _with_bar(done: Iterable[Done], length: int) -> Iterator[Done]:
    with click.progressbar(done, length, show_pos=True, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        yield from bar


def _logged(events: Iterable[Event], say: Wording) -> int:
    counts: Counter[str] = Counter()
    shown, status = set(), 0
    for event in events:
        counts[event.kind] += 1
        if sys.stderr.isatty():
            if event.kind == "unchanged":
                continue
            click.echo("\r\x1b[K", nl=False, err=True)  # the line takes the bar's place, and the bar moves down
        note = outdated_note(event.changes, say) if event.changes else ""
        click.echo(
            say(f"monthly.{event.kind}", period=event.period, name=event.name, revision=event.revision, note=note)
        )
        # A faulty workbook fails alike in each month that is caught up, and so does a server for each revision.
        if event.error and (told := (event.kind == "failed" and event.name, hash(str(event.error)))) not in shown:
            shown.add(told)
            status = max(status, show_error(_in(say.language, event.error)))
    click.echo(say("monthly.summary", **{kind: counts[kind] for kind in KINDS}))
    return status
