"""Made-up exports that invite a wrong guess: it must be right, or else say that it is in doubt."""

from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from reportgen.authoring.from_export.guessing import guess
from reportgen.browser import corrections, pages
from reportgen.cli import commands
from reportgen.engine.run import evaluate
from reportgen.language import Wording
from reportgen.rulebook import Rulebook
from reportgen.workbook.reading import read_workbook
from tests.workbook.support import notes, values

RULEBOOK = Rulebook.open()
DATED = "Datum;Linie A;Linie B\n03.11.2026;120;3\n10.11.2026;95;1\n"
TOLERANCES = "Nominal,{},{},Actual,Status\n20,{},0.5,20.1,OK\n"


@pytest.mark.parametrize(
    ("export", "column", "expected"),
    [
        ("Los;Stück i.O.;Stück n.i.O.\nA;1.200;3\nB;950;0\n", "trials", [1203, 950]),
        ("Los;iO;niO\nA;10;3\n", "trials", [13]),
        ("Lot,Pass,Fail\nA,10,3\n", "trials", [13]),
        ("Lot,OK,not OK\nA,10,3\n", "failures", [3]),
        ("Los;Gutmenge;Ausschussmenge;Ausschuss in %\nA;96;4;4\n", "trials", [100]),
        ("Lot,Tested,Passed\nA,50,48\n", "failures", [2]),
        ("Los;Liefermenge;Stichprobe;fehlerhaft\nA;5000;200;1\n", "trials", [200]),
        ("Lot,Lot size,Sample qty,Defects\nA,5000,200,1\n", "trials", [200]),
        (TOLERANCES.format("-Tol", "+Tol", -0.25), "lower_limit", [19.75]),
        (TOLERANCES.format("-Tol", "+Tol", 0.25), "lower_limit", [19.75]),
        (TOLERANCES.format("Lower deviation", "Upper deviation", 0.25), "lower_limit", [20.25]),
        (TOLERANCES.format("Remark", "Tol ±", "x"), "lower_limit", [19.5]),
        ("Min,Max,Result,Pass/Fail\n4.9,5.1,5.01,PASS\n", "upper_limit", [5.1]),
        ("Date,Time Down,Time Up,Labor Hours\n2026-01-05,13:00,14:30,4\n", "start", ["2026-01-05T13:00:00"]),
        ("Datum;Beginn;Ende;Dauer\n05.01.2026;13:00;14:30;90\n", "downtime", None),
        ("Monat;Betriebsstunden;Anzahl Störungen\nJan 26;700;3\n", "failures", [3]),
        ("Prüfbeginn;Schwingspiele;Bemerkung\n01.10.2026;80000;Bruch\n", "unit", ["Schwingspiele"]),
        ("Betriebsstunden;Noch in Betrieb\n100;nein\n500;ja\n", "failed", [True, False]),
        ("Fertigung;Verkauft;Reklamation;Anzahl Reklamationen\n01/2026;1.250;02/2026;5\n", "shipped", [1250]),
    ],
)
def test_the_right_column_is_taken(new_from, export, column, expected):
    assert values(new_from(export, "a.toml")[1], column).get("export") == expected


@pytest.mark.parametrize(
    ("export", "name", "said"),
    [
        (DATED, "a.xlsx", "rests only on the dates"),
        ("Ergebnis;Anzahl\ni.O.;480\nn.i.O.;3\n", "a.toml", "seems to give it several"),
        ("Datum;Anzahl Stopps;Stillstand [min]\n01.10.2026;3;45\n", "a.toml", "seems to give it several"),
        ("Cumulative units,Cumulative failures\n100,1\n250,1\n", "a.toml", "running totals"),
        ("Inspected,Major defects,Minor defects\n100,0,5\n", "a.xlsx", "fit just as well"),
    ],
)
def test_a_doubtful_guess_stays_marked(new_from, export, name, said):
    done, found = new_from(export, name)
    assert (said in done.output, "unconfirmed" in notes(found), found.problems) == (True, True, [])


def test_a_guess_from_a_date_alone_offers_other_sheets_until_it_is_confirmed(new_from, tmp_path):
    def said(*arguments):
        return CliRunner().invoke(commands, arguments).output

    assert "Tests (tests), Operation (operation)" in new_from(DATED, "a.toml")[0].output
    assert "no problems" not in said("check", "a.toml") + said("check", "export.csv")
    assert "nobody has confirmed" in said("build", "a.toml", "--format", "json")
    assert [problem.code for problem in new_from(DATED, "b.toml", "--sheets", "tests")[1].problems] == ["open_column"]
    (tmp_path / "a.toml").write_text((tmp_path / "a.toml").read_text("utf-8").replace('"start ?"', "start"), "utf-8")
    (tmp_path / "incidents.csv").write_text(DATED)
    assert said("check", "a.toml", "incidents.csv").count("no problems") == 2


def test_a_list_of_failures_alone_is_pointed_out(new_from):
    assert "all count as failed" in new_from("Mileage,Failure code\n4280,F0\n5978,F1\n", "a.toml")[0].output


def test_the_page_shows_the_doubt_in_place_of_verdicts(tmp_path):
    (path := tmp_path / "export.csv").write_text(DATED)
    outcome = SimpleNamespace(results=evaluate(read_workbook(path, RULEBOOK), RULEBOOK))
    follower = SimpleNamespace(path=path, wait=lambda *_: None, version=1, outcome=outcome)
    template, shown = pages.of_workbook(follower, RULEBOOK, Wording("en"), None)
    doubt, offer = shown["doubts"]
    assert (template, doubt.endswith("each row would count as one failure.")) == ("export", True)
    assert "Tests" in offer and "--sheets" not in offer


@pytest.mark.parametrize("export", ["Lot,Pass,Fail\nA,10,3\n", TOLERANCES.format("-Tol", "+Tol", 0.25), DATED])
def test_the_form_keeps_what_was_left_alone_and_confirms_it(export):
    found = guess(export.encode(), "e.csv", RULEBOOK.sheets)
    form = {f"column-{at}": key for at, (key, _) in enumerate(corrections.picks_by_position(found))}
    saved = corrections.corrected(found, form, RULEBOOK.sheets[found.reading.sheet]).reading.columns
    expected = {key: (pick.header, False) for key, pick in found.reading.columns.items()}
    assert {key: (pick.header, pick.is_doubtful) for key, pick in saved.items()} == expected
