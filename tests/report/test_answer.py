"""Page one gives the answer. Expected bounds are closed forms or scipy.stats', as named beside them."""

import io
import json
import re
from html import unescape

import pytest
from pypdf import PdfReader

from reportgen.language import Wording
from reportgen.report.documents import document
from reportgen.report.html import html_report
from reportgen.report.templates import Templates
from reportgen.report.view.report import report_view
from reportgen.rulebook import Rulebook
from tests.report.spreadsheets import report, values
from tests.support import ROOT, assess, toml

FIELD = toml("operation", id="field", time=70000, failures=6)
# Ten of 40 seals wear out by 1,000 h.
SEALS = toml(
    "devices",
    id="seals",
    runtime=[620, 700, 760, 810, 850, 890, 920, 950, 975, 995, 1000],
    failed=[True] * 10 + [False],
    count=[1] * 10 + [30],
)
RACKS = toml("devices", id="racks", runtime=[100, 900, 2000], failed=[True, True, False], count=[1, 1, 40])


def asked(subject, quantity, **more):
    return toml("requirements", subject=subject, quantity=quantity, **more)


def words(html):
    return " ".join(unescape(re.sub("<[^>]*>", " ", html)).split())


def page_one(text, language="en", templates=None, **options):
    html = html_report(assess(text, **options), templates or Templates.open(), language, for_pdf=True)
    return words(html[html.index("<header") : html.index("</header>")])


def excel_summary(results):
    return " ".join(str(cell) for row in values(report(results))["Summary"] for cell in row)


def test_a_requirement_that_is_not_met_shows_the_bound_that_refutes_it():
    """70,000 h / G(0.05; 6) = 26,789 h. The lower bound of 5,910 h decides nothing."""
    text = FIELD + asked("field", "mtbf", min=30000)
    page = page_one(text)
    assert "at most 26,800 h with 95 % confidence not met" in page
    assert "misses the limit by 18,300 h" in page and "Next step:" in page
    assert "5,91" not in page
    row = next(row for row in values(report(assess(text)))["Summary"] if row[0] == "R1")
    assert row[4] == pytest.approx(26789, abs=1)


def test_the_worst_verdict_comes_first_and_kinds_are_counted_apart():
    parts = toml("components", id="pump", failure_rate=1e-5)
    demands = asked("field", "mtbf", min=1000) + asked("pump", "mttf", min=1000)
    page = page_one(
        FIELD + parts + demands + asked("field", "mtbf", min=9000, decision="value") + asked("field", "mtbf", min=9e4)
    )
    assert "1 met on evidence (R1); 1 met by calculation (R2); 1 met by the value alone (R3)." in page
    assert page.index("R4 field") < page.index("R1 field")


def test_a_closed_month_gets_no_advice_to_test_on():
    months = toml("tests", id="a", period=["2026-10", "2026-11"], trials=200, failures=0)
    results = assess(months + asked("a", "failure_probability", group="latest", max=0.01))
    [verdict] = report_view(results, Wording("en")).summary.verdicts
    assert verdict.outcome == "not_demonstrated" and verdict.finding and verdict.remedy
    assert not re.search(r"\d+ more", verdict.remedy)


def test_a_voided_figure_is_marked_wherever_it_stands():
    text = SEALS + asked("seals", "mtbf", min=2000)
    results = assess(text)
    assert "voided" in page_one(text) and "Next step:" in page_one(text)
    view = report_view(results, Wording("en"))
    assert all(line.is_voided for line in view.summary.headlines if line.quantity.startswith("MTBF"))
    labels = [step.label for part in view.sections[0].parts for m in part.methods for step in m.steps]
    assert [label for label in labels if label.startswith("MTBF")] == ["MTBF (voided: trend)"]
    assert "MTBF (voided: trend)" in excel_summary(results)


def test_an_overruled_finding_is_printed_with_its_justification_and_supports_no_release():
    text = SEALS + asked("seals", "mtbf", min=2000, accept=["trend"], justification="Changed after 500 h")
    for where in (page_one(text), excel_summary(assess(text))):
        assert "met with a finding overruled" in where and "Changed after 500 h" in where
        assert "The data alone support no release" in where


def test_no_release_is_supported_beside_a_requirement_that_fails_elsewhere():
    alone = RACKS + asked("racks", "mtbf", min=1000)
    released = Rulebook.open().sheets["devices"].conclusions["met"].en
    assert released in page_one(alone)
    results = assess(alone + FIELD + asked("field", "mtbf", min=30000))
    assert released not in html_report(results, Templates.open(), "en", for_pdf=True) + excel_summary(results)


def test_page_one_names_replaced_rules_and_renamed_verdicts():
    text, file = (
        toml("tests", id="a", trials=1000, failures=37) + asked("a", "failure_probability", max=0.01),
        "tests/clopper-pearson.toml",
    )
    shipped = (ROOT / "rules" / file).read_bytes()
    assert "own rules" not in page_one(text, rulebook=Rulebook({file: shipped}))
    changed = Rulebook({file: shipped.replace(b'"k / n"', b'"k / n / 10"')})
    assert f"replace those that come with the program: {file}" in page_one(text, rulebook=changed)
    own = Templates({"wording/a.toml": b'verdict.not_met.en = "met"\nreport.renamed_verdict.en = ""'})
    assert "prints the verdict “not met” as “met”" in page_one(text, templates=own)


@pytest.mark.parametrize(
    ("change", "is_named"), [("observed = false", True), ('spellings = ["Murks"]', False)], ids=["fact", "spelling"]
)
def test_a_changed_sheet_is_named_if_the_change_can_decide(change, is_named):
    rulebook = Rulebook({"tests/sheet.toml": f"[columns.failures]\n{change}".encode()})
    assert ("tests/sheet.toml" in page_one(toml("tests", trials=9, failures=1), rulebook=rulebook)) == is_named


def test_page_one_holds_the_signatures_however_many_requirements_fail():
    wordy = "Die Anlage erreicht im Feld die vereinbarte mittlere Betriebsdauer zwischen Ausfällen"
    demands = "".join(asked("field", "mtbf", min=30000 + index, text=wordy) for index in range(30))
    text = f'[assessment]\ndetail = "summary"\ntitle = "{wordy}"\nitem = "{wordy}"\n{FIELD}{demands}'
    pages = PdfReader(io.BytesIO(document(assess(text), Templates.open(), "de", "pdf"))).pages
    assert "keine Normkonformität" in pages[0].extract_text()
    everything = " ".join(page.extract_text() for page in pages)
    assert all(re.search(rf"R{number}\b", everything) for number in range(1, 31))


def test_the_results_file_has_no_marks_of_symbols():
    rule = 'title = {en="a", de="a"}\nwhy = {en="a", de="a"}\nuses = {}\n'
    rule += '[[warnings]]\ncode = "x"\nen = "$u$ of {id}"\nde = "$u$ von {id}"'
    results = assess(toml("tests", id="$a$", trials=5, failures=0), rulebook=Rulebook({"tests/x.toml": rule.encode()}))
    warnings = json.loads(document(results, Templates.open(), "", "json"))["results"][0]["warnings"]
    assert [warning["message"]["en"] for warning in warnings if warning["code"] == "x"] == ["u of $a$"]


def test_an_absent_estimate_is_explained_by_its_own_reason():
    months = toml("operation", id="field", period=["2026-01", "2026-02", "2026-03"], time=700, failures=0, downtime=0)
    (verdict,) = report_view(assess(months + asked("field", "availability", min=0.9)), Wording("en")).summary.verdicts
    assert "Without an observed repair" in verdict.finding
