"""The rules of the sheet `gauges`, through the engine."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reportgen.estimators.quality.gauges import gauge_layout, p_of_alike_operators
from tests.support import assess, refusal, result_of, toml, triple, warnings_of

ROWS = np.arange(90)
LABELS = {"part": (ROWS // 9).astype(str), "operator": np.array(list("ABC"))[ROWS // 3 % 3]}


def readings(interaction=0.0):
    generator = np.random.default_rng(2)
    causes = (1, (10, 1, 1)), (0.3, (1, 3, 1)), (interaction, (10, 3, 1)), (0.2, (10, 3, 3))
    return sum(generator.normal(0, sd, shape) for sd, shape in causes).ravel()


def residual_squares(values, *factors):
    """A second implementation: least squares on indicator columns."""
    design = np.hstack([np.ones((90, 1)), *(factor[:, None] == np.unique(factor) for factor in factors)])
    return ((values - design @ np.linalg.lstsq(design, values, rcond=None)[0]) ** 2).sum()


def decided(quantity, limit, **columns):
    return assess(toml("gauges", **columns) + toml("requirements", quantity=quantity, **limit)).verdicts[0]


@pytest.mark.parametrize("interaction", [0, 0.3])
def test_the_components_agree_with_least_squares_in_any_row_order(interaction):
    values, (part, operator) = readings(interaction), LABELS.values()
    additive, within = residual_squares(values, part, operator), residual_squares(values, ROWS // 3)
    error, against = (within / 60, (additive - within) / 18) if interaction else (additive / 78,) * 2
    operators, parts = (
        (residual_squares(values, part) - additive) / 2,
        (residual_squares(values, operator) - additive) / 9,
    )
    order = np.random.default_rng(1).permutation(90)
    result = result_of("gauges", value=values[order], part=part[order], operator=operator[order])
    found = [triple(result, key)[0] ** 2 for key in ("repeatability", "reproducibility", "part_variation")]
    assert found == approx([error, (operators - against) / 30 + (against - error) / 3, (parts - against) / 9])
    assert not warnings_of(result)


def test_without_operators_the_bounds_are_those_of_chi_squared():
    value, lower, upper = triple(result_of("gauges", value=readings(), part=LABELS["part"]), "grr")
    assert value**2 == approx(residual_squares(readings(), LABELS["part"]) / 80)
    assert [lower, upper] == approx(value * np.sqrt(80 / stats.chi2.ppf([0.975, 0.025], 80)))


@pytest.mark.parametrize(
    ("kept", "told"),
    [(ROWS != 40, ["4", "B", 2]), (ROWS // 3 != 29, ["9", "C", 0]), (ROWS % 3 == 0, []), (ROWS < 9, [])],
    ids=["a reading missing", "a pair missing", "no repeats", "one part"],
)
def test_an_incomplete_study_gets_its_reason(kept, told):
    verdict = decided("grr", {"max": 9}, value=readings()[kept], **{key: x[kept] for key, x in LABELS.items()})
    assert (verdict.outcome, verdict.basis) == ("not_demonstrated", "no_estimate")
    (caveat,) = verdict.result.caveats
    assert [figure.value for figure in caveat.sentence.figures.values()][:3] == (
        [told[0], told[2], told[1]] if told else []
    )


@pytest.mark.parametrize(
    ("code", "values"),
    [
        ("coarse_resolution", ROWS // 9),
        ("coarse_resolution", 0 * ROWS + 0.1),
    ],
)
def test_a_study_that_contradicts_its_assumptions_is_not_met(code, values):
    verdict = decided("grr_tolerance_share", {"max": 0.9}, value=values, tolerance=1000, **LABELS)
    assert verdict.outcome == "not_demonstrated"
    assert [finding.caveat.code for finding in verdict.findings] == [code]


@pytest.mark.parametrize(
    ("added", "groups", "outcome"),
    [(3 * (ROWS == 40), 30, "met"), (0.5 * (ROWS % 3 - 1) * (LABELS["operator"] == "B"), 3, "not_demonstrated")],
)
def test_a_wild_set_of_readings_or_operator_widens_the_bounds(added, groups, outcome):
    values = readings() + added
    variances = values.reshape(-1, 3).var(axis=1).reshape(-1, groups).mean(axis=0)
    freedom = 2 * variances.mean() ** 2 / stats.sem(variances) ** 2  # Satterthwaite's
    verdict = decided("repeatability", {"max": 99}, value=values, **LABELS)
    assert (verdict.outcome, warnings_of(verdict.result)) == (outcome, {"uneven_repeats"})
    value, _, upper = triple(verdict.result, "repeatability")
    assert upper / value == approx((freedom / stats.chi2.ppf(0.025, freedom)) ** 0.5)


def test_operators_who_repeat_unequally_well_do_not_stand_for_all():
    sets = readings().reshape(10, 3, 3)
    residuals = (sets - sets.mean(axis=2, keepdims=True)) * np.array([1, 0.35, 1])[:, None]
    layout = gauge_layout(*LABELS.values())
    assert p_of_alike_operators(residuals.ravel(), layout) == approx(stats.f_oneway(*residuals.std(axis=2).T).pvalue)
    study = {"value": (sets.mean(axis=2, keepdims=True) + residuals).ravel(), "tolerance": 100} | LABELS
    for quantity, limit in [("grr", {"max": 99}), ("grr_tolerance_share", {"max": 0.9}), ("categories", {"min": 0})]:
        assert [finding.caveat.code for finding in decided(quantity, limit, **study).findings] == ["uneven_repeats"]
        assert decided(quantity, limit | {"decision": "value"}, **study).outcome == "met"
    assert decided("grr", {"max": 0.01}, **study).outcome == "not_met"
    assert decided("grr", {"max": 99, "accept": "uneven_repeats", "justification": "Just these"}, **study).overruled
    assert not result_of("gauges", **study).voided


def test_a_standard_that_drifts_or_never_varies_is_not_met():
    noise, study = np.random.default_rng(4).normal(0, 1, 30), {"reference": 0, "tolerance": 500}
    assert decided("cgk", {"min": 1.33}, value=noise, **study).outcome == "met"
    for values in (noise + np.linspace(0, 6, 30), 0 * noise, np.round(noise / 4)):
        assert decided("cgk", {"min": 1.33}, value=values, **study).outcome == "not_demonstrated"


def test_a_reference_value_for_several_parts_is_refused():
    assert refusal(toml("gauges", value=readings(), reference=1, **LABELS)).problems[0].code == "rule_says"
