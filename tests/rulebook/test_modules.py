"""A rule is a module: its steps are private, `uses` names what it reads, and the order follows from that."""

import re

import pytest

from reportgen.errors import InputError
from reportgen.formula.functions import definitions
from reportgen.formula.notation import has_notation
from reportgen.language import Wording
from reportgen.report.rule_text import rule_text
from reportgen.rulebook import Rulebook
from reportgen.rulebook.released import released
from tests.rulebook.test_own_rules import HEAD, PRINTED, step
from tests.support import assess, refusal, toml

PINS = toml("samples", id="pins", value=[1, 2, 6])  # mean 3
COLUMN = '[columns.rated]\nlabel = { en = "Rated", de = "Nennwert" }\nhelp = { en = "–", de = "–" }\nkind = "measure"\n'
SHIPPED = Rulebook.open()


def book(**files):
    return Rulebook({f"samples/{name}.toml": text.encode() for name, text in files.items()})


def own_value(rulebook, workbook=PINS):
    return assess(workbook, rulebook=rulebook).results[0].quantities["own"].value.value


def fault(**files):
    with pytest.raises(InputError) as caught:
        own_value(book(**files))
    return str(caught.value)


def test_a_step_is_private():
    assert own_value(book(a=HEAD + "uses = {}\n" + step("0.5", "m", "") + step("m"))) == 0.5


def test_without_uses_a_step_is_shadowed_as_before_and_a_note_says_so():
    results = assess(PINS, rulebook=book(a=HEAD + step("0.5", "m", "") + step("m")))
    assert results.results[0].quantities["own"].value.value == 3
    (note,) = results.assessment.notes
    assert (note.code, note.place.file, note.details["name"]) == ("step_shadowed", "samples/a.toml", "m")


def test_a_name_in_uses_hides_a_column():
    assert own_value(book(a=HEAD + 'uses = { mean = "mean" }\n' + step("2 * mean"))) == 6


def test_the_order_follows_from_uses_and_not_from_the_names():
    later = HEAD + "uses = {}\n" + step("7", "x", 'gives = "seven"\n')
    assert own_value(book(a=HEAD + 'uses = { y = "seven" }\n' + step("y + 1"), b=later)) == 8


def test_an_own_quantity_has_precedence_and_feeds_the_shipped_rules():
    rule = HEAD + "uses = {}\n" + step("10", rest=PRINTED.replace('"own"', '"mean"'))
    result = assess(toml("samples", value=[1, 2, 6], error_mean=1), rulebook=book(a=rule)).results[0]
    assert result.quantities["corrected_mean"].value.value == 9


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"a": HEAD + "uses = {}\n" + step("m")}, 'write `uses = { m = "mean" }`'),
        ({"a": HEAD + 'uses = { m = "meen" }\n' + step("m")}, "did you mean `mean`"),
        ({"a": HEAD + 'uses = {}\nafter = ["nothing"]\n' + step("1")}, "no rule `nothing`"),
        ({"a": HEAD + "uses = {}\n" + step("value + [1, 2]")}, "`value` has 3"),
        ({"a": HEAD + "uses = {}\n" + step("2", rest=PRINTED + 'solves = "own == 999 * rows"')}, "2 and 2997"),
        (
            {
                "a": HEAD + 'uses = { y = "b" }\n' + step("y", "x", 'gives = "a"\n'),
                "b": HEAD + 'uses = { y = "a" }\n' + step("y", "x", 'gives = "b"\n'),
            },
            "wait for each other",
        ),
    ],
)
def test_a_fault_is_named(files, words):
    assert words in fault(**files)


def test_a_mistyped_choice_is_refused_or_in_a_released_file_noted():
    text = step("1 if terminated == 'failur' else 2")
    with pytest.raises(InputError, match="`failur` is not one of `failure`, `time`"):
        Rulebook({"operation/a.toml": (HEAD + "uses = {}\n" + text).encode()})
    assert len(Rulebook({"operation/a.toml": (HEAD + text).encode()}).notes) == 1


@pytest.mark.parametrize(
    ("value", "words"),
    [("rated", "the column “Rated” (rated) is empty"), ("2 * mean", 'write uses = { mean = "mean" }')],
)
def test_a_requirement_on_a_skipped_step_is_told_what_is_missing(value, words):
    rulebook = book(a=HEAD + "uses = {}\n" + COLUMN + step(value))
    assert words in str(refusal(PINS + toml("requirements", subject="pins", quantity="own", min=1), rulebook=rulebook))


def test_a_part_of_a_sheet_and_own_references_add_to_the_shipped_ones():
    sheet = COLUMN + '[columns.value]\nspellings = ["Durchmesser"]\n'
    rulebook = book(sheet=sheet, references='mine = "Mine."', a=HEAD + 'references = ["mine"]\n' + step("rated + m"))
    assert own_value(rulebook, toml("samples", Durchmesser=[1, 2, 6], rated=4)) == 7
    assert rulebook.references.keys() > SHIPPED.references.keys()


def test_every_shipped_rule_is_a_module():
    assert [rule.id for rule in SHIPPED.all_rules() if rule.uses is None] == []


@pytest.mark.parametrize("sheet", released().sheets)
def test_every_released_step_name_still_leads_to_a_step(sheet):
    slots = {step.slot for rule in SHIPPED.rules(sheet) for step in rule.steps}
    assert {name: slot for name, slot in released().sheet(sheet).slots.items() if slot not in slots} == {}


@pytest.mark.parametrize("rule", SHIPPED.all_rules(), ids=lambda rule: rule.id)
def test_every_step_and_bound_says_how_it_is_found(rule):
    assert all(step.formulas for step in rule_text(rule, SHIPPED, Wording("en")).steps)
    bounds = [bound for step in rule.steps if step.label for bound in (step.lower, step.upper) if bound]
    assert [bound.text for bound in bounds if not (has_notation(bound.tree) or definitions([bound.tree]))] == []


def test_a_model_is_one_short_file():
    file = "shared/growth/goel-okumoto.toml"
    text = re.sub(
        r"model = .*", 'model = { family = "growth", key = "twin", en = "T", de = "T" }', SHIPPED.files[file].decode()
    )
    text += '[[steps]]\nname = "fit"\nvalue = "fit_growth(data, \'goel_okumoto\')"\n'
    rulebook = Rulebook({"shared/growth/twin.toml": text.encode()})
    found = assess(toml("failure_times", gap=[1, 1, 2, 3, 5, 9, 30]), rulebook=rulebook).results[0].quantities
    assert found["twin.total_faults"].upper.value == found["goel_okumoto.total_faults"].upper.value


@pytest.mark.parametrize(
    "file", ["samples/normal-values.toml", "lifetimes/exponential-lifetime.toml", "gauges/study-at-a-glance.toml"]
)
def test_a_copy_stays_behind_a_rival_that_it_waits_for(file):
    sheet = file.partition("/")[0]
    copied = Rulebook({file: SHIPPED.files[file]})
    assert {rule.file for rule in copied.rules(sheet)} == {rule.file for rule in SHIPPED.rules(sheet)}
