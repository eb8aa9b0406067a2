"""`reportgen new --from`: each made-up export must give a workbook that reads the figures written into it."""

import msgspec
import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from reportgen.authoring.from_export.guessing import Guess, guess
from reportgen.authoring.from_export.readings import Pick
from reportgen.authoring.from_export.writing import workbook_for
from reportgen.cli import commands
from reportgen.rulebook import Rulebook
from reportgen.workbook.reading import read_workbook
from tests.workbook.support import values, xlsx

LOG = "Ticket;Anlage;Tag;von;Ausfallminuten;Art\n" + "".join(
    f"{n};Presse {n % 2};0{n}.01.2026;08:00;{30 * n};{'Wartung' if n == 4 else 'Störung'}\n" for n in range(1, 5)
)


@pytest.mark.parametrize(
    ("export", "column", "expected"),
    [
        (LOG, "downtime", {"Presse 1": [0.5, 1.5], "Presse 0": [1, 2]}),
        ("Batch,Qty inspected,Defective units\nA,50,2\nB,60,0\n", "failures", {"export": [2, 0]}),
        ("SN,Verdict\n1,PASS\n2,FAIL\n3,PASS\n", "trials", {"export": [3]}),
        ("Pump,Hours run,State\nP1,120,F\nP2,900,S\n", "failed", {"export": [True, False]}),
        ('Ref,Qty,"Lambda\n(FIT)"\nR1,2,5\n', "failure_rate", {"R1": [5e-9]}),
        ("Nr,Bohrung\nUTG,9\nOTG,11\n1,10.1\n2,10.2\n", "upper_limit", {"Bohrung": [11]}),
        ("Feature,Actual,Nominal,Upper tol,Lower tol\nA,8.1,8,0.2,0.1\nA,8,8,0.2,0.1\n", "lower_limit", {"A": [7.9]}),
        ("Kennzahl,2026-01,2026-02\nGeprüft,10,20\nAusschuss,1,2\n", "trials", {"tests": [10, 20]}),
        (xlsx(Info=[["x"]], A=[["Loss"], [5.5]], B=[["Loss"], [7.5]]), "amount", {"export": [5.5, 7.5]}),
    ],
    ids=["log", "lots", "parts", "lives", "bill", "inspection", "tolerances", "months", "sheets"],
)
def test_the_workbook_reads_the_export(new_from, export, column, expected):
    assert values(new_from(export, "a.toml")[1], column) == expected


def test_an_xlsx_workbook_shows_its_guesses_and_marks_its_doubts(new_from, tmp_path):
    done, found = new_from(LOG, "a.xlsx", "--lang", "de")
    assert values(found, "start")["Presse 0"] == ["2026-01-02T08:00:00", "2026-01-04T08:00:00"]
    assert "„Tag + von“" in done.output and '"Art" = "<> Wartung"' in done.output
    book = load_workbook(tmp_path / "a.xlsx")
    assert any("Ausfallminuten" in cell.value for cell in book["Vermutungen"]["A"])
    assert ["Wartung" in cell.comment.text for cell in book["Störungen"][5] if cell.comment] == [True]


@pytest.mark.parametrize(
    ("export", "code"),
    [("hours,status\n5,1\n9,0\n", "open_word"), ("Date,Min Delay\n2026-01-05,4\n", "doubtful_unit")],
)
def test_what_cannot_be_told_is_marked_and_refused_until_answered(new_from, tmp_path, export, code):
    done, found = new_from(export, "a.toml")
    assert [problem.code for problem in found.problems] == [code]
    assert "refused" in done.output and "# ? " in (tmp_path / "a.toml").read_text("utf-8")


def test_the_user_may_name_the_sheet(new_from):
    assert values(new_from("gears\n4.5\n6.5\n", "a.toml", "--sheets", "devices")[1], "runtime") == {
        "export": [4.5, 6.5]
    }
    done, _ = new_from("gears\n4.5\n6.5\n", "b.toml", "--for", "ppm")
    assert (done.exit_code, "may be read as: Samples" in done.output) == (2, True)
    assert new_from("1\n2\n", "c.toml")[0].exit_code == 2


def test_a_guess_is_plain_data_that_can_be_corrected(tmp_path):
    rulebook = Rulebook.open()
    (tmp_path / "e.csv").write_text(LOG, "utf-8")
    found = msgspec.json.decode(msgspec.json.encode(guess(LOG.encode(), "e.csv", rulebook.sheets)), type=Guess)
    found.reading.columns["downtime"] = Pick("Ausfallminuten", "s")
    found.reading.where["Ticket"] = "4"
    (tmp_path / "a.toml").write_bytes(workbook_for(found, rulebook, "en", ".toml"))
    assert values(read_workbook(tmp_path / "a.toml", rulebook), "downtime") == {"Presse 0": [120 / 3600]}


def test_check_offers_it_and_words_one_cause_once(tmp_path):
    (tmp_path / "e.csv").write_text("Foo,Bar\n1,2\n")
    assert "--from" in CliRunner().invoke(commands, ["check", str(tmp_path / "e.csv")]).output
    (tmp_path / "damages.csv").write_text("amount\n" + "open\n" * 200)
    output = CliRunner().invoke(commands, ["check", str(tmp_path / "damages.csv")]).output
    assert output.count("needs a number") == 1 and "199 more cells: A3, A4" in output


@pytest.mark.parametrize("bad", ["n.i.O.", "N.I.O", "Anzahl n. i. O."])
def test_a_dotted_abbreviation_is_one_word_of_a_header(new_from, bad):
    export = f"Prüfdatum;Charge;geprüft (Stk.);{bad}\n03.11.2026;A17;120;0\n10.11.2026;A18;95;1\n"
    _, assessment = new_from(export, "lots.toml")
    (subject,) = assessment.subjects
    assert (subject.sheet, subject.fields["failures"].values) == ("tests", [0, 1])


@pytest.mark.parametrize(("export", "mark"), [("Datum;Geprüft;Ausschuss", "."), ("Date\tInspected\tRejects", ",")])
def test_counts_with_a_thousands_separator_are_guessed_as_counts(export, mark):
    rows = f"\n2026-11-03;1{mark}200;0\n2026-11-10;950;1\n".replace(";", ";" if ";" in export else "\t")
    assert guess((export + rows).encode(), "export.csv", Rulebook.open().sheets).reading.sheet == "tests"
