"""The page for management."""

import io

from pypdf import PdfReader

from reportgen.language import Wording
from reportgen.report.charts.trend import trend_line
from reportgen.report.pdf.manuscript import pdf_report
from reportgen.report.templates import Templates
from reportgen.report.view.management import management_view
from reportgen.report.view.report import report_view
from reportgen.rulebook import Rulebook
from tests.support import assess, toml

MONTHS = ["2026-07", "2026-08", "2026-09", "2026-10", "2026-11"]


def subject(last, name="a"):
    required = {"subject": name, "group": "latest", "quantity": "failure_probability", "max": 0.04}
    tests = toml("tests", id=name, period=MONTHS, trials=1000, failures=[20, 22, 18, 20, last])
    return tests + toml("requirements", id=f"R{name[:3]}", **required)


def page(text, period=None):
    return management_view(assess(text, period), Wording("en"))


def test_a_report_without_months_has_no_such_page():
    assert page(toml("tests", trials=10, failures=1), "2026-11") is None


def test_a_change_within_chance_is_neither_better_nor_worse():
    view = page(subject(27))
    [line] = view.lines
    assert (line.value, line.before.value, line.baseline.value) == ("2.7\u00a0%", "2\u00a0%", "2\u00a0%")
    assert (line.before.judgement, line.baseline.judgement, view.news) == ("within chance", "within chance", [])


def test_signals_and_changed_verdicts_are_news():
    view = page(subject(80))
    assert (view.lines[0].before.word, view.lines[0].baseline.word) == ("worse", "worse")
    changed, signal = (remark.text for remark in view.news)
    assert "is now not met; a month ago it was met" in changed
    assert "above the upper control limit" in signal


def test_a_missing_month_shows_no_figure_and_is_news():
    view = page(subject(20), "2026-12")
    assert (view.lines[0].value, view.lines[0].before.value) == ("", "2\u00a0%")
    assert view.lines[0].verdicts[0][1].outcome == "not_demonstrated"
    assert "no data for December 2026" in view.news[-1].text


def test_a_month_without_failures_shows_words_or_the_lower_bound(tmp_path):
    (tmp_path / "operation").mkdir()
    (tmp_path / "operation/mtbf-line.toml").write_text(
        'title = { en = "MTBF", de = "MTBF" }\nwhy = { en = "Asked for.", de = "Gewünscht." }\nuses = {}\n'
        '[[management]]\nquantity = "mtbf"\nbaseline = "mtbf"'
    )
    text = toml("operation", id="a", period=MONTHS, time=700, failures=[3, 2, 4, 0, 0])
    text += toml("requirements", subject="a", group="latest", quantity="mtbf", min=100)
    [(concerns, _)] = page(text).lines[0].verdicts
    assert concerns == "MTBF: at least 233\u00a0h, required"  # 700 / −ln 0.05
    view = management_view(assess(text, rulebook=Rulebook.open(tmp_path)), Wording("en"))
    [line] = [line for line in view.lines if line.quantity == "MTBF"]
    assert (line.value, line.before.value, line.baseline.value) == ("not finite",) * 3
    assert line.interval == "189\u00a0h or more"  # 700 / −ln 0.025


def test_a_trend_line_has_a_gap_where_a_month_is_missing():
    stroke, lone, last = trend_line([1, 2, None, 3, None, 1, 2]).layers
    assert (stroke.path.count("M"), stroke.path.count("L")) == (3, 2)
    assert lone.role == last.role == "dots"


def test_many_subjects_with_long_names_fill_one_page_and_the_worst_lead():
    text = "".join(subject(20 if index < 3 else 80, f"{index:03} {'Abfüllanlage ' * 9}x") for index in range(14))
    results = assess(text)
    assert management_view(results, Wording("de")).lines[0].subject.startswith("003")
    # Laying out the later pages would take most of the time.
    blank = {f"report/{name}.html.j2": b"" for name in ("section", "contents", "summary", "appendix")}
    short = Templates(blank | {"report/parts.html.j2": b"{% macro table(_) %}{% endmacro %}"})
    pages = PdfReader(io.BytesIO(pdf_report(results, short, "de"))).pages
    assert "im Überblick" in pages[1].extract_text()
    assert Wording("de")("management.legend")[-20:] in " ".join(pages[1].extract_text().split())


def test_a_subject_without_months_opens_its_own_section():
    results = assess(subject(20) + toml("samples", id="pins", value=[5.0, 5.1, 4.9, 5.05, 4.95], upper_limit=6))
    report = report_view(results, Wording("en"))
    assert {view.subject for view in report.management.leading} == {"a"}
    assert {section.id: section.parts[0].leads for section in report.sections} == {"a": False, "pins": True}
