"""Make every requested document in memory, so that a failure leaves no file behind."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING

from msgspec.structs import replace

from reportgen.choices import DETAILS, FORMATS
from reportgen.engine.results import Results
from reportgen.errors import MachineError
from reportgen.problems import LANGUAGES, Problem
from reportgen.report.results_file import results_json
from reportgen.report.templates import Templates
from reportgen.workbook.assessment import Field

if TYPE_CHECKING:
    from reportgen.report.pdf.workers import Workers

Task = tuple[str, str]  # format and language


def in_detail(results: Results, detail: str | None) -> Results:
    """As if the workbook had named it, so that it reaches the attached values and `verify` sets the same pages."""
    if detail is None:
        return results
    if detail not in DETAILS:
        raise ValueError(f"detail must be one of {', '.join(DETAILS)}, not {detail!r}")
    settings = results.assessment.settings
    settings = replace(settings, fields=settings.fields | {"detail": Field([detail], [settings.place])})
    return replace(results, assessment=replace(results.assessment, settings=settings))


def report_languages(results: Results, asked_for: Iterable[str] | None) -> list[str]:
    named = results.assessment.settings.get("language")
    return list(asked_for or ([named] if named else LANGUAGES))


def documents(
    results: Results, templates: Templates, languages: Iterable[str] | None, formats: Iterable[str],
    workers: "Workers | None" = None,
) -> tuple[dict[str, bytes], list[Problem]]:  # fmt: skip
    """The documents by file name, and why the machine could not make the others. `workers` set the PDFs meanwhile."""
    languages, formats = list(dict.fromkeys(report_languages(results, languages))), list(formats)
    if unknown := (set(languages) - set(LANGUAGES)) | (set(formats) - set(FORMATS)):
        raise ValueError(f"unknown language or format: {', '.join(sorted(unknown))}")
    stem = results.assessment.stem
    tasks = {
        f"{stem}.{language}.{kind}": (kind, language) for language in languages for kind in formats if kind != "json"
    }
    tasks |= {f"{stem}.json": ("json", "")} if "json" in formats else {}
    try:
        begun = _handed_over(results, templates, languages, workers) if workers and "pdf" in formats else {}
        ours = [task for task in tasks.values() if task not in begun]
        made = {task: _attempt(partial(document, results, templates, task[1], task[0])) for task in ours}
        made |= {task: _attempt(outcome) for task, outcome in begun.items()}
    except BaseException:
        if workers:
            workers.stop()  # or the next workbook would get this one's PDF
        raise
    missing = next((list(outcome.problems) for outcome in made.values() if isinstance(outcome, MachineError)), [])
    return {name: content for name, task in tasks.items() if isinstance(content := made[task], bytes)}, missing


def document(results: Results, templates: Templates, language: str, kind: str) -> bytes:
    # Each renderer brings a slow import, which a run that does not need it should not pay for.
    if kind == "pdf":
        from reportgen.report.pdf.manuscript import pdf_report

        return pdf_report(results, templates, language)
    if kind == "xlsx":
        from reportgen.report.excel import excel_report

        return excel_report(results, templates, language)
    if kind == "html":
        from reportgen.report.html import html_report

        return html_report(results, templates, language).encode()
    return results_json(results)


def _attempt(make: Callable[[], bytes]) -> bytes | MachineError:
    try:
        return make()
    except MachineError as error:
        return error


def _handed_over(
    results: Results, templates: Templates, languages: list[str], workers: "Workers"
) -> dict[Task, Callable[[], bytes]]:
    from reportgen.report.pdf.manuscript import manuscript
    from reportgen.report.pdf.precompiled import take_from

    if workers.scratch:
        take_from(workers.scratch, templates)
    return {
        ("pdf", language): workers.typeset(index, *manuscript(results, templates, language))
        for index, language in enumerate(languages[: workers.most])
    }
