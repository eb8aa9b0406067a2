"""Revisions: when one is issued, what it says, and that it then stays as it is."""

import pytest

from reportgen.audit.signing import PASSWORD
from reportgen.audit.verification import verify_report
from reportgen.monthly.manifest import verify_archive
from tests.audit import keys
from tests.monthly.support import MONTHS, monthly, plan, revisions, snapshot, stored, workbook
from tests.support import run, toml

R1, R2 = "2026-11/line/r1", "2026-11/line/r2"
A_YEAR_ON = 1_827_792_000


def test_the_last_full_month_gets_its_title_revision_and_date(tmp_path):
    result = monthly(plan(tmp_path))
    assert (result.exit_code, revisions(tmp_path)) == (0, [R1])
    assert "2026-11 line: r1 issued" in result.stdout
    settings = stored(tmp_path, R1, "line.json")["assessment"]
    found = [settings[key] for key in ("title", "report_id", "revision", "date")]
    assert found == ["Line 2026-11", "Q-2026-11", "r1", "2026-12-03"]


def test_missed_months_are_caught_up(tmp_path):
    path = plan(tmp_path, 'start = "2026-09"')
    monthly(path, "--period", "2026-09")
    assert "Issued: 2. Unchanged: 1." in monthly(path).stdout
    assert revisions(tmp_path) == ["2026-09/line/r1", "2026-10/line/r1", R1]


@pytest.mark.parametrize(
    "saved_again",
    [
        "# a comment moves every line\n" + workbook().replace("1000", "1e3").replace('"A"', '"B"'),
        workbook((4, 5, 2, 4, 3), MONTHS[::-1]),
        workbook((3, 4, 2, 5, 4, 90), [*MONTHS, "2026-12"]),
        workbook()
        + toml("operation", id="new", period="2026-12", time=700, failures=1)
        + toml("requirements", id="R2", subject="new", group="latest", quantity="mtbf", min=10),
    ],
    ids=["layout", "row order", "later month", "later subject"],
)
def test_the_same_values_change_nothing(tmp_path, saved_again):
    monthly(path := plan(tmp_path))
    before = snapshot(tmp_path / "archive")
    (tmp_path / "line.toml").write_text(saved_again)
    assert monthly(path, "--period", "2026-11", day=A_YEAR_ON).exit_code == 0
    assert snapshot(tmp_path / "archive") == before


@pytest.mark.parametrize(
    ("start", "span", "issued"),
    [
        (["2026-11-05", "2026-12-09", "2026-09-10"], {}, [R1]),
        (["2026-09-10", "2026-11-05"], {"observed_to": "2026-12"}, [R1]),
        (["2026-09-10", "2026-11-05"], {"observed_to": "2026-11-15"}, [R1, R2]),
        (["2026-09-10", "2026-11-05", "2026-11-06"], {}, [R1, R2]),
    ],
)
def test_a_log_may_grow(tmp_path, start, span, issued):
    (tmp_path / "line.toml").write_text(toml("incidents", start=["2026-09-10", "2026-11-05"], downtime=2))
    monthly(path := plan(tmp_path))
    (tmp_path / "line.toml").write_text(toml("incidents", start=start, downtime=2, **span))
    assert (monthly(path).exit_code, revisions(tmp_path)) == (0, issued)


def test_moving_the_end_of_the_span_past_the_month_changes_nothing(tmp_path):
    for last_day in ("2026-11-30", "2026-12-31", "2027-01-15"):
        (tmp_path / "line.toml").write_text(toml("incidents", start="2026-09-10", observed_to=last_day))
        assert (monthly(plan(tmp_path)).exit_code, revisions(tmp_path)) == (0, [R1])


def test_a_missing_month_is_revised_once_the_log_shows_that_it_was_observed(tmp_path):
    for span in ({}, {"observed_to": "2026-12-02"}):
        (tmp_path / "line.toml").write_text(toml("incidents", start="2026-09-10", **span))
        monthly(plan(tmp_path))
    assert revisions(tmp_path) == [R1, R2]


def test_a_correction_makes_r2_which_names_what_changed_and_verifies(tmp_path):
    monthly(plan(tmp_path))
    first = snapshot(tmp_path / "archive" / R1)
    (tmp_path / "line.toml").write_text(workbook((3, 4, 2, 5, 30)))
    monthly(plan(tmp_path, formats=["pdf", "html"]))
    page = (tmp_path / "archive" / R2 / "line.en.html").read_text("utf-8").replace("\u00a0", " ")
    assert "replaces r1 of 3 December 2026" in page
    assert "Requirement R1: not met, before met" in page
    assert "November 2026: Failure probability 3 %, before 0.4 %" in page  # 4 and 30 in 1,000
    changed = {(change["group"], change["quantity"]) for change in stored(tmp_path, R2)["changes"]}
    assert ("2026-11", "failure_probability") in changed
    assert ("2026-10", "failure_probability") not in changed
    assert snapshot(tmp_path / "archive" / R1) == first
    assert verify_archive(tmp_path / "archive") == []
    assert not verify_report(tmp_path / "archive" / R2 / "line.en.pdf").differences


def test_a_correction_to_no_failures_names_the_lower_bound_of_the_mtbf(tmp_path):
    for failures in (1, 0):
        (tmp_path / "line.toml").write_text(toml("operation", period="2026-11", time=700, failures=failures))
        monthly(plan(tmp_path))
    notice = " ".join(stored(tmp_path, R2)["notice"]["en"]).replace("\u00a0", " ")
    assert "MTBF at least 189.7 h, before 700 h" in notice  # 700 / −ln 0.025
    assert "∞" not in notice


def test_a_new_title_is_a_correction_without_changed_figures(tmp_path):
    monthly(path := plan(tmp_path))
    (tmp_path / "line.toml").write_text(workbook(title="Other"))
    monthly(path)
    assert "no figure and no verdict changed" in stored(tmp_path, R2)["notice"]["en"][1]


def test_one_bad_workbook_does_not_stop_the_pool(tmp_path):
    (tmp_path / "lines").mkdir()
    for name, text in {"a": workbook(), "b": workbook((3, 4, 2000, 5, 4)), "c": workbook()}.items():
        (tmp_path / "lines" / f"{name}.toml").write_text(text)
    path = plan(tmp_path, 'start = "2026-10"', '[[reports]]\nworkbook = "gone.xlsx"', "lines/*.toml")
    result = run("monthly", path, "--period", "2026-11", "--jobs", 2)
    assert result.returncode == 2
    assert revisions(tmp_path) == [f"2026-{month}/{name}/r1" for month in (10, 11) for name in "ac"]
    assert result.stderr.count("lines/b.toml, line 10") == 1
    assert "No workbook matches “gone.xlsx”" in result.stderr
    assert result.stdout.splitlines()[-1].startswith("Issued: 4. Unchanged: 0. Failed: 3.")
    assert "\r" not in result.stderr and "\x1b" not in result.stderr


def test_workbooks_with_one_name_get_folders_of_their_own_and_keep_them(tmp_path):
    def add(*names):
        for name in names:
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(workbook(title=name))
        assert monthly(plan(tmp_path, pattern="*/*.toml")).exit_code == 0
        return {name.split("/")[1]: stored(tmp_path, name)["title"] for name in revisions(tmp_path)}

    assert add("north/line.toml") == {"line": "north/line.toml"}
    names = add("east/Line.toml", "west/line.toml")
    assert names == {"line": "north/line.toml", "east-Line": "east/Line.toml", "west-line": "west/line.toml"}
    (tmp_path / "north/line.toml").unlink()
    (tmp_path / "east/Line.toml").unlink()
    assert add() == names
    assert all(name.endswith("r1") for name in revisions(tmp_path))


def test_a_workbook_may_be_called_manifest_and_a_pattern_skips_the_plan(tmp_path):
    (tmp_path / "manifest.toml").write_text(workbook())
    assert monthly(plan(tmp_path, pattern="*.toml")).exit_code == 0
    assert verify_archive(tmp_path / "archive") == []


def test_the_plan_names_own_templates_and_a_further_folder(tmp_path):
    for folder in ("plant", "exports", "look/wording"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "look/wording/own.toml").write_text('[archive]\ntitle = { en = "Our reports", de = "Berichte" }')
    (tmp_path / "exports/a.csv").write_text("period,trials,failures\n2026-11,100,1\n")
    (tmp_path / "plant/line.toml").write_text(toml("tests", file="../exports/a.csv"))
    path = plan(tmp_path / "plant")
    assert monthly(path).exit_code == 2
    path.write_text('allow_dir = "../exports"\ntemplates = "../look"\n' + path.read_text())
    assert monthly(path).exit_code == 0
    assert "Our reports" in (tmp_path / "plant/archive/index.html").read_text("utf-8")


def test_the_plan_chooses_the_detail_and_signs(tmp_path, monkeypatch):
    keys.p12(tmp_path / "lab.p12", keys.certificate("Test lab"))
    path = plan(tmp_path, 'detail = "summary"\nsign = "lab.p12"', formats=["pdf", "json"])
    monkeypatch.setenv(PASSWORD, "wrong")
    assert (monthly(path).exit_code, revisions(tmp_path)) == (2, [])
    monkeypatch.setenv(PASSWORD, keys.PASSWORD)
    assert monthly(path).exit_code == 0
    assert stored(tmp_path, R1, "line.json")["assessment"]["detail"] == "summary"
    found = verify_report(tmp_path / "archive" / R1 / "line.en.pdf")
    assert ([each.details["signer"] for each in found.signatures], found.differences, found.gaps) == (
        ["Test lab"],
        [],
        [],
    )
    assert verify_archive(tmp_path / "archive") == []
