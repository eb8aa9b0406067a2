"""Months besides the one that is due: those that no run has covered, and those whose input was corrected later."""

from reportgen.monthly.building import Builder
from tests.monthly.support import MONTHS, monthly, plan, revisions, workbook
from tests.support import toml

DAY = 86_400
THIRD_OF_DECEMBER = 1_796_256_000


def test_a_run_catches_up_on_the_months_since_the_last(tmp_path):
    monthly(path := plan(tmp_path), "--period", "2026-08")
    assert "Issued: 3. Unchanged: 0." in monthly(path).stdout
    assert revisions(tmp_path) == [f"2026-{month:02}/line/r1" for month in range(8, 12)]


def test_a_month_whose_catch_up_fails_is_tried_by_each_run_until_it_is_issued(tmp_path, monkeypatch):
    def failing_in_september(builder, job, usual=Builder._build):
        if job.period == "2026-09":
            raise MemoryError
        return usual(builder, job)

    monthly(path := plan(tmp_path), "--period", "2026-08")
    with monkeypatch.context() as patch:
        patch.setattr(Builder, "_build", failing_in_september)
        for result in (monthly(path), monthly(path)):
            assert result.exit_code and "2026-09 line: failed" in result.stdout
    assert monthly(path).stdout.splitlines()[:-1] == ["2026-09 line: r1 issued", "2026-11 line: r1 unchanged"]


def test_a_first_month_that_failed_is_caught_up(tmp_path):
    (tmp_path / "line.toml").write_text(workbook((3, 4, 2, 5000, 4)))
    assert monthly(path := plan(tmp_path), day=THIRD_OF_DECEMBER - 30 * DAY).exit_code == 2
    (tmp_path / "line.toml").write_text(workbook())
    assert (monthly(path).exit_code, revisions(tmp_path)) == (0, ["2026-10/line/r1", "2026-11/line/r1"])


def test_a_named_month_is_the_only_one(tmp_path):
    for month in ("2026-08", "2026-11"):
        monthly(plan(tmp_path), "--period", month)
    monthly(plan(tmp_path))
    assert revisions(tmp_path) == ["2026-08/line/r1", "2026-11/line/r1"]


def test_a_workbook_without_months_is_neither_caught_up_nor_outdated(tmp_path):
    for failures, arguments in ((1, ["--period", "2026-08"]), (2, [])):
        (tmp_path / "line.toml").write_text(toml("tests", trials=100, failures=failures))
        result = monthly(plan(tmp_path), *arguments)
    assert revisions(tmp_path) == ["2026-08/line/r1", "2026-11/line/r1"]
    assert result.stdout.splitlines()[:-1] == ["2026-11 line: r1 issued"]


def test_a_late_start_does_not_issue_the_month_whose_exports_are_still_due(tmp_path):
    monthly(plan(tmp_path), "--from-day", "3", day=THIRD_OF_DECEMBER - DAY)
    assert revisions(tmp_path) == ["2026-10/line/r1"]
    monthly(plan(tmp_path), "--from-day", "3", day=THIRD_OF_DECEMBER)
    assert revisions(tmp_path) == ["2026-10/line/r1", "2026-11/line/r1"]


def test_a_corrected_old_month_is_named_in_the_run_and_on_the_page_until_it_is_reissued(tmp_path):
    index = tmp_path / "archive/index.html"
    for month in ("2026-09", "2026-10"):
        monthly(path := plan(tmp_path), "--period", month)
    (tmp_path / "line.toml").write_text(workbook((3, 4, 2, 37, 4)))
    result = monthly(path)
    for text in (result.stdout, index.read_text("utf-8")):
        assert text.count("Out of date") == 1
        assert "Requirement R1: not met, before not demonstrated. A run with --reissue" in text
    assert (result.exit_code, len(revisions(tmp_path))) == (0, 3)
    assert "Out of date" not in monthly(path, "--reissue").stdout + index.read_text("utf-8")
    assert [name for name in revisions(tmp_path) if name.endswith("r2")] == ["2026-10/line/r2"]


def test_an_export_that_has_moved_on_corrects_nothing(tmp_path):
    monthly(path := plan(tmp_path), "--period", "2026-10")
    (tmp_path / "line.toml").write_text(workbook([4], MONTHS[-1:]))
    assert "Out of date" not in monthly(path).stdout
