"""What the page shows of one file: a workbook's verdicts or problems, the guesses for an export, or a PDF's check."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from reportgen.audit.outcome import verify
from reportgen.authoring.from_export.guessing import Guess, guess
from reportgen.browser import corrections
from reportgen.browser.following import Follower
from reportgen.browser.grid import grids
from reportgen.engine.results import WORST_FIRST, Results
from reportgen.errors import InputError
from reportgen.language import Wording
from reportgen.report.view.conclusions import overall_sentence
from reportgen.report.view.phrasing import Phrasing
from reportgen.report.view.verdict_words import verdict_view
from reportgen.rulebook import Rulebook
from reportgen.workbook.sources import Folder
from reportgen.workbook.tables.contents import is_export

MOST_VERDICTS, MOST_PROBLEMS, FIRST_LOOK_SECONDS = 50, 100, 1.5

ADVICE = re.compile(r"(?<=[.?]) [^.?]*[“„](?:columns|where|replace)[”“].*| [^.?]*--sheets.*")
IN_THE_FORM = ("guess_words", "guess_confirm")

Page = tuple[str, dict[str, Any]]  # a template, and what it gets


def of_pdf(path: Path, say: Wording) -> Page:
    return "verified", {"found": verify(path, language=say.language)}


def of_workbook(follower: Follower, rulebook: Rulebook, say: Wording, sheet: str | None) -> Page:
    follower.wait(0, FIRST_LOOK_SECONDS)
    shown: dict[str, Any] = {"version": follower.version}
    if (outcome := follower.outcome) is None:
        return "workbook", shown
    if outcome.results and not any(note.code == "sheet_by_a_date" for note in outcome.results.assessment.notes):
        return "workbook", shown | _verdicts(outcome.results, outcome.templates.wording(say.language))
    with suppress(InputError):
        if is_export(Folder(follower.path.parent).read(follower.path.name), follower.path.name, rulebook.sheets):
            return _export(corrections.as_sheet(guessed(follower.path, rulebook), sheet), rulebook, say)
    problems = outcome.problems[:MOST_PROBLEMS]
    return "workbook", shown | {
        "problems": [(say.place(p.place) if p.place else "", say.message(p)) for p in problems],
        "more": len(outcome.problems) - len(problems),
        "may_pass": outcome.may_pass,
        "is_blank": any(p.code == "nothing_to_assess" for p in problems)
        and all(p.code in ("nothing_to_assess", "rule_says") for p in problems),
        "grids": [(say.place(grid.place), grid) for grid in grids(follower.path, problems, rulebook.sheets)],
    }


def guessed(path: Path, rulebook: Rulebook) -> Guess:
    return guess(Folder(path.parent).read(path.name), path.name, rulebook.sheets)


def _verdicts(results: Results, say: Wording) -> dict[str, Any]:
    verdicts = sorted(results.verdicts, key=lambda verdict: WORST_FIRST.index(verdict.outcome))
    return {
        "stem": results.assessment.stem,
        "worst": verdicts[0].outcome if verdicts else "",
        "overall": overall_sentence(results.verdicts, say),
        "verdicts": [verdict_view(v, Phrasing(say, results, v.result)) for v in verdicts[:MOST_VERDICTS]],
        "more": len(verdicts[MOST_VERDICTS:]),
        "notes": [say.problem(note) for note in results.assessment.notes[:MOST_PROBLEMS]],
    }


def _export(found: Guess, rulebook: Rulebook, say: Wording) -> Page:
    sheet = rulebook.sheets[found.reading.sheet]
    readable = {key: c for key, c in sheet.columns.items() if c.kind != "mapping" and not key.startswith("file")}
    return "export", {
        "guess": found,
        "sheet": sheet,
        "sheets": [each for each in rulebook.sheets.values() if each.subjects],
        "columns": sorted(readable.items(), key=lambda item: (not item[1].required, item[1].rare)),
        "picks": corrections.picks_by_position(found),
        "answers": corrections.answers(found),
        # What follows a doubt's question or finding is the line to write, which the form does in the user's place.
        "doubts": [ADVICE.sub("", say.message(d)) for d in found.reading.doubts if d.code not in IN_THE_FORM],
    }
