"""Files that are no sound report get a sentence, never a traceback and never a pass."""

import io

import pytest
from pypdf import PdfWriter

from reportgen.audit import pdf_file
from reportgen.report.pdf.manuscript import pdf_report
from reportgen.report.templates import Templates
from tests.audit.tampering import WORKBOOK, editing, findings, opened, report, swap, verify
from tests.support import assess


def blank():
    writer = PdfWriter()
    writer.add_blank_page(100, 100)
    return writer


def encrypted():
    writer = opened()
    writer.encrypt("word", algorithm="RC4-128")
    return writer


def from_the_future():
    writer = opened()
    swap(writer, "manifest.json", lambda _: b'{"format": 2}')
    return writer


def without_evidence():
    return pdf_report(assess(WORKBOOK.replace("[assessment]", '[assessment]\nattach = "none"')), Templates.open(), "en")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"", "not a PDF, or it is damaged"),
        (lambda: b"trials;failures", "not a PDF, or it is damaged"),
        (lambda: report()[:20_000], "not a PDF, or it is damaged"),
        (blank, "no evidence from reportgen"),
        (encrypted, "encrypted"),
        (from_the_future, "Update reportgen"),
        (without_evidence, "cannot be recomputed"),
    ],
    ids=["empty", "text", "cut off", "not ours", "encrypted", "future", "attach none"],
)
def test_refused_with_the_cause(tmp_path, make, words):
    outcome = verify(make(), tmp_path)
    assert outcome.exit_code == 2
    assert words in outcome.stderr


def test_an_attachment_that_unpacks_beyond_the_limit(tmp_path, monkeypatch):
    writer = opened()
    swap(writer, "values.json", lambda _: b" " * 2_000_000)
    writer.write(packed := io.BytesIO())
    monkeypatch.setattr(pdf_file, "MOST_BYTES", 1_000_000)
    assert len(packed.getvalue()) < pdf_file.MOST_BYTES
    outcome = verify(packed.getvalue(), tmp_path)
    assert outcome.exit_code == 2
    assert "larger than any report" in outcome.stderr


@pytest.mark.parametrize(
    "edit",
    [
        lambda subject: subject["columns"]["trials"]["cells"][0].update(rows=[[1, 10**12, 1]]),
        lambda subject: subject.update(rows=10**12),
        lambda subject: subject["columns"]["failures"].update(values=[-1.0]),
        lambda subject: subject["columns"]["failures"].update(values=["three"]),
        lambda subject: subject.update(sheet="unknown"),
    ],
    ids=["endless addresses", "endless rows", "out of range", "text for a number", "unknown sheet"],
)
def test_values_that_no_workbook_could_give(tmp_path, edit):
    writer = opened()
    swap(writer, "values.json", editing(lambda data: edit(data["subjects"][0])), cover_tracks=True)
    outcome = verify(writer, tmp_path)
    assert outcome.exit_code == 1
    assert findings(outcome).startswith("The attachment values.json is not what reportgen writes")


def test_an_attached_template_runs_in_the_sandbox(tmp_path):
    writer = opened(pdf_report(assess(WORKBOOK), Templates({"report/custom.css": b"h1 { color: red }"}), "en"))
    swap(writer, "templates.report.custom.css", lambda _: b"{{ say.__globals__ }}", cover_tracks=True)
    outcome = verify(writer, tmp_path)
    assert outcome.exit_code == 1
    assert "author’s own templates: report/custom.css" in outcome.output
    assert "SecurityError" in outcome.output
