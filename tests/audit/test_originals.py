"""Reports that carry their original files."""

import hashlib

import pytest
from msgspec.structs import replace

from reportgen.engine.run import evaluate
from reportgen.errors import InputError
from reportgen.report.pdf.evidence import evidence
from reportgen.report.pdf.manuscript import pdf_report
from reportgen.report.templates import Templates
from reportgen.rulebook import Rulebook
from reportgen.workbook.assessment import Field, Source
from reportgen.workbook.reading import read_workbook
from tests.audit.tampering import attached, findings, opened, swap, text_of, verify

WORKBOOK = b"""[assessment]
title = "Line {period}"
attach = "original"

[[tests]]
id = "line"
file = "exports/Pr\xc3\xbcfung.csv"
"""
EXPORT = b"trials,failures\r\n4711,3\r\n"


@pytest.fixture(scope="module")
def assessment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("line")
    (folder / "exports").mkdir()
    (folder / "exports" / "Prüfung.csv").write_bytes(EXPORT)
    (folder / "line.toml").write_bytes(WORKBOOK)
    return read_workbook(folder / "line.toml", Rulebook.open())


def built(assessment):
    return pdf_report(evaluate(assessment, Rulebook.open()), Templates.open(), "en")


def with_value(subject, key, value):
    return replace(subject, fields=subject.fields | {key: Field([value], [subject.place_of(key)])})


def test_they_are_attached_byte_for_byte_and_checked(assessment, tmp_path):
    report = built(assessment)
    assert (attached(report)["line.toml"], attached(report)["Prüfung.csv"]) == (WORKBOOK, EXPORT)
    assert hashlib.sha256(EXPORT).hexdigest() in text_of(report)
    assert verify(report, tmp_path).output.startswith("Verified:")

    writer = opened(report)
    swap(writer, "Prüfung.csv", lambda content: content.replace(b",3", b",0"), cover_tracks=True)
    outcome = verify(writer, tmp_path)
    assert outcome.exit_code == 1
    assert findings(outcome).startswith("The attachment exports/Prüfung.csv has been changed or swapped")


def test_values_that_do_not_follow_from_them_differ_but_a_filled_in_title_does_not(assessment, tmp_path):
    settings = with_value(with_value(assessment.settings, "title", "Line 2026-11"), "revision", "2")
    subjects = [with_value(assessment.subjects[0], "failures", 0.0)]
    outcome = verify(built(replace(assessment, settings=settings, subjects=subjects)), tmp_path)
    assert outcome.exit_code == 1
    remark, difference, count = outcome.output.splitlines()
    assert remark.endswith("a monthly run fills them in: title, revision.")
    assert difference.endswith(
        "subjects/tests/line/columns/failures/values/1: the attachment has 0, the originals give 3."
    )
    assert count == "Not verified: one difference."


def test_a_file_that_changed_after_reading_is_not_attached(assessment):
    stale = replace(assessment, sources=[Source("line.toml", "0" * 64)])
    with pytest.raises(InputError, match=r"line\.toml: The file has changed"):
        evidence(evaluate(stale, Rulebook.open()), Templates.open())
