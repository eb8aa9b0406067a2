"""The workbook that reads an export in a given way, with each guess and each doubt where the user will see it."""

import json
import re
import textwrap
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from reportgen.authoring.from_export.guessing import Guess
from reportgen.authoring.outline import Entry, Outline
from reportgen.language import Wording
from reportgen.language.wording import printable
from reportgen.rulebook import Rulebook
from reportgen.rulebook.jobs import Job
from reportgen.rulebook.sheets import Sheet
from reportgen.workbook.assessment import REQUIREMENTS_SHEET, SETTINGS_SHEET
from reportgen.workbook.exports.mappings import OPEN
from reportgen.workbook.layouts.clock_columns import MIDNIGHT

WIDTH = 116


def workbook_for(guess: Guess, rulebook: Rulebook, language: str, suffix: str) -> bytes:
    """As .toml or .xlsx, from `guess.reading`."""
    sheet, say = rulebook.sheets[guess.reading.sheet], Wording(language)
    entries, lines = _entries(guess), list(explained(guess, sheet, say))
    if suffix.lower() == ".toml":
        return _toml(guess, entries, lines, rulebook, say).encode()
    from reportgen.authoring.blank_xlsx import xlsx_workbook
    from reportgen.authoring.from_export.marking import with_guesses

    job = Job(label=sheet.label, help=sheet.help, columns={sheet.key: tuple(dict.fromkeys(("id", *entries[0])))})
    filled = {SETTINGS_SHEET: [{"title": _title(guess)}], sheet.key: entries}
    return xlsx_workbook(Outline(rulebook, language, job=job), filled, with_guesses(guess, sheet, lines, say))


def _entries(guess: Guess) -> list[Entry]:
    reading = guess.reading
    columns = {
        key + f" {OPEN}" * pick.is_doubtful + f" [{pick.unit}]" * _is_worth_stating(pick.unit): pick.header
        for key, pick in reading.columns.items()
    }
    is_one_subject = bool(columns) and "id" not in reading.columns
    about = {"columns": columns, "where": reading.where, "replace": reading.words}
    return [
        ({"id": _title(guess)} if is_one_subject else {})
        | {"file": guess.file}
        | ({"file_sheet": name} if name else {})
        | {key: mapping for key, mapping in about.items() if mapping}
        | reading.values
        for name in guess.file_sheets or [""]
    ]


def explained(guess: Guess, sheet: Sheet, say: Wording) -> Iterator[str]:
    """Each guess in a line."""
    yield say("export.sheet", file=guess.file, sheet=sheet.label)
    for key, pick in (item for item in guess.reading.columns.items() if item[1].header != OPEN):
        parts = [guess.headers.index(name) for name in _names(pick.header, guess) if name in guess.headers]
        between = " " if sheet.columns[key].kind == "date" else " - " if " - " in pick.header else " + "
        texts = (between.join(MIDNIGHT.sub("", row[at]) for at in parts).strip(" +")[:40] for row in guess.first_rows)
        examples = list(dict.fromkeys(filter(None, texts)))
        unit = f" [{pick.unit}]" * bool(pick.unit)
        yield say(
            "export.column",
            column=sheet.columns[key].label,
            unit=unit,
            found=pick.header,
            values=" | ".join(examples[:3]),
        )
    taken = {name for pick in guess.reading.columns.values() for name in _names(pick.header, guess)}
    if taken and (others := [name for name in guess.headers if name and " ".join(name.split()) not in taken]):
        yield say("export.unread", found=others)


def _names(header: str, guess: Guess) -> list[str]:
    return [header] if header in guess.headers else re.split(r" [+-] ", header)


def _is_worth_stating(unit: str) -> bool:
    return bool(unit) and not re.search(r"[\[\](){};=]", unit)


def _title(guess: Guess) -> str:
    return re.sub(r"[*?]", "", PurePosixPath(guess.file).stem).strip("-_. ") or guess.reading.sheet


def _toml(guess: Guess, entries: list[Entry], explanation: list[str], rulebook: Rulebook, say: Wording) -> str:
    sheet = guess.reading.sheet
    lines = [f"[{SETTINGS_SHEET}]", f"title = {_value(_title(guess))}", f"language = {_value(say.language)}", ""]
    lines += [line for text in explanation for line in _comment(text, "# ")]
    lines += [line for doubt in guess.reading.doubts for line in _comment(say.message(doubt), "# ? ")]
    for entry in entries:
        lines += [f"[[{sheet}]]", *(f"{key} = {_value(value)}" for key, value in entry.items()), ""]
    usual = [job.requirements[0] for job in rulebook.jobs.values() if sheet in job.columns and job.requirements]
    example = {"subject": entries[0].get("id", "…"), "quantity": usual[0].get("quantity", "…") if usual else "…"}
    lines += _comment(say("export.requirement"), "# ")
    lines += [f"# [[{REQUIREMENTS_SHEET}]]", *(f"# {key} = {_value(value)}" for key, value in example.items())]
    return "\n".join([*lines, "# min = …", ""])


def _comment(text: str, mark: str) -> list[str]:
    """What is to be copied stays in one line."""
    joined = re.sub(r"\w+ = \{[^{}]*\}", lambda code: code[0].replace(" ", "\0"), printable(text))
    lines = textwrap.wrap(
        joined, WIDTH, initial_indent=mark, subsequent_indent="#     ", break_long_words=False, break_on_hyphens=False
    )
    return [line.replace("\0", " ") for line in lines]


def _value(value: Any) -> str:
    if not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    keys = {key: key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key) for key in value}
    return f"{{ {', '.join(f'{keys[key]} = {_value(item)}' for key, item in value.items())} }}"
