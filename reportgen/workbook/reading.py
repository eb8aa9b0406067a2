"""Read a workbook from end to end, collecting every problem on the way."""

import locale
import os
import re
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from reportgen.collector import collector_paused
from reportgen.errors import InputError
from reportgen.problems import LANGUAGES, Place
from reportgen.rulebook import Rulebook
from reportgen.rulebook.sheets import Sheet
from reportgen.workbook.assessment import REQUIREMENTS_SHEET, SETTINGS_SHEET, Assessment, Field, Subject
from reportgen.workbook.exports.coverage import with_joint_coverage
from reportgen.workbook.exports.ordering import oldest_first
from reportgen.workbook.exports.states import with_state
from reportgen.workbook.exports.tallies import tallied
from reportgen.workbook.foreign import is_from_blank, without_foreign_columns
from reportgen.workbook.logo import checked_logo
from reportgen.workbook.newcomers import is_new_sheet
from reportgen.workbook.older import older_readings
from reportgen.workbook.pictures import has_captions, with_pictures
from reportgen.workbook.sources import Folder
from reportgen.workbook.tables.contents import read_tables
from reportgen.workbook.tables.conversion import typed_tables
from reportgen.workbook.tables.duplicates import without_repeats
from reportgen.workbook.tables.ids import with_ids
from reportgen.workbook.tables.pulling import Puller
from reportgen.workbook.tables.raw import Findings, Table
from reportgen.workbook.tables.requirements import Requirements
from reportgen.workbook.tables.single_rows import ask_if_one_sample
from reportgen.workbook.tables.subjects import gather
from reportgen.workbook.tables.told import with_told
from reportgen.workbook.values.scales import Conventions

NAMED_LANGUAGE = re.compile(rb"""^\s*(?:language|sprache)\s*=\s*["']?(de|en)""", re.IGNORECASE | re.MULTILINE)


def read_workbook(path: Path, rulebook: Rulebook, allowed: Iterable[Path] = ()) -> Assessment:
    """Raises `InputError` only for a file that cannot be read at all; other problems stand in the assessment."""
    folder = Folder(path.parent, allowed)
    try:
        content = folder.read(path.name)
    except InputError as error:
        raise InputError(error.problems, _likely_language(b"")) from None
    return read_content(content, path.name, rulebook, folder)


def read_content(
    content: bytes, name: str, rulebook: Rulebook, folder: Folder, findings: Findings | None = None
) -> Assessment:
    findings, sheets = findings or Findings(), rulebook.sheets
    again = partial(read_content, content, name, rulebook, folder)
    with collector_paused():
        tables: dict[str, list[Table]] = {key: [] for key in sheets}
        try:
            for table in read_tables(content, name, sheets, findings):
                tables[table.sheet].append(table)
        except InputError as error:
            raise InputError(error.problems, _likely_language(content)) from None
        findings.is_newer |= any(is_from_blank(found, sheets[key]) for key, found in tables.items())
        settings, conventions = _settings(tables.pop(SETTINGS_SHEET), sheets[SETTINGS_SHEET], name, findings)
        demands = without_foreign_columns(
            tables.pop(REQUIREMENTS_SHEET), sheets[REQUIREMENTS_SHEET], conventions, findings
        )
        empty = {key for key, found in tables.items() if is_new_sheet(sheets[key]) and not any(t.length for t in found)}
        subjects = [
            subject
            for key, found in tables.items()
            for subject in _subjects(found, Puller(sheets[key], folder, conventions, findings), empty)
        ]
        requirements = Requirements(sheets, subjects, conventions, findings).read(demands)
    if not subjects and not findings.problems:
        findings.problems += [note for note in findings.notes if note.code == "unknown_sheet"]  # the likely cause
        findings.error("nothing_to_assess", Place(name), sheets=[s.label for s in sheets.values() if s.subjects])
    findings.is_newer |= any(map(has_captions, (settings, *subjects)))
    logo = _logo(settings, folder, findings)
    labelled = max(LANGUAGES[::-1], key=lambda language: findings.label_languages[language])
    assessment = Assessment(
        stem=Path(name).stem,
        settings=_finished(settings, conventions, folder),
        subjects=subjects,
        requirements=requirements,
        sources=list(folder.sources.values()),
        notes=findings.notes,
        problems=findings.problems,
        reader_language=settings.get("language") or labelled,
        folder=str(folder.path),
        logo=logo,
        elsewhere=dict(folder.elsewhere),
        as_format_1=partial(older_readings, again, findings) if findings.new_names and not findings.reach else None,
    )
    return with_pictures(assessment, folder)


def _subjects(tables: list[Table], puller: Puller, empty_sheets: set[str]) -> list[Subject]:
    sheet, conventions, findings = puller.sheet, puller.conventions, puller.findings
    parts = [part for table in tables for part in with_ids(puller.with_files(table), findings) if part.length]
    parts = without_foreign_columns(parts, sheet, conventions, findings, empty_sheets)
    typed, faulty = typed_tables([with_state(part, sheet, findings) for part in parts], sheet, conventions, findings)
    typed = without_repeats([oldest_first(table, sheet, findings) for table in typed], sheet, findings)
    subjects = gather(sheet, tallied(with_joint_coverage(typed, sheet), sheet, findings), faulty, findings)
    ask_if_one_sample(subjects, sheet, findings)
    return [with_told(subject, sheet) for subject in subjects]


def _settings(tables: list[Table], sheet: Sheet, name: str, findings: Findings) -> tuple[Subject, Conventions]:
    """Read twice, because its own `decimal` and `time_unit` hold for its other values too."""

    def read(conventions: Conventions, findings: Findings) -> Subject:
        parts = [part for table in tables for part in with_ids([table], findings)]
        parts = without_foreign_columns(parts, sheet, conventions, findings)
        found = gather(sheet, *typed_tables(parts, sheet, conventions, findings), findings)
        return found[0] if found else Subject(SETTINGS_SHEET, SETTINGS_SHEET, Place(name), 0, {})

    first = read(Conventions(), Findings(findings.refused, findings.reach))
    conventions = Conventions(first.get("decimal"), first.get("time_unit") or "h", first.get("currency") or "")
    settings = read(conventions, findings)
    if len(day := settings.get("date") or "") == len("2026-11"):
        findings.error("not_a_date", settings.place_of("date"), column=sheet.columns["date"].label, found=day)
    return settings, conventions


def _finished(settings: Subject, conventions: Conventions, folder: Folder) -> Subject:
    """With the date as a day, the currency that the amounts named, and no local path."""
    day, logo = settings.get("date"), settings.get("logo")
    values = {"date": day and day[:10], "currency": conventions.currency, "logo": logo and folder.shown(logo)}
    changed = {key: Field([value], [settings.place_of(key)]) for key, value in values.items() if value}
    return replace(settings, fields=settings.fields | changed)


def _logo(settings: Subject, folder: Folder, findings: Findings) -> bytes:
    name, place = settings.get("logo"), settings.place_of("logo")
    try:
        return checked_logo(folder.read(name, place), name, place) if name else b""
    except InputError as error:
        findings.problems += error.problems
        return b""


def _likely_language(content: bytes) -> str:
    """For a file that cannot be read: the language that its text names, else that of the system."""
    if named := NAMED_LANGUAGE.search(content[:100_000]):
        return named[1].decode().lower()
    system = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), None) or locale.setlocale(
        locale.LC_CTYPE
    )
    return "de" if system.lower().startswith(("de", "german")) else "en"
