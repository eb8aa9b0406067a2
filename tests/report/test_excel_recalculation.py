"""The Excel report as a second implementation: LibreOffice computes it anew, and the engine is the reference."""

import pytest
from msgspec.structs import force_setattr, replace

import reportgen
from reportgen.audit.examples import example_results
from reportgen.engine.run import evaluate
from reportgen.rulebook import Rulebook
from tests.report.spreadsheets import agree, differences, needs_libreoffice, opened, recalculated, report, saved, values
from tests.support import INPUTS, assess, toml, worked_examples

pytestmark = needs_libreoffice

EXAMPLES = {param.id: param.values for param in worked_examples()}
WORKBOOKS = {path.stem: path for path in sorted(INPUTS.rglob("*.toml")) if path.stem != "plan"}


NUDGED = ("dosing-station", "supplier-lots", "safety-controller")
DOWN_ALL_MONTH = "[[incidents]]\nstart = [2026-08-31T22:00:00, 2026-11-02T00:00:00]\ndowntime = [725, 1]"


def with_inputs_of(content, other):
    """The first report with the second one's values typed into its input cells."""
    workbook, typed = opened(content), values(other)
    for sheet in (sheet for sheet in workbook if sheet.title.startswith(("Inputs", "Data"))):
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.fill.fgColor.rgb == "FFFFF9DB"):
            cell.value = typed[sheet.title][cell.row - 1][cell.column - 1]
    return saved(workbook)


def nudged(results):
    """The results for other values of all inputs that can take them."""
    sheets = results.rulebook.sheets

    def moved(subject):
        fields = dict(subject.fields)
        for key, field in fields.items():
            column = sheets[subject.sheet].columns[key]
            if column.kind in ("count", "time", "money", "measure", "rate", "probability") and column.level != "group":
                factor = {"count": 2, "probability": 0.9}.get(column.kind, 1.3)
                fields[key] = replace(field, values=[value and value * factor for value in field.values])
        return replace(subject, fields=fields)

    assessment = replace(results.assessment, subjects=[moved(subject) for subject in results.assessment.subjects])
    return evaluate(assessment, results.rulebook)


def results_of(sheets):
    """Value, lower and upper bound by subject, quantity and symbol; and the verdicts."""
    found = {tuple(row[:3]): row[3:6] for row in sheets.get("Results", [])[3:]}
    verdicts = [row[3] for row in sheets["Calculations"] if row[0] == "Verdict"]
    return found | {("verdict", index): [verdict] for index, verdict in enumerate(verdicts)}


def stale(live, rebuilt):
    """The results that neither follow the changed input nor ask for a rebuild."""
    fresh = results_of(rebuilt)
    return [
        (key, figures, fresh[key])
        for key, figures in results_of(live).items()
        if key in fresh
        and not all(a in ("rebuild", "–") or agree(b, a) for a, b in zip(figures, fresh[key], strict=True))
    ]


def miscalculated(issued, folder):
    live = recalculated(issued, folder)
    return {key: found for key, content in issued.items() if (found := differences(values(content), live[key]))}


def test_every_cell_of_the_example_workbooks_is_recalculated_to_its_stored_value(tmp_path):
    issued = {key: report(reportgen.evaluate(reportgen.load(path)), "de") for key, path in WORKBOOKS.items()}
    assert miscalculated(issued | {"down all month": report(assess(DOWN_ALL_MONTH))}, tmp_path) == {}


@pytest.mark.simulation
def test_every_cell_of_every_worked_example_is_recalculated_to_its_stored_value(tmp_path):
    keys = {example.workbook: key for key, (_, example) in EXAMPLES.items()}  # some rules share a workbook
    issued = {key: report(example_results(*EXAMPLES[key], Rulebook.open())) for key in keys.values()}
    assert len(issued) > 100
    assert miscalculated(issued, tmp_path) == {}


def study(trials=100, failures=2, limit=0.05, time=1000, outages=3, alpha=0.05, amounts=(2, 3, 5, 8, 9, 12)):
    return assess(
        f"[assessment]\nalpha = {alpha}\n"
        + toml("tests", id="valve", trials=trials, failures=failures, next_trials=50)
        + toml("operation", id="field", time=time, failures=outages, mttr=4)
        + toml("damages", id="claims", amount=amounts, threshold=1, method="pareto")
        + toml("requirements", id="R1", subject="valve", quantity="failure_probability", max=limit)
        + toml("requirements", id="R2", subject="field", quantity="mtbf", min=300)
    )


CHANGES = {
    "to zero failures": ({}, {"failures": 0, "outages": 0}),
    "from zero failures": ({"failures": 0, "outages": 0}, {}),
    "to all failures": ({}, {"failures": 100, "outages": 30}),
    "longer tests": ({}, {"trials": 1000, "time": 9000}),
    "another limit": ({}, {"limit": 0.001}),
    "another alpha": ({}, {"alpha": 0.4}),
    "a lighter tail": ({}, {"amounts": (0.5, 1.1, 1.2, 1.3, 2, 3)}),
}
VERDICTS = {
    "to zero failures": ["met", "met"],
    "from zero failures": ["not demonstrated", "not demonstrated"],
    "to all failures": ["not met", "not met"],
    "longer tests": ["met", "met"],
    "another limit": ["not met", "not demonstrated"],
    "another alpha": ["met", "not demonstrated"],
    "a lighter tail": ["not demonstrated", "not demonstrated"],
}
TYPED = {
    "too many": ("Failures", 101),
    "a fraction": ("Failures", 0.5),
    "text": ("Trials", "many"),
    "none": ("Trials", None),
}


def with_typed(content, label, value):
    workbook = opened(content)
    next(row for row in workbook["Inputs"].iter_rows() if row[0].value == label)[2].value = value
    return saved(workbook)


def field_by_month(failures):
    months = [f"2026-{month:02}" for month in range(6, 12)]
    rows = toml("operation", id="field", period=months, time=700, failures=failures)
    return rows + toml("requirements", id="R1", subject="field", quantity="mtbf", min=10)


def with_wrong_formula(content):
    workbook = opened(content)
    next(row for row in workbook["Calculations"].iter_rows() if row[0].value == "MTBF")[7].value = "=1/3"
    return saved(workbook)


@pytest.fixture(scope="module")
def changed(tmp_path_factory):
    pairs = {key: (study(**before), study(**after)) for key, (before, after) in CHANGES.items()}
    pairs["unequal lots"] = tuple(
        assess(toml("tests", trials=[1000] * 3, failures=k)) for k in ([20, 21, 22], [6, 21, 60])
    )
    pairs["a trend"] = tuple(assess(field_by_month(k)) for k in ([6, 5, 7, 6, 5, 7], [0, 1, 2, 6, 10, 17]))
    for key in NUDGED:
        results = reportgen.evaluate(reportgen.load(WORKBOOKS[key]))
        pairs[key] = results, nudged(results)
    rebuilt = {key: report(after) for key, (_, after) in pairs.items()}
    edited = {key: with_inputs_of(report(before), rebuilt[key]) for key, (before, _) in pairs.items()}
    plain = report(study())
    edited |= {key: with_typed(plain, *typed) for key, typed in TYPED.items()} | {"formula": with_wrong_formula(plain)}
    live = recalculated(edited, tmp_path_factory.mktemp("changed"))
    return {key: (sheets, values(rebuilt.get(key, plain))) for key, sheets in live.items()}


def figures(sheets, subject, quantity):
    return next(row[3:6] for row in sheets["Results"] if row[:2] == [subject, quantity])


def summary(sheets):
    return "\n".join(str(cell) for row in sheets["Summary"] for cell in row)


@pytest.mark.parametrize("key", CHANGES)
def test_bounds_and_verdicts_follow_a_changed_input(changed, key):
    live, rebuilt = changed[key]
    assert [row[6] for row in live["Summary"] if row[0] in ("R1", "R2")] == VERDICTS[key]
    assert stale(live, rebuilt) == []
    for where in [
        ("valve", "Failure probability"),
        ("valve", "Trials per failure"),
        ("field", "MTBF"),
        ("field", "Availability"),
    ]:
        assert all(map(agree, figures(rebuilt, *where), figures(live, *where))), (where, figures(live, *where))
    assert "no longer the issued report" in summary(live)


@pytest.mark.parametrize("key", NUDGED)
def test_no_result_of_the_examples_goes_stale(changed, key):
    assert "no longer the issued report" in summary(changed[key][0])
    assert stale(*changed[key]) == []


def test_the_verdicts_of_the_main_example_all_stay_live(changed):
    live, rebuilt = changed["dosing-station"]
    verdicts = [
        [row[6] for row in sheets["Summary"] if row[0] in ("R1", "R2", "R3", "R4", "R5")] for sheets in (live, rebuilt)
    ]
    assert len(verdicts[0]) == 5
    assert verdicts[0] == verdicts[1]


def test_a_stored_value_asks_for_a_rebuild_when_its_input_changes(changed):
    def prediction(key):
        return next(row[4:6] for row in changed[key][0]["Results"] if row[0] == "valve" and "Prediction" in row[7])

    assert prediction("longer tests") == ["rebuild", "rebuild"]
    assert "rebuild" not in prediction("another limit")


def test_a_flipped_condition_asks_for_a_rebuild(changed):
    """The share of the largest fifth exists only for a shape above 1."""
    live, rebuilt = changed["a lighter tail"]
    label = next(row[1] for row in rebuilt["Results"] if "fifth" in row[1])
    assert isinstance(figures(rebuilt, "claims", label)[0], float)
    assert figures(live, "claims", label)[0] == "rebuild"


def test_a_step_that_would_now_apply_asks_for_a_rebuild(changed):
    """Lots that differ widen the bounds, by a factor that the issued report does not hold."""
    live, rebuilt = changed["unequal lots"]
    assert figures(live, "Tests", "Failure probability")[1:] == ["rebuild"] * 2
    assert stale(live, rebuilt) == []


def test_input_that_would_raise_a_finding_leaves_no_live_met(changed):
    """The same 36 failures, so the same MTBF, but now at a rising rate."""
    issued = values(report(assess(field_by_month([6, 5, 7, 6, 5, 7]))))
    verdicts = [next(row[6] for row in sheets["Summary"] if row[0] == "R1") for sheets in (issued, *changed["a trend"])]
    assert verdicts == ["met", "rebuild", "not demonstrated"]
    assert "met on evidence" in summary(issued) and "met on evidence" not in summary(changed["a trend"][0])


@pytest.mark.parametrize("key", TYPED)
def test_input_that_the_program_would_refuse_gives_no_verdict(changed, key):
    live, _ = changed[key]
    assert figures(live, "valve", "Failure probability") == ["rebuild"] * 3
    assert [row[6] for row in live["Summary"] if row[0] in ("R1", "R2")] == ["rebuild", "not demonstrated"]
    assert "1 open until the report is rebuilt" in summary(live)


def test_remedies_and_warnings_give_way_when_their_input_changes(changed):
    assert "without a failure" in summary(changed["a lighter tail"][0])
    assert "without a failure" not in summary(changed["longer tests"][0])
    assert "infinite" in summary(changed["longer tests"][0])
    assert "infinite" not in summary(changed["a lighter tail"][0])


def test_a_formula_that_gives_another_value_is_pointed_out(changed):
    live, _ = changed["formula"]
    assert next(row[6] for row in live["Calculations"] if row[0] == "MTBF") == "differs"
    assert "not every formula gives" in summary(live)


def test_recalculation_ignores_stored_values(tmp_path):
    """Else the comparison of the examples could not fail."""
    results = study()
    figure = results.results[0].quantities["failure_probability"].upper
    force_setattr(figure, "value", figure.value * 1.001)
    issued = report(results)
    assert differences(values(issued), recalculated({0: issued}, tmp_path)[0])
