"""Failed or running, passed or not. All files are made up."""

import pytest

from tests.support import toml
from tests.workbook.support import problems, read, values


@pytest.mark.parametrize(
    ("header", "failed", "running", "lines"),
    [
        ("censored", "0", "1", ""),
        ("Zensiert", "nein", "ja", ""),
        ("Zensiert", "", "x", ""),
        ("Censor", "F", "C", ""),
        ("Status", "F", "S", ""),
        ("Zustand", "Ausfall", "läuft", ""),
        ("Befund nach Test", "defekt", "Durchläufer", ""),
        ("failed", "Failed", "Running", ""),
        ("censored", "0", "1", 'columns = "runtime=runtime; failed=censored"'),
        ("is_censored", "0", "1", 'columns = "runtime=runtime; failed=is_censored"\nreplace = "0=yes; 1=no"'),
        ("Status", "1", "0", 'columns = "runtime=runtime; failed=Status"'),
        ("Status", "2", "1", 'replace = "2=yes; 1=no"'),
        ("X", "hin", "heil", 'columns = "runtime=runtime; failed=X"\nreplace = { hin = true, heil = false }'),
    ],
)
def test_states_in_the_words_of_the_trade(pull, header, failed, running, lines):
    found = pull("devices", lines, f"runtime,{header}\n1,{failed}\n2,{running}\n")
    assert (values(found, "failed"), values(found, "runtime")) == ({"devices": [True, False]}, {"devices": [1, 2]})


@pytest.mark.parametrize(
    ("header", "failed", "running", "lines"),
    [
        ("Status", "1", "0", ""),
        ("Status", "hin", "heil", ""),
        ("is_failure", "1", "0", ""),
        ("censord", "0", "1", ""),
        ("Zensiert", "A", "B", ""),
        ("Bemerkung", "Riss", "Durchläufer", ""),
        ("Status", "F", "S", 'columns = "runtime=runtime"'),
        ("failed", "1", "0", 'columns = "runtime=runtime"'),
    ],
)
def test_no_unit_counts_as_failed_beside_an_unread_state(pull, header, failed, running, lines):
    export = f"runtime,{header}\n10,{failed}\n20,{running}\n"
    assert pull("devices", lines, export, reader=problems) == [("unread_state", "B1")]


def test_all_may_count_as_failed_if_the_user_or_the_column_says_so(pull):
    assert not pull("devices", 'failed = "yes"', "runtime,Status\n10,geprüft\n").problems
    assert not pull("devices", 'columns = "runtime=runtime"', "runtime,failed\n10,1\n20,1\n").problems
    assert values(read(toml("devices", runtime=[1, 2], status=["F", "S"])), "failed") == {"devices": [True, False]}
    assert problems(toml("devices", runtime=1, failed=True, censored=True)) == [("states_contradict", "4")]


def test_a_replacement_goes_only_where_it_fits(pull):
    found = pull("devices", 'replace = { C = "no", K = "yes" }', "runtime,failed,rack\n1,K,C\n2,C,K\n")
    assert (values(found, "failed"), values(found, "rack")) == ({"devices": [True, False]}, {"devices": ["C", "K"]})
    found = pull("tests", 'replace = { "" = 0 }', "lot,trials,failures\n,10,\nb,20,1\n")
    assert (values(found, "failures"), values(found, "lot")) == ({"tests": [0, 1]}, {"tests": [None, "b"]})
    assert pull("tests", 'replace = "a=b; c"', "trials,failures\n1,0\n", reader=problems) == [("bad_replacement", "3")]


def test_one_row_a_part_gives_trials_and_no_lots(pull):
    january = "Datum,Serial,Result\n05.01.2026,1,OK\n05.01.2026,2,n.i.O.\n06.01.2026,3,pass\n"
    later = "Datum,Serial,Result\n06.01.2026,3,pass\n07.01.2026,4,i.O.\n02.02.2026,5,FAIL\n"
    found = pull("tests", "", january, later)
    expected = [{"tests": ["2026-01", "2026-02"]}, {"tests": [4, 1]}, {"tests": [1, 1]}]
    assert [values(found, key) for key in ("period", "trials", "failures")] == expected
    assert values(pull("tests", "", "Nr,Status\n1,OK\n2,NOK\n"), "failures") == {"tests": [1]}
    assert values(pull("tests", 'replace = "1=NOK; 0=OK"', "Result\n1\n0\n0\n"), "failures") == {"tests": [1]}
    assert pull("tests", "", "Result\n1\nOK\n", reader=problems) == [("plain_state", "A2")]
    assert pull("tests", "", "Result\nOK\nOK\nrework\n", reader=problems) == [("not_a_state_of_test", "A4")]
    assert pull("tests", "", "Result\nheil\nhin\n", reader=problems)[0] == ("not_a_state_of_test", "A2")
