"""Exports that are cut short, misnamed or out of reach. All files are made up."""

import io
import zipfile
from pathlib import Path

import pytest

from tests.support import toml
from tests.workbook.support import notes, problems, read, values, xlsx


def test_a_last_line_without_its_end_may_be_half_written(pull):
    assert notes(pull("damages", "", "amount\n12\n4")) == ["last_line_open"]
    assert notes(pull("damages", "", "amount\r\n12\r\n45\r\n")) == []


def test_text_and_web_pages_named_xls(pull):
    page = "<html><table><tr><th>id<th>amount<tr><td rowspan=2>a&amp;b<td>5<tr><td> 7 </table></html>"
    assert values(pull("damages", "", page, suffix="xls"), "amount") == {"a&b": [5, 7]}
    assert pull("damages", "", page[:-20], suffix="xls", reader=problems) == [("damaged_file", "")]
    assert values(pull("damages", "", "class\tamount\nx\t5\n", suffix="xls"), "amount") == {"damages": [5]}


def test_a_zip_whose_headers_differ_in_their_times():
    content = bytearray(xlsx(damages=[["amount"], [5]]))
    for part in zipfile.ZipFile(io.BytesIO(content)).infolist():
        content[part.header_offset + 10] ^= 1
    assert values(read(bytes(content)), "amount") == {"damages": [5]}


@pytest.mark.parametrize("name", [r"\\host\share\a.csv", "//host/share/*.csv", r"\\?\C:\a.csv", r"\\.\pipe\a"])
def test_a_share_or_device_is_refused_without_a_look_at_it(name, tmp_path, monkeypatch):
    def guarded(original):
        def look(path, *arguments, **options):
            assert not str(path).startswith("//")
            return original(path, *arguments, **options)

        return look

    for method in ("resolve", "stat"):
        monkeypatch.setattr(Path, method, guarded(getattr(Path, method)))
    assert problems(toml("damages", file=name), folder=tmp_path) == [("outside_folder", "2")]


@pytest.mark.parametrize("cell", ["12<sup>1</sup>", "<p>12</p><p>7</p>", "<div>12</div>7"])
def test_markup_in_a_web_page_joins_no_digits(pull, cell):
    page = f"<html><table><tr><th>amount<tr><td><p>5</p><tr><td>{cell}</table></html>"
    assert [where for _, where in pull("damages", "", page, suffix="xls", reader=problems)] == ["A3"]
    assert values(pull("damages", "", page.replace(cell, "10<sup>3</sup>"), suffix="xls"), "amount") == {
        "damages": [5, 1000]
    }
