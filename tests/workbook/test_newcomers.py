"""A workbook of format 1 may use a name that has a meaning by now. It must give what it gave, and say so."""

import pytest

from reportgen.engine.run import evaluate
from reportgen.rulebook import Rulebook
from tests.support import toml
from tests.workbook.support import notes, problems, read, values, xlsx

TESTS = [["id", "trials", "failures"], ["a", 100, 1], ["a", 200, 2]]
SHEETS = {
    "tests": TESTS,
    "samples": [["id", "value"], ["a", 1.5], ["a", 2.5]],
    "devices": [["id", "runtime", "failed"], ["a", 10, "yes"], ["a", 20, "no"]],
    "components": [["id", "mttf"], ["a", 100], ["b", 200]],
    "incidents": [["id", "start", "end"], ["a", "2026-01-05", "2026-01-06"], ["a", "2026-01-08", "2026-01-09"]],
    "requirements": [["subject", "quantity", "max"], *[["a", "failure_probability", 0.5]] * 2],
}


def fields(assessment):
    evaluate(assessment, Rulebook.open())
    subjects = (assessment.settings, *assessment.subjects, *assessment.requirements)
    return [(s.sheet, s.id, {key: field.values for key, field in s.fields.items()}) for s in subjects]


@pytest.mark.parametrize(
    ("sheet", "column"),
    [
        ("tests", ["Ergebnis", "bestanden", "nicht bestanden"]),
        ("tests", ["result", 0.01, 0.01]),
        ("tests", ["Stichprobenumfang", 50, 50]),
        ("tests", ["Ausschuss", "1 %", "1 %"]),
        ("tests", ["counts", 3, 4]),
        ("tests", ["where", "Hall 1", "Hall 2"]),
        ("tests", ["replace", "no", "yes"]),
        ("tests", ["Bilder", "siehe Ordner", None]),
        ("tests", ["Results", "x", "y"]),
        ("samples", ["lower_limit", "see drawing", None]),
        ("samples", ["lower_limit", 1, 2]),
        ("samples", ["Datum", "05.01.2026", None]),
        ("samples", ["content", "500 ml", "500 ml"]),
        ("devices", ["Status", "geprüft", "offen"]),
        ("devices", ["event", "smoke", "none"]),
        ("components", ["type", "pump", "valve"]),
        ("components", ["shared", "with plant B", None]),
        ("incidents", ["von", "Meier", "Schulz"]),
        ("requirements", ["decision", "Go", "open"]),
    ],
    ids=lambda value: str(value),
)
def test_a_column_of_another_meaning_is_left_aside(sheet, column):
    plain = {"tests": TESTS} if sheet == "requirements" else {}
    rows = [[*row, cell] for row, cell in zip(SHEETS[sheet], column, strict=True)]
    found = read(xlsx(**plain, **{sheet: rows}))
    assert fields(found) == fields(read(xlsx(**plain, **{sheet: SHEETS[sheet]})))
    assert [note.details["found"] for note in found.notes] == [column[0]]
    entry = {header: ["" if cell is None else cell for cell in cells] for header, *cells in zip(*rows, strict=True)}
    text = "".join(toml(name, id="a", trials=[100, 200], failures=[1, 2]) for name in plain) + toml(sheet, **entry)
    assert fields(read(text)) == fields(found)


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("scores", [["Team", "Points"], ["A", 3]]),
        ("Scores", [["Name", "Points"], ["A", 3]]),
        ("score", [["Notes to self"]]),
        ("part_types", [["ID", "Supplier", "Price"], ["A", "B", 3]]),
        ("gauges", [["Gauge", "Calibrated", "Value"], ["G1", "2026-01-05", "in order"]]),
        ("returns", [["Customer", "Reason"], ["A", "late"]]),
        ("Lebensdauer", [["Bauteil", "Lebensdauer", "Quelle"], ["Pumpe", "etwa zehn Jahre", "Katalog"]]),
    ],
)
def test_a_sheet_of_other_content_is_left_aside(title, rows):
    found = read(xlsx(tests=TESTS, **{title: rows}))
    assert fields(found) == fields(read(xlsx(tests=TESTS)))
    assert [(note.code in ("aside_sheet", "unknown_sheet"), note.place.sheet) for note in found.notes] == [
        (True, title)
    ]


def test_new_names_in_toml_and_on_the_assessment():
    old = toml("tests", trials=9, failures=1)
    found = read(f'scores = 3\ndetail = "see annex"\n{old}Ergebnis = [1, 2, 3]\n[gauges]\nowner = "lab"\n')
    assert (fields(found), len(found.notes)) == (fields(read(old)), 4)
    found = read(xlsx(assessment=[["title", "T"], ["detail", "see annex"], ["Bedingung", "dry"]], tests=TESTS))
    assert (fields(found)[0][2], len(found.notes)) == ({"title": ["T"]}, 2)


def test_mistakes_in_what_is_clearly_ours_stay_errors():
    study = [["part", "operator", "value"], [1, "A", 1.5], [1, "A", "x1"], [2, "A", 2.5]]
    assert problems(xlsx(tests=TESTS, gauges=study)) == [("not_a_number", "C3")]
    assert problems(xlsx(tests=TESTS, guages=study)) == [("misspelt_sheet", "")]
    assert problems(toml("samples", value=[1, 2], lower_limit="o.5", upper_limit=3)) == [("not_a_number", "3")]
    assert problems(toml("samples", value=[1, 2], lower_limt=0)) == [("misspelt_column", "3")]
    assert problems(toml("samples", value=[1, 2, 3], lower_limit=[0.5, 0.5, 0.05])) == [("two_values", "3")]
    required = toml("requirements", subject="tests", quantity="mtbf", min=1, decision="valeu")
    assert problems(toml("tests", trials=9, failures=1) + required) == [("not_a_choice", "8")]


def test_an_export_that_was_known_by_its_columns_still_is():
    for name in ("export.csv", "Lebensdauer_2026.csv"):
        found = read(b"runtime,failed,rack\n10,1,A\n20,0,A\n", name)
        assert (values(found, "failed"), notes(found)) == ({"devices": [True, False]}, [])
