"""`verify` on sound reports, and on reports that were changed afterwards."""

import pytest
from fontTools.ttLib import TTFont
from pypdf.annotations import FreeText
from pypdf.generic import DictionaryObject, NameObject

from reportgen.audit import verification
from reportgen.errors import MachineError
from reportgen.problems import Problem
from reportgen.report.pdf.fonts import font_file
from tests.audit.tampering import editing, findings, opened, redraw, report, swap, verify

WHITE_BOX = b"\n1 1 1 rg 100 100 200 20 re f\n"


@pytest.fixture(autouse=True)
def _set_once(monkeypatch, done={}):  # noqa: B006
    """Most tests rebuild the same pages, which would take nearly all of their time."""
    typeset = verification.typeset
    monkeypatch.setattr(
        verification, "typeset", lambda html, *rest: done.get(html) or done.setdefault(html, typeset(html, *rest))
    )


def glyphs(text):
    font = TTFont(font_file("Regular"))
    return "".join(f"{font.getGlyphID(font.getBestCmap()[ord(letter)]):04x}" for letter in text).encode()


def first_quantity(data):
    return data["results"][0]["quantities"]["failure_probability"]


def test_a_report_verifies_in_its_own_language(tmp_path):
    outcome = verify(report("de"), tmp_path)
    assert (outcome.exit_code, findings(outcome)[:10]) == (0, "Bestätigt:")


def test_the_verdicts_are_always_printed_and_a_sound_report_passes_strictly(tmp_path):
    outcome = verify(report(), tmp_path, "--strict")
    assert outcome.exit_code == 0
    assert outcome.output.startswith("The verdicts, recomputed:\n  R1: not demonstrated. valve: Failure probability")


def test_saving_it_with_another_program_changes_nothing(tmp_path):
    outcome = verify(opened(), tmp_path)
    assert (outcome.exit_code, findings(outcome)[:9]) == (0, "Verified:")


def test_a_changed_figure_is_named_with_page_and_line(tmp_path):
    writer = opened()
    redraw(writer, 1, lambda drawing: drawing.replace(glyphs("6"), glyphs("5")))
    outcome = verify(writer, tmp_path)
    assert outcome.exit_code == 1
    line = next(line for line in outcome.output.splitlines() if "6.368×10" in line)  # 3 / 4711
    assert line.startswith("Page 2 reads")
    assert line.index("5.358×10") < line.index("6.368×10")


@pytest.mark.parametrize("page", [0, 2, -1])
def test_a_missing_page_is_the_only_difference(tmp_path, page):
    writer = opened()
    count = len(writer.pages)
    del writer.pages[page]
    outcome = verify(writer, tmp_path)
    assert outcome.exit_code == 1
    assert findings(outcome) == f"Page {page % count + 1} of {count} is missing.\nNot verified: one difference.\n"


def test_an_added_page(tmp_path):
    writer = opened()
    writer.insert_blank_page(index=2)
    assert findings(verify(writer, tmp_path)).startswith("Page 3 of the file does not belong there.\nNot verified: one")


def test_a_white_box_over_the_text(tmp_path):
    writer = opened()
    redraw(writer, 1, lambda drawing: drawing + WHITE_BOX)
    outcome = verify(writer, tmp_path)
    assert outcome.exit_code == 1
    assert findings(outcome).startswith("Page 2 has the right text, but is drawn differently")


def test_an_annotation_and_a_script(tmp_path):
    writer = opened()
    writer.add_annotation(1, FreeText(text="met", rect=(100, 600, 200, 620)))
    writer.root_object[NameObject("/OpenAction")] = DictionaryObject({NameObject("/S"): NameObject("/JavaScript")})
    outcome = verify(writer, tmp_path)
    assert outcome.exit_code == 1
    assert "Page 2 has an annotation (FreeText)" in outcome.output
    assert "(OpenAction)" in outcome.output


@pytest.mark.parametrize("cover_tracks", [False, True])
def test_swapped_values(tmp_path, cover_tracks):
    writer = opened()
    swap(writer, "values.json", lambda content: content.replace(b"4711.0", b"9711.0"), cover_tracks)
    outcome = verify(writer, tmp_path)
    assert outcome.exit_code == 1
    assert ("values.json has been changed or swapped" in outcome.output) != cover_tracks
    assert "Result results/tests/valve/quantities/failure_probability/upper" in outcome.output


def test_a_changed_result(tmp_path):
    writer = opened()
    swap(writer, "results.json", editing(lambda data: data["requirements"][0].update(verdict="met")), True)
    outcome = verify(writer, tmp_path)
    assert outcome.exit_code == 1
    assert findings(outcome).startswith(
        "Result requirements/R1/verdict: the attachment has met, recomputing gives not_demonstrated."
    )


@pytest.mark.parametrize("name", ["values.json", "results.json", "manifest.json"])
@pytest.mark.parametrize("content", [b"\xff", b"[]", b"[" * 100_000], ids=["bytes", "list", "nested"])
def test_an_attachment_swapped_for_rubbish(tmp_path, name, content):
    writer = opened()
    swap(writer, name, lambda _: content)
    outcome = verify(writer, tmp_path)
    assert outcome.exit_code == 1
    assert f"The attachment {name}" in outcome.output


@pytest.mark.parametrize("name", ["extra.txt", "results.json"])
def test_an_added_attachment_even_under_a_known_name(tmp_path, name):
    writer = opened()
    writer.add_attachment(name, b"{}")
    outcome = verify(writer, tmp_path)
    assert outcome.exit_code == 1
    assert f"The attachment {name}" in outcome.output


class TestOtherVersion:
    @pytest.fixture(autouse=True)
    def _updated(self, monkeypatch):
        report()
        newer = verification.installation() | {"reportgen": "99.0"}
        monkeypatch.setattr(verification, "installation", lambda: newer)

    def test_says_plainly_that_the_pages_were_not_compared(self, tmp_path):
        outcome = verify(report(), tmp_path)
        assert outcome.exit_code == 0
        assert all(words in outcome.output for words in ("versions differ", "reportgen 99.0", "NOT the pages"))
        assert "Verified" not in outcome.output
        assert verify(report(), tmp_path, "--strict").exit_code == 1

    @pytest.mark.parametrize(
        ("edit", "status"),
        [
            (lambda data: first_quantity(data).update(upper=first_quantity(data)["upper"] * (1 + 1e-8)), 0),
            (lambda data: data["results"][0]["quantities"].pop("success_probability"), 0),
            (lambda data: first_quantity(data).update(upper=first_quantity(data)["upper"] * 1.001), 1),
            (lambda data: data["results"][0]["quantities"].update(invented={"value": 1.0}), 1),
            (lambda data: data["requirements"].clear(), 1),
        ],
        ids=["last digits", "new quantity", "other bound", "invented quantity", "dropped verdict"],
    )
    def test_compares_the_numbers(self, tmp_path, edit, status):
        writer = opened()
        swap(writer, "results.json", editing(edit), True)
        assert verify(writer, tmp_path).exit_code == status


def test_a_forged_version_does_not_agree_with_the_pages(tmp_path):
    writer = opened()
    swap(writer, "manifest.json", editing(lambda data: data["installation"].update(reportgen="0.0.1")))
    outcome = verify(writer, tmp_path)
    assert outcome.exit_code == 1
    assert "The attachments name “reportgen 0.0.1”, but no page does." in outcome.output


def test_a_forged_typesetter_does_not_pass_as_a_full_check(tmp_path):
    writer = opened()
    redraw(writer, 1, lambda drawing: drawing + WHITE_BOX)
    swap(writer, "manifest.json", editing(lambda data: data["typesetting"].update(pango="1.0.0")))
    output = verify(writer, tmp_path).output
    assert "NOT how the pages are drawn" in output
    assert "could be covered: 2." in output
    assert "Verified" not in output
    assert [verify(writer, tmp_path, *flag).exit_code for flag in ([], ["--strict"])] == [0, 1]


def test_without_pango_it_says_what_it_left_out(tmp_path, monkeypatch):
    def refuse(*_):
        raise MachineError([Problem("no_pango", None, {"command": "install it"})])

    monkeypatch.setattr(verification, "typeset", refuse)
    outcome = verify(report(), tmp_path)
    assert outcome.exit_code == 3
    assert findings(outcome).startswith("The pages were NOT compared")
    assert "Checked in part only" in outcome.output
