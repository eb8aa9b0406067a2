"""Rows that are no data, and what stands across the top. Each layout must give the figures written into it."""

from datetime import date

import pytest

from tests.workbook.support import notes, problems, read, values, xlsx

PARTS = [[1, 20.01], [2, 19.98], [3, 20.03]]
MEASURED = {"samples": [20.01, 19.98, 20.03]}


@pytest.mark.parametrize(
    "below",
    [
        [[], ["Min", 19.98], ["Max", 20.03], ["Std dev", 0.025], ["n", 3]],
        [["Mittelwert", 20.007], ["s", 0.025], ["Spannweite R", 0.05], ["Cpk", 1.2]],
        [["Max.", 20.03]],
        [[None, "=MIN(B2:B4)"], [None, "=STDEV(B2:B4)"]],
        [[], ["* measured at 20 °C"], ["Geprüft:", date(2026, 1, 5)], [None, "All values are in mm"]],
        [["Min", 19.98], ["Source: line 2"]],
    ],
)
def test_statistics_and_remarks_below_the_data(below):
    found = read(xlsx(samples=[["No", "Value"], *PARTS, *below]))
    assert values(found, "value") == MEASURED
    assert {"labelled_rows", "footnotes", "totals_row"} & set(notes(found))


def test_a_word_alone_drops_no_measurement():
    inspectors = [["Prüfer", "Messwert"], ["Eva", 20.01], ["Tom", 19.98], ["Max", 20.0]]
    assert values(read(xlsx(samples=inspectors)), "value") == {"samples": [20.01, 19.98, 20.0]}
    named = [["Teil", "Messwert"], ["A", 20.01], ["B", 19.98], ["C", 20.03], ["Min", 19.98], ["Max", 20.03]]
    assert values(read(xlsx(samples=named)), "value") == MEASURED
    assert problems(xlsx(samples=[["Value"], [1], [2], [], ["3,x"]])) == [("not_a_number", "A5")]


@pytest.mark.parametrize(
    "above",
    [
        [["Sollwert", 20], ["OTG", 20.1], ["UTG", 19.9]],
        [["Nominal", 20], ["Tol +", 0.1], ["Tol -", 0.1]],
        [["Nennmaß", 20], ["Oberes Abmaß", 0.1], ["Unteres Abmaß", -0.1]],
        [["Nominal", 20], ["Upper tol", 0.1], ["Lower tol", -0.1]],
        [["Nominal", 20], ["Upper tol", 20.1], ["Lower tol", 19.9]],
        [["Soll", "20,0"], ["Toleranz", "±0,1"]],
        [["Min", 19.9], ["Max", 20.1]],
    ],
)
@pytest.mark.parametrize("header", ["Messwert", "Bohrung [mm]"])
@pytest.mark.parametrize("header_first", [True, False])
def test_limits_above_the_data(above, header, header_first):
    top = [["Teil", header], *above] if header_first else [*above, ["Teil", header]]
    found, name = read(xlsx(samples=[*top, *PARTS])), "samples" if header == "Messwert" else "Bohrung"
    expected = [{name: MEASURED["samples"]}, {name: [19.9]}, {name: [20.1]}]
    assert [values(found, key) for key in ("value", "lower_limit", "upper_limit")] == expected


def test_an_inspection_sheet_has_a_subject_for_each_characteristic():
    rows = [
        ["Prüfprotokoll Welle"],
        ["Nr", "Datum", "Ø d", "Länge", "Rauheit", "Raumtemperatur", "Prüfer"],
        ["Einheit", None, "mm", "mm", "µm"],
        ["UTG", None, 9.95, 49.9],
        ["OTG", None, 10.05, 50.1, 1.6],
        [1, date(2026, 1, 5), 10.01, 50.0, 0.8, 21.5, "A"],
        [2, date(2026, 2, 5), 9.99, None, 0.9, 20.5, "B"],
        ["Mittelwert", None, 10.0, 50.0, 0.85],
    ]
    found = read(xlsx(samples=rows))
    assert values(found, "value") == {"Ø d": [10.01, 9.99], "Länge": [50], "Rauheit": [0.8, 0.9]}
    assert values(found, "lower_limit") == {"Ø d": [9.95], "Länge": [49.9]}
    assert (values(found, "unit")["Rauheit"], values(found, "period")["Ø d"]) == (["µm"], ["2026-01", "2026-02"])
    assert found.subjects[2].place_of("upper_limit").column == "E"
    rows[5][2] = "1o.01"
    assert [cell for _, cell in problems(xlsx(samples=rows))] == ["C6"]


def test_a_deviation_needs_its_nominal_value():
    assert problems(xlsx(samples=[["Teil", "Messwert"], ["Oberes Abmaß", 0.1], *PARTS])) == [("no_nominal", "B2")]


def test_repeated_readings_are_subgroups():
    found = read(xlsx(samples=[["Probe", "x1", "x2"], [1, 5.1, 5.2], [2, 5.3, 5.5]]))
    assert (values(found, "value"), values(found, "subgroup")) == (
        {"samples": [5.1, 5.2, 5.3, 5.5]},
        {"samples": ["1", "1", "2", "2"]},
    )


@pytest.mark.parametrize(
    "top",
    [
        [["Figure", "2025-12", "2026-01", "2026-02", "Summe"]],
        [[None, date(2025, 12, 1), date(2026, 1, 1), date(2026, 2, 1)]],
        [["Ausschuss 2025"], ["Monat", "Dez", "Jan", "Feb"]],
        [[None, 2025, 2026], [None, "Dec", "Jan", "Feb"]],
    ],
)
def test_months_across_the_top(top):
    found = read(xlsx(tests=[*top, ["Geprüft", 100, 200, None, 300], ["Fehler", 1, 2, None, 3], ["Quote", 0.01]]))
    expected = [{"tests": ["2025-12", "2026-01"]}, {"tests": [100, 200]}, {"tests": [1, 2]}]
    assert [values(found, key) for key in ("period", "trials", "failures")] == expected


def test_months_across_for_several_products_or_without_a_year():
    rows = [
        ["Produkt", None, "2026-01"],
        ["a", "trials", 10],
        [None, "failures", 1],
        ["b", "trials", 20],
        [None, "failures", 2],
    ]
    assert values(read(xlsx(tests=rows)), "failures") == {"a": [1], "b": [2]}
    assert problems(xlsx(tests=[[None, "Jan"], ["trials", 10], ["failures", 1]])) == [("not_a_month", "B1")]


@pytest.mark.parametrize("corner", ["Liefermonat", None])
@pytest.mark.parametrize("padding", [None, 0, "-"])
def test_a_triangle_of_returns(corner, padding):
    rows = [
        [corner, "Geliefert", "Jan 26", "Feb 26", "Summe"],
        ["Jan 26", 100, 1, 2, 3],
        ["Feb 26", 200, padding, 4, 4],
    ]
    found = read(xlsx(tests=[["trials", "failures"], [9, 1]], returns=[*rows, ["Summe", 300, 1, 6, 7]]))
    columns = (values(found, key)["returns"] for key in ("shipped_in", "shipped", "returned_in", "returned"))
    assert list(zip(*columns, strict=True)) == [
        ("2026-01", 100, None, None), ("2026-01", None, "2026-01", 1), ("2026-01", None, "2026-02", 2),
        ("2026-02", 200, None, None), ("2026-02", None, "2026-02", 4),
    ]  # fmt: skip


def test_a_triangle_of_running_totals_is_refused():
    months = [f"2026-0{month}" for month in range(1, 7)]
    rows = [[month, 100, *[None] * at, *range(1, 7 - at)] for at, month in enumerate(months)]
    assert problems(xlsx(returns=[["shipped_in", "shipped", *months], *rows])) == [("cumulative_triangle", "C1")]


def test_names_that_are_also_labels_stay_data():
    assert values(read(xlsx(damages=[["class", "amount"], ["hoch", 9], ["mittel", 5]])), "amount") == {
        "damages": [9, 5]
    }
    for name in ("R", "Target", "Range"):
        lots = [["id", "trials", "failures"], [name, 10, 1], [None, 20, 2]]
        assert values(read(xlsx(tests=lots)), "trials") == {name: [10, 20]}
    assert values(read(xlsx(samples=[["Value", "Remark"], [1], [2], [3, "max"]])), "value") == {"samples": [1, 2, 3]}


def test_labels_on_the_right_a_bare_row_of_units_and_several_products():
    found = read(xlsx(samples=[["Bohrung", "Teil"], ["[mm]"], [20.1, "OTG"], *(part[::-1] for part in PARTS)]))
    assert (values(found, "value"), values(found, "unit")) == ({"Bohrung": MEASURED["samples"]}, {"Bohrung": ["mm"]})
    rows = [["id", "Bohrung"], ["a", 1.5], ["a", 1.6], ["b", 2.5], ["b", 2.6]]
    assert values(read(xlsx(samples=rows)), "value") == {"a Bohrung": [1.5, 1.6], "b Bohrung": [2.5, 2.6]}
    unreadable = [["Teil", "Messwert"], ["Soll", 20], ["Tol -", "(0.1)"], *PARTS]
    assert problems(xlsx(samples=unreadable)) == [("not_a_number", "B3")]


@pytest.mark.parametrize("absent", ["n/a", "N/A", "n. a.", "n/d", "S/N", "#N/A", "k.A.", "-"])
def test_a_row_with_no_entry_in_another_column_is_no_statistic(absent):
    rows = [["lot", "pallet", "trials", "failures"], ["A", f" {absent}", 100, 2], ["B", 8, 200, 0], ["C", 9, 300, 3]]
    assert values(read(xlsx(tests=rows)), "failures") == {"tests": [2, 0, 3]}
