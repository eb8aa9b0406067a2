"""The units and decimal marks of an export. All files are made up."""

import pytest

from tests.workbook.support import notes, problems, values, xlsx


@pytest.mark.parametrize(
    ("header", "hours"),
    [
        ("Minutes", 1.5), ("downtime_minutes", 1.5), ("Ausfallminuten", 1.5), ("DownMins", 1.5), ("delay_min", 1.5),
        ("Minutes lost per day", 1.5), ("Stillstandstage", 2160), ("Dauer in Sek.", 0.025), ("t_s", 0.025),
        ("Hrs down", 90),
    ],
)  # fmt: skip
def test_a_unit_anywhere_in_a_mapped_header(pull, header, hours):
    found = pull("failure_times", f'columns = {{ gap = "{header}" }}', f"{header}\n90\n")
    assert (values(found, "gap"), "unit_assumed" in notes(found)) == ({"failure_times": [hours]}, False)


@pytest.mark.parametrize(
    ("header", "rate"),
    [("FIT", 2e-9), ("Lambda_FIT", 2e-9), ("Failures per million hours", 2e-6), ("Ausfälle pro Jahr", 2 / 8760)],
)
def test_the_unit_of_a_rate(pull, header, rate):
    found = pull("components", f'columns = {{ id = "Part", failure_rate = "{header}" }}', f"Part,{header}\nR1,2\n")
    assert values(found, "failure_rate") == {"R1": [pytest.approx(rate)]}


def test_a_doubtful_unit_is_asked_for_and_an_absent_one_is_named(pull):
    export = "Min Delay,Delay,Montage\n30,30,30\n"
    assert pull("failure_times", 'columns = "gap=Min Delay"', export, reader=problems) == [("doubtful_unit", "A1")]
    assert values(pull("failure_times", 'columns = "gap [min]=Min Delay"', export), "gap") == {"failure_times": [0.5]}
    for header in ("Delay", "Montage"):
        [note] = pull("failure_times", f'columns = "gap={header}"', export).notes
        assert (note.code, note.details["unit"]) == ("unit_assumed", "h")


def test_a_measure_of_wear_becomes_the_unit_unless_one_is_given(pull):
    export, mapping = "million_revolutions\n17\n", 'columns = "runtime=million_revolutions"'
    assert values(pull("devices", mapping, export), "unit") == {"devices": ["million revolutions"]}
    assert values(pull("devices", f'{mapping}\nunit = "Mrev"', export), "runtime") == {"devices": [17]}


def test_another_column_of_a_csv_file_settles_the_decimal_mark(pull):
    assert values(pull("samples", "", "value,lower_limit\n9.963,9.95\n"), "value") == {"samples": [9.963]}
    assert pull("samples", "", "value,Release\n9.963,9.95\n", reader=problems) == [("ambiguous_number", "A2")]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("1.200;0;x\n950;1;x", [1200, 950]),
        ("1,200;0;x\n2,000;1;x", [1200, 2000]),
        ("1.000;5;0,5 %\n2.000;1;0,05 %", [1000, 2000]),
    ],
)
def test_a_count_with_one_whole_reading_is_taken_with_a_note(pull, rows, expected):
    found = pull("tests", "", f"trials;failures;Quote\n{rows}\n")
    assert (values(found, "trials"), notes(found)) == ({"tests": expected}, ["unknown_column", "thousands"])


@pytest.mark.parametrize(
    "export",
    [
        "trials;failures\n1.000;0\n950;0\n",
        "trials;failures;Release\n1.000;0;2.1\n",
        "trials;failures\n1.200;0\n1,200;0\n",
        "trials [Tsd.];failures\n1.200;0\n",
    ],
    ids=["whole either way", "against another column", "both marks", "in thousands"],
)
def test_a_count_with_two_readings_is_refused(pull, export):
    assert pull("tests", "", export, reader=problems)[0] == ("ambiguous_number", "A2")


def test_a_declared_mark_goes_before_a_whole_count():
    content = xlsx(assessment=[["decimal", "."]], tests=[["trials", "failures"], ["1.200", 0]])
    assert problems(content) == [("not_whole", "A2")]


@pytest.mark.parametrize("lines", ["", 'columns = "gap=gap (mm:ss)"'])
def test_minutes_and_seconds_are_not_hours_and_minutes(pull, lines):
    found = pull("failure_times", lines, "gap (mm:ss)\n22:30\n1:30:00\n")
    assert values(found, "gap") == {"failure_times": [0.375, 1.5]}


def test_two_columns_are_added_only_in_one_unit(pull):
    lines, export = 'columns = "value=x; upper_limit=Nominal + Tol"', "x,Nominal [mm],Tol [{}]\n20,20,4\n"
    assert values(pull("samples", lines, export.format("mm")), "upper_limit") == {"samples": [24]}
    assert pull("samples", lines, export.format("µm"), reader=problems) == [("unlike_units", "B1")]


def test_an_empty_count_is_not_subtracted(pull):
    lines = 'columns = "trials=All; failures=All - Good"'
    assert pull("tests", lines, "All,Good\n9,8\n7,\n", reader=problems) == [("missing_value", "A3")]
