"""Each path through the page, in a real browser. `REPORTGEN_SCREENSHOTS` names a folder for pictures of them."""

import json
import os
from pathlib import Path

import pytest
from openpyxl import load_workbook

from reportgen.browser import following, routes
from reportgen.rulebook import Rulebook
from tests.support import toml

ASKED = toml("requirements", quantity="failure_probability", max=0.05)
CLEAN = toml("tests", id="valve", trials=59, failures=0) + ASKED  # 0.95^59 < 0.05
FAULTY = toml("tests", id="valve", trials=59, failures=20) + ASKED


def picture(page, name):
    if folder := os.environ.get("REPORTGEN_SCREENSHOTS"):
        page.wait_for_timeout(700)
        page.screenshot(path=Path(folder, f"{name}.png"))


def opened(page, path, text):
    path.write_text(text, "utf-8")
    page.reload()
    page.get_by_role("link", name=path.name).click()


def drop(page, path):
    page.locator("#chosen").set_input_files(path)


def test_from_a_job_to_a_verified_pdf(page, folder, tmp_path, monkeypatch):
    launched = []
    monkeypatch.setattr(routes, "open_in_its_program", launched.append)
    picture(page, "start")
    page.get_by_role("button", name="New workbook").first.click()
    page.get_by_text("waiting for your data").wait_for()
    with page.expect_navigation():
        page.get_by_role("button", name="Open in Excel").click()
    assert launched == [folder / "ppm.xlsx"]

    book = load_workbook(folder / "ppm.xlsx")
    book[Rulebook.open().sheets["tests"].label.en].append(["valve", "L1", 59, "none"])
    sheet = book["Requirements"]
    sheet.cell(5, next(cell.column for cell in sheet[4] if cell.value == "At most"), "5 %")
    book.save(folder / "ppm.xlsx")
    assert page.locator("td.faulty").inner_text().startswith("none")
    picture(page, "problems")

    book[Rulebook.open().sheets["tests"].label.en]["D5"] = 0
    book.save(folder / "ppm.xlsx")
    page.locator("h1.met").wait_for()
    page.frame_locator("iframe").get_by_text("valve").first.wait_for()
    with page.expect_download() as download:
        page.get_by_role("link", name="PDF report").click()
        page.get_by_text("Creating the file").wait_for()
    download.value.save_as(pdf := tmp_path / download.value.suggested_filename)
    assert pdf.name == "ppm.en.pdf"

    page.get_by_role("link", name="reportgen").click()
    drop(page, pdf)
    assert page.locator("h1.met").inner_text().startswith("Verified")
    picture(page, "verified")


def test_an_example_by_keyboard_in_german(page, folder):
    page.get_by_role("link", name="Deutsch").click()
    page.get_by_text("Was möchten Sie wissen?").wait_for()
    for _ in range(5):  # the name, the language, Quit, and the first job's two buttons
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="Excel-Bericht").wait_for()
    assert [path.name for path in folder.iterdir()] == ["ppm-beispiel.xlsx"]
    picture(page, "example")
    with page.expect_download() as download:
        page.get_by_role("link", name="Ergebnisse (JSON)").press("Enter")
    assert json.loads(Path(download.value.path()).read_bytes())["requirements"][0]["limits"][0]["limit"] == 0.0005


def test_it_follows_an_export_that_the_workbook_reads(page, folder):
    (folder / "data.csv").write_text("trials,failures\n59,0\n")
    opened(page, folder / "a.toml", toml("tests", id="valve", file="data.csv") + ASKED)
    page.locator("h1.met").wait_for()
    (folder / "data.csv").write_text("trials,failures\n59,20\n")
    page.locator("h1.not_met ~ .downloads").wait_for()


def test_it_outlives_a_half_saved_file_and_a_failing_build(page, folder, monkeypatch):
    opened(page, path := folder / "a.toml", CLEAN)
    page.locator("h1.met").wait_for()
    path.write_bytes(b"")
    page.get_by_text("keeps trying").wait_for()
    assert page.locator(".verdicts").count() == 0
    with monkeypatch.context() as broken:
        broken.setattr(following, "evaluate", lambda *_: 1 / 0)
        path.write_text(CLEAN)
        page.get_by_text("ZeroDivisionError").wait_for()
    path.write_text(FAULTY)
    page.locator("li.not_met").wait_for()


def test_a_lock_ends_without_a_change_to_the_file(page, folder, monkeypatch):
    read = Path.read_bytes

    def locked(path):
        if path.name == "a.toml":
            raise PermissionError(13, "in use")
        return read(path)

    with monkeypatch.context() as excel:
        excel.setattr(Path, "read_bytes", locked)
        opened(page, folder / "a.toml", CLEAN)
        page.get_by_text("keeps trying").wait_for()
    page.locator("h1.met").wait_for()


def test_a_dropped_workbook_is_kept_under_a_free_name(page, folder, tmp_path):
    (folder / "a.toml").write_text(CLEAN)
    (tmp_path / "a.toml").write_text(FAULTY.replace("valve", "<img src=x>"))
    drop(page, tmp_path / "a.toml")
    assert "<img src=x>" in page.locator("li.not_met").inner_text()
    with page.expect_navigation():
        page.get_by_role("button", name="Save a copy").click()
    assert ((folder / "a.toml").read_text(), page.url.rpartition("/")[2]) == (CLEAN, "a-2.toml")


def test_the_guesses_for_an_export_are_corrected_and_saved(page, folder, tmp_path):
    rows = [f"P{i};{hours};{'kaputt' if i < 5 else 'heil'};Nord" for i, hours in enumerate(range(100, 1300, 100))]
    (tmp_path / "pumps.csv").write_text("\n".join(["Pumpe;Laufzeit;Status;Werk", *rows, "P12;5;heil;Süd", ""]), "utf-8")
    drop(page, tmp_path / "pumps.csv")
    page.get_by_label("The file contains").select_option("lifetimes")
    with page.expect_navigation():
        page.get_by_role("button", name="Read it as this").click()
    page.get_by_label("Pumpe", exact=True).select_option("")
    page.get_by_label("Laufzeit: Unit").fill("d")
    for word, answer in (("kaputt", "yes"), ("heil", "no")):
        for field in page.get_by_label(f"“{word}” means").all():
            field.select_option(answer)
    page.get_by_label("Only rows where").select_option("Werk")
    page.get_by_label("is", exact=True).fill("Nord")
    picture(page, "export")
    page.get_by_role("button", name="Save as a workbook").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Results (JSON)").click()
    found = json.loads(Path(download.value.path()).read_bytes())["results"][0]["quantities"]
    assert found["exponential.mean"]["value"] == pytest.approx(7800 * 24 / 5)  # total age over failures
    assert {path.name for path in folder.iterdir()} == {"pumps.csv", "pumps-reportgen.xlsx"}


def test_the_shortcut_and_the_end(page, server, tmp_path, monkeypatch):
    monkeypatch.setattr("reportgen.browser.shortcut._desktop", lambda: tmp_path)
    page.get_by_role("button", name="shortcut").click()
    page.get_by_text("on your desktop").wait_for()
    assert str(tmp_path / "work") in next(tmp_path.glob("reportgen.*")).read_text()
    page.get_by_role("button", name="Quit").click()
    page.get_by_text("has ended").wait_for()
    assert server.ended.is_set()
