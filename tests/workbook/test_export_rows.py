"""Which rows of an export count, and whose they are. All files are made up."""

import pytest

from reportgen.language import Wording
from tests.support import toml
from tests.workbook.support import notes, problems, read, values, xlsx

WORK = """Machine,Type,Day,From,Delay [h]
A,corrective,2026-01-05,08:00,2
A,preventive,2026-01-09,08:00,8
A,corrective,2026-01-11,09:30,0
B,Corrective,2026-02-12,10:00,3
"""
MAPPING = 'columns = { id = "Machine", start = "Day + From", downtime = "Delay [h]" }'


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ('{ Type = "corrective", "Delay [h]" = "> 0" }', {"A": [2], "B": [3]}),
        ('"Type=corrective; Delay [h]=> 0"', {"A": [2], "B": [3]}),
        ('"Type<>preventive; Delay>=2,5"', {"B": [3]}),
        ('{ Type = ["preventive", "overhaul"] }', {"A": [8]}),
        ("'where = { Type = \"preventive\" }'", {"A": [8]}),
        ('"Type=prev*|overhaul"', {"A": [8]}),
        ('{ Delay = ["> 0", "< 5"], id = "A" }', {"A": [2]}),
        ('{ Delay = "> 150 min" }', {"A": [8], "B": [3]}),
        ("{ Delay = 8 }", {"A": [8]}),
        ('{ Day = "> 2026-01" }', {"B": [3]}),
        ('{ Day = "<= 09.01.2026" }', {"A": [2, 8]}),
    ],
)
def test_where_takes_just_the_rows_that_it_names(pull, where, expected):
    assert values(pull("incidents", f"{MAPPING}\nwhere = {where}", WORK), "downtime") == expected


def test_the_rows_that_a_filter_left_out_are_named(pull):
    found = pull("incidents", f'{MAPPING}\nwhere = {{ Type = "corrective", Delay = "> 0" }}', WORK)
    assert [note.details["rows"] for note in found.notes if note.code == "filtered"] == [["3"], ["4"]]


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ('where = { Type = "corective" }', "never_occurs"),
        ('where = { Type = "<> preventiv" }', "never_occurs"),
        ('where = { Type = ["corrective", "preventiv"] }', "never_occurs"),
        ('where = { Kind = "corrective" }', "no_such_header"),
        ('where = { Type = "> 0" }', "not_a_number"),
        ('where = { Delay = ">" }', "bad_filter"),
        ('where = "corrective"', "bad_filter"),
        ("where = { Type = [] }", "bad_filter"),
        ('wher = { Type = "corrective" }', "misspelt_column"),
        ('id = "AA"', "no_such_id"),
    ],
)
def test_a_filter_never_fails_open(pull, line, code):
    assert {found for found, _ in pull("incidents", f"{MAPPING}\n{line}", WORK, reader=problems)} == {code}


def test_a_filter_without_a_file_is_refused():
    assert problems(toml("damages", amount=5, where="class=fire")) == [("needs_file", "3")]


def test_a_file_that_lacks_the_id_gives_no_rows(pull):
    first, second = "id,amount\nPress 1,5\nPress 2,6\n", "id,amount\nPress 2,7\n"
    assert values(pull("damages", 'id = "Press 1"', first, second), "amount") == {"Press 1": [5]}
    assert pull("damages", 'id = "Press 1"', first, "id,amount\n,7\n", reader=problems) == [("ids_absent", "A1")]
    assert pull("damages", 'id = "Press 3"', first, reader=problems) == [("no_such_id", "3")]
    assert pull("damages", 'id = "Press 1"', second, reader=problems) == [("no_such_id", "3")]


def test_an_id_among_others_in_an_unread_column_is_refused(pull):
    export = "Vehicle,amount\nT1,5\nT2,6\n"
    assert pull("damages", 'id = "T1"', export, reader=problems) == [("id_in_unread_column", "3")]
    assert values(pull("damages", 'id = "T1"\nwhere = "Vehicle=*"', export), "amount") == {"T1": [5, 6]}


def test_a_row_without_an_id_joins_nobody_silently(pull):
    blocks, gap = "id,amount\na,1\n,2\nb,3\n,4\n", "id,amount\na,1\na,2\n,3\nb,4\n"
    found = pull("damages", 'id = "a"\nwhere = "amount>1"', blocks)
    assert (values(found, "amount"), "ids_filled" in notes(found)) == ({"a": [2]}, True)
    assert pull("damages", 'id = "a"', gap, reader=problems) == [("row_without_id", "A4")]
    assert values(pull("damages", 'where = { id = "<>" }', gap), "amount") == {"a": [1, 2], "b": [4]}
    assert values(pull("damages", 'replace = { "" = "b" }', gap), "amount") == {"a": [1, 2], "b": [3, 4]}


@pytest.mark.parametrize("empty", ["", "-", "n/a"])
@pytest.mark.parametrize("lines", ["threshold = 1", 'columns = "amount=amount"'])
def test_a_row_with_a_date_and_no_amount_is_named(pull, empty, lines):
    found = pull("damages", lines, f"period,amount\n2026-01-05,{empty}\n2026-01-09,100\n")
    assert values(found, "amount") == {"damages": [100]}
    assert [Wording("en").message(note).endswith(": B2.") for note in found.notes] == [True]


def test_a_month_of_zero_trials_is_missing():
    found = read(toml("tests", period=["2026-01", "2026-02"], trials=[10, 0], failures=[1, 0]))
    assert (values(found, "period"), found.subjects[0].last_month) == ({"tests": ["2026-01"]}, "2026-02")
    assert problems(toml("tests", period="2026-01", trials=0, failures=1)) == [("below_min", "3")]
    assert problems(toml("tests", trials=0, failures=0)) == [("below_min", "2")]


def test_many_ids_of_one_row_each_get_a_question():
    assert notes(read(toml("devices", id=list("abcd"), runtime=[1, 2, 3, 4]))) == ["one_row_each"]
    assert notes(read(toml("operation", id=list("abcd"), time=9, failures=1, downtime=1))) == []


@pytest.mark.parametrize(
    ("header", "trials", "note"),
    [
        (["Liefermenge", "Stichprobe [Stück]"], 200, "aside_twice"),
        (["Delivered", "Inspected"], 200, "aside_twice"),
        (["Liefermenge", "Palette"], 7000, "unknown_column"),
        (["Geprüft", "Stichprobe"], 7000, "unknown_column"),
    ],
)
def test_beside_a_sample_the_delivery_is_not_what_was_inspected(header, trials, note):
    found = read(xlsx(tests=[[*header, "failures"], [7000, 200, 3]]))
    assert values(found, "trials") == {"tests": [trials]}
    assert [each.code for each in found.notes] == [note]
