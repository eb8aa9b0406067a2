"""A workbook that is refused only for a name that format 1 ignored opens without it, and says so plainly."""

import json

import pytest
from click.testing import CliRunner

from reportgen.cli import commands
from reportgen.engine.run import evaluate
from reportgen.errors import InputError
from reportgen.language import Wording
from reportgen.rulebook import Rulebook
from reportgen.workbook.newcomers import column_names
from tests.support import assess, toml
from tests.workbook.support import read, xlsx
from tests.workbook.test_newcomers import SHEETS, TESTS

RULEBOOK = Rulebook.open()
OLD = SHEETS | {
    "forecasts": [["distribution", "mean"], ["poisson", 1], ["poisson", 2]],
    "plans": [["id", "max_failure_probability"], ["a", 0.1], ["b", 0.2]],
}
NEW_NAMES = [
    (sheet, name)
    for sheet in OLD
    for key, column in RULEBOOK.sheets[sheet].columns.items()
    for name in (key, (column.label.de, *column.spellings)[-1])
    if column_names(RULEBOOK.sheets[sheet]).is_new(name) and (column.kind != "mapping" or sheet == "tests")
]
# Each is misread or refused as one of our kinds: a name, a date in either order, a clock, a number with either mark.
FOREIGN = [["Meier", "Schulz"], ["03/04/2026"] * 2, ["08:00", "09:30"], ["1.000"] * 2, ["5 mm"] * 2, [3, "offen"]]
SWAPPED = toml("samples", value=[1.5, 2.5], lower_limit=3, upper_limit=1)


def figures(content, *arguments, **options):
    results = evaluate(read(content, *arguments, **options), RULEBOOK)
    wholes = [result for result in results.results if result.group is None]
    return {(r.subject.sheet, r.subject.id, key): q.value.value for r in wholes for key, q in r.quantities.items()}


def refused(content, **options):
    with pytest.raises(InputError) as caught:
        figures(content, **options)
    return caught.value.problems[0].code


@pytest.mark.parametrize(("sheet", "name"), NEW_NAMES)
def test_no_new_name_gets_an_old_workbook_refused(sheet, name):
    entry = {header: cells for header, *cells in zip(*OLD[sheet], strict=True)}
    old = toml("tests", id="a", trials=300, failures=3) * (sheet == "requirements") + toml(sheet, **entry)
    before = figures(old)
    for cells in FOREIGN:
        after = figures(f'{old}"{name}" = {json.dumps(cells)}\n')
        assert {key: after[key] for key in before} == before, cells


@pytest.mark.parametrize(
    ("sheet", "extra"),
    [
        ("samples", {"UGW": 3, "OGW": 1}),
        ("samples", {"lower_limit": "1 mm", "upper_limit": 3}),
        ("samples", {"period": "03/04/2026"}),
        ("samples", {"trials": 1}),
        ("samples", {"power_limit": 1}),
        ("samples", {"lower_limit_old": 1}),
        ("samples", {"replaced": "seal"}),
        ("samples", {"Bilder": "rig.jpg"}),
        ("samples", {"pictures": "../rig.jpg"}),
        ("forecasts", {"kappa": 7}),
        ("forecasts", {"correlation": 1.5}),
        ("incidents", {"months_covered": 12}),
        ("tests", {"adds_to": "a"}),
    ],
    ids=str,
)
def test_what_is_left_aside_is_named_with_its_place(sheet, extra):
    header, *rows = OLD[sheet]
    rows = [[*header, *extra], *([*row, *extra.values()] for row in rows)]
    for content in (xlsx(**{sheet: rows}), toml(sheet, **{name: cells for name, *cells in zip(*rows, strict=True)})):
        assert figures(content) == figures(xlsx(**{sheet: OLD[sheet]}))
        notes = [note for note in evaluate(read(content), RULEBOOK).assessment.notes if note.place.row]
        assert all(any(f"“{name}”" in Wording("en").message(note) for note in notes) for name in extra)


def test_console_and_page_one_say_what_is_wrong_and_what_is_missing(tmp_path):
    (tmp_path / "a.toml").write_text(SWAPPED + toml("requirements", quantity="mean", max=99))
    options = ["--out", str(tmp_path), "--lang", "en", "--format", "html", "--detail", "summary"]
    console = CliRunner().invoke(commands, ["build", str(tmp_path / "a.toml"), *options]).output
    for text in (console, (tmp_path / "a.en.html").read_text("utf-8")):
        assert "Computed without a part of the input: lower_limit, upper_limit." in text
        assert "swapped? Because of this, the figures were computed without “lower_limit” (line 3)" in text
        assert "no capability index" in text
    assert "no problems" not in CliRunner().invoke(commands, ["check", str(tmp_path / "a.toml")]).output


def test_an_unreadable_column_is_left_aside_with_its_cause():
    [note] = assess(toml("forecasts", distribution="poisson", mean=3, kappa=0.5)).assessment.notes
    assert Wording("en").message(note).endswith("is 0.5, but must be at least 1. The figures assume independence.")


def test_the_new_names_of_a_sound_sheet_still_count():
    found = figures(SWAPPED + toml("lifetimes", age=[3, 5, 9]))
    assert {sheet for sheet, _, _ in found} == {"samples", "lifetimes"}


def test_the_same_mistake_stays_an_error_in_a_workbook_that_is_written_for_the_new_names(tmp_path):
    CliRunner().invoke(commands, ["new", str(tmp_path / "a.toml"), "--for", "ppm"])
    for content in (
        SWAPPED + toml("requirements", quantity="ppk", min=1),
        (tmp_path / "a.toml").read_text("utf-8") + SWAPPED,
        xlsx(samples=[["value", "UGW", "OGW", "Nur Zeilen mit"], [1.5, 3, 1], [2.5, 3, 1]]),
    ):
        assert refused(content) == "rule_says"


def test_an_old_sheet_or_setting_that_only_resembles_ours():
    life = [["Lebensdauer", "Ausgefallen"], [100, "ja"], [200, "ja"], ["offen", "nein"]]
    settings = [["Titel", "T"], ["test_from", "03/04/2026"], ["test_no", 7]]
    lists = {
        "Messmittel": [["Name", "Wert"], ["Eta", 12], ["Beta", 1]],
        "Garantie": [["Datei", "Notiz"], ["a.pdf", "x"]],
    }
    for sheets in ({"lifetimes": life}, {"lifetiems": life}, {"Score": []}, {"assessment": settings}, lists):
        assert figures(xlsx(tests=TESTS, **sheets)) == figures(xlsx(tests=TESTS))
    old = toml("tests", trials=9, failures=1)
    assert figures(old + toml("lifetimes", age=[3, 5, -1], failed="yes")) == figures(old)


def test_limits_in_a_title_block_do_not_hide_an_old_header():
    values = [["value"], [1.5], [2.5]]
    assert figures(xlsx(samples=[["UGW", "OGW"], ["a", "b"], *values])) == figures(xlsx(samples=values))


def test_a_place_is_no_filter_and_a_filter_is_never_given_up(tmp_path):
    (tmp_path / "a.csv").write_text("value,line\n1,A\n2,A\n4,B\n")
    old = '[[samples]]\nfile = "a.csv"\n'
    assert figures(f'{old}where = "Hall 1"', folder=tmp_path) == figures(old, folder=tmp_path)
    for line, code in [
        ('where = "a"', "bad_filter"),
        ('where = { line = "C" }', "never_occurs"),
        ('replace = { A = "?" }', "open_word"),
        ('wher = { line = "A" }', "misspelt_column"),
    ]:
        assert refused(old + line, folder=tmp_path) == code


def test_what_only_today_can_mean_is_never_given_up():
    assert refused(toml("samples", value=[1, 2], where="value>1")) == "needs_file"
    assert refused(toml("samples", value=[1, 2], pictures="absent.png=The rig")) == "no_such_file"
    accepting = toml("requirements", quantity="failure_probability", max=0.5, accept="trend")
    assert refused(toml("tests", trials=9, failures=1) + accepting) == "needs_justification"
