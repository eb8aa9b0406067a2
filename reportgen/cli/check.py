"""`reportgen check`."""

from contextlib import suppress
from functools import partial
from pathlib import Path

import click

from reportgen.authoring.annotation import annotated
from reportgen.authoring.understood import understood
from reportgen.cli import options
from reportgen.cli.console import show_error, with_progress
from reportgen.engine.run import evaluate
from reportgen.errors import InputError, MachineError
from reportgen.files import write_whole
from reportgen.language import Wording
from reportgen.rulebook import Rulebook
from reportgen.workbook.assessment import GUESSED, UNREAD
from reportgen.workbook.reading import read_workbook
from reportgen.workbook.sources import Folder
from reportgen.workbook.tables.contents import is_export

QUESTIONS = ("one_row_each", *GUESSED, *UNREAD)


@click.command("check")
@options.workbooks
@click.option("--annotate", is_flag=True, help="Write a copy beside the workbook, with the faulty cells marked.")
@options.rules
@options.allow_dirs
def command(workbooks: tuple[Path, ...], annotate: bool, rules: Path | None, allow_dirs: tuple[Path, ...]) -> None:
    """List what was understood and all problems, without a report."""
    rulebook, status = Rulebook.open(rules), 0
    for path in workbooks:
        try:
            _check(path, rulebook, allow_dirs)
        except InputError as error:
            status = max(status, show_error(error))
            say = Wording(error.language or "en")
            click.echo(say("check.refused", file=str(path), count=len(error.problems)), err=True)
            if _is_export(path, rulebook):
                click.echo(say("export.offer", workbook=str(path.with_suffix(".toml")), file=str(path)), err=True)
            if annotate:
                status = max(status, _annotate(path, error, rulebook, workbooks))
    click.get_current_context().exit(status)


def _check(path: Path, rulebook: Rulebook, allowed: tuple[Path, ...]) -> None:
    assessment = read_workbook(path, rulebook, allowed)
    say = Wording(assessment.reader_language or "en")
    for line in understood(assessment, rulebook.sheets, say):
        click.echo(line)
    results = evaluate(assessment, rulebook, None, partial(with_progress, label=path.name))
    listed = set(map(repr, assessment.notes))
    for note in (note for note in results.assessment.notes if repr(note) not in listed):
        click.echo(f"  {say.problem(note)}")
    is_asked = any(note.code in QUESTIONS for note in results.assessment.notes)
    click.echo(say("export.asked" if is_asked else "check.sound", file=str(path)))


def _is_export(path: Path, rulebook: Rulebook) -> bool:
    with suppress(InputError):
        return is_export(Folder(path.parent).read(path.name), path.name, rulebook.sheets)
    return False


def _annotate(path: Path, error: InputError, rulebook: Rulebook, inputs: tuple[Path, ...]) -> int:
    say = Wording(error.language or "en")
    with suppress(InputError, OSError):  # a file that cannot be opened has no cells to mark
        target, content = annotated(path, error.problems, rulebook.sheets, say)
        try:
            write_whole({target: content}, inputs)
        except (InputError, MachineError) as refusal:
            return show_error(type(refusal)(refusal.problems, say.language))
        click.echo(say("check.annotated", file=str(target)))
    return 0
