"""`verify` on reports of earlier versions, from made-up figures. Those in `released` must never be regenerated."""

import json
import re
from pathlib import Path

import pytest

from reportgen.audit.history import corrections as history
from reportgen.problems import Text
from reportgen.rulebook import Rulebook
from tests.audit import upgrading_page
from tests.audit.tampering import attached, editing, opened, swap, verify

RELEASED = {path.name.split(".")[0]: path.read_bytes() for path in Path(__file__).with_name("released").glob("*.pdf")}


def probability(data):
    return data["results"][0]["quantities"]["failure_probability"]


def test_a_corrected_bound_is_named_with_both_values(tmp_path):
    outcome = verify(RELEASED["stands"], tmp_path)
    old = probability(json.loads(attached(RELEASED["stands"])["results.json"]))["upper"]
    assert outcome.exit_code == 0
    assert "Corrected in version 0.2.0: Where lots" in outcome.output
    assert re.search(rf"failure_probability/upper: {old:.7g} in the report, now 0\.\d+\.", outcome.output)
    assert not re.search("Verified|Not verified|the attachment has|cannot be repeated", outcome.output)
    assert verify(RELEASED["stands"], tmp_path, "--strict").exit_code == 1


def test_only_a_changed_verdict_exits_with_1(tmp_path):
    outcome = verify(RELEASED["overturned"], tmp_path)
    assert outcome.exit_code == 1
    assert "Requirement R1: met in the report, now not demonstrated." in outcome.output
    assert outcome.output.splitlines()[-1].startswith("Out of date")


def test_a_report_of_the_second_release_is_held_against_its_own_rules(tmp_path):
    outcome = verify(RELEASED["second-release"], tmp_path)
    changed = re.findall(r"Requirement (R\d): met in the report, now not demonstrated", outcome.output)
    assert (outcome.exit_code, changed) == (1, ["R1", "R2"])
    assert "survival_so_far/value: – in the report, now 0.952381" in outcome.output  # 20 of 21
    assert outcome.output.splitlines()[-1].startswith("Out of date")


def test_a_verdict_that_its_release_had_voided_cannot_be_passed_off_as_corrected(tmp_path, monkeypatch):
    listed = (history.Correction("0.2.1", Text("Made up.", "Erfunden."), "operation", parts="verdict"),)
    monkeypatch.setattr(history, "corrections", lambda: listed)
    writer = opened(RELEASED["second-release"])
    swap(writer, "results.json", editing(lambda data: data["requirements"][2].update(verdict="met")), cover_tracks=True)
    assert "No correction explains that, since version 0.2.0 gave" in verify(writer, tmp_path).output


def test_input_that_is_now_refused_is_a_correction_and_is_still_checked(tmp_path):
    outcome = verify(RELEASED["refused"], tmp_path)
    assert (outcome.exit_code, "This input is now refused" in outcome.output) == (0, True)
    writer = opened(RELEASED["refused"])
    forge = editing(lambda data: data["results"][0]["quantities"]["residual_failure_probability"].update(value=1e-9))
    swap(writer, "results.json", forge, cover_tracks=True)
    assert verify(writer, tmp_path).exit_code == 1


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda data: probability(data).update(upper=0.06), "No correction explains that, since version 0.1.0 gave"),
        (lambda data: data["requirements"][0].update(bound=0.06), "No correction explains that"),
        (lambda data: data["requirements"][0].update(verdict="not_met"), "No correction explains that"),
        (lambda data: probability(data).update(value=0.01), "failure_probability/value: the attachment has 0.01"),
        (
            lambda data: data["results"][0]["quantities"].update(invented={"value": 1, "upper": 2}),
            "invented/upper: the attachment has 2",
        ),
    ],
    ids=["corrected bound", "deciding bound", "verdict", "value beside it", "invented"],
)
def test_a_forgery_cannot_hide_behind_a_correction(tmp_path, edit, words):
    writer = opened(RELEASED["stands"])
    swap(writer, "results.json", editing(edit), cover_tracks=True)
    outcome = verify(writer, tmp_path)
    assert outcome.exit_code == 1
    assert words in outcome.output and "Not verified" in outcome.output


def test_a_version_that_was_never_released_excuses_nothing():
    assert history.since("0.1.0") and not history.since("0.0.9") and not history.since("nonsense")


def test_a_change_that_the_list_does_not_name_is_a_difference(tmp_path, monkeypatch):
    monkeypatch.setattr(history, "corrections", lambda: ())
    assert verify(RELEASED["stands"], tmp_path).exit_code == 1


def test_an_old_value_that_cannot_be_repeated_is_not_passed_off_as_checked(tmp_path, monkeypatch):
    listed = (history.Correction("0.2.0", Text("Made up.", "Erfunden."), "tests", lies_in="program"),)
    monkeypatch.setattr(history, "corrections", lambda: listed)
    writer = opened(RELEASED["stands"])
    swap(writer, "results.json", editing(lambda data: probability(data).update(upper=0.06)), cover_tracks=True)
    assert "NOT checked that version 0.1.0 gave" in verify(writer, tmp_path).output


def test_the_list_names_only_what_exists():
    book = Rulebook.open()
    known = {"warning:no_estimate", *(f"sheet:{key}" for key in book.sheets)}  # the engine raises that one
    known |= {f"column:{key}" for sheet in book.sheets.values() for key in sheet.columns}
    known |= {name for r in book.all_rules() for name in (f"rule:{r.id}", *(f"warning:{w.code}" for w in r.warnings))}
    for each in history.corrections():
        named = {*" ".join(each.when).split(), *(f"sheet:{key}" for key in each.sheets.split() if key != "*")}
        assert {name for name in named if name.startswith(("sheet:", "column:", "rule:", "warning:"))} <= known


def test_the_docs_hold_the_list():
    assert upgrading_page.PAGE.read_text("utf-8") == upgrading_page.page(), "run `python -m tests.audit.upgrading_page`"
