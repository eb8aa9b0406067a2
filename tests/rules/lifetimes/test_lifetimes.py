"""The sheet `lifetimes`. Expected values come from general optimisers and integrators, or as named."""

import pickle

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from reportgen.estimators.lifetimes.life_data import life_data
from reportgen.estimators.lifetimes.model_free import plotting_positions
from reportgen.report.html import html_report
from reportgen.report.results_file import results_json
from reportgen.report.templates import Templates
from tests.estimators.textbook import deviance, maximum, weibull_likelihood
from tests.support import assess, refusal, result_of, toml, triple, warnings_of

FIVE = np.array([420.0, 610, 790, 1010, 1350])
PUMPS = {"age": [3100, 4450, 5200, 6050, 6900, 7000], "failed": [1, 1, 1, 1, 1, 0], "count": [1, 1, 1, 1, 1, 7]}
TENTH = -np.log(0.9)


def verdict_on(columns, **asked):
    return assess(toml("lifetimes", id="a", **columns) + toml("requirements", subject="a", **asked)).verdicts[0]


def censored(seed):
    generator = np.random.default_rng(seed)
    lives, stops = 100 * generator.weibull(generator.uniform(0.5, 5), 14), generator.uniform(40, 200, 14)
    return np.minimum(lives, stops), lives < stops, generator.integers(1, 4, 14)


@pytest.mark.parametrize("seed", range(3))
def test_the_fit_and_the_likelihood_ratio_bounds_are_those_of_a_general_optimiser(seed):
    age, failed, count = censored(seed)
    result = result_of("lifetimes", age=age, failed=failed, count=count, method="likelihood-ratio")
    likelihood = weibull_likelihood(age, failed, count)
    scale, shape, height = maximum(likelihood, (100, 1))
    assert [triple(result, f"weibull.{key}")[0] for key in ("scale", "shape")] == pytest.approx([scale, shape], 1e-5)
    curves = {
        "shape": (lambda bound, free: (free, bound), scale),
        "b10": (lambda bound, free: (bound / TENTH ** (1 / free), free), shape),
    }
    for key, (curve, around) in curves.items():
        for bound in triple(result, f"likelihood_ratio.{key}")[1:]:
            found = deviance(likelihood, height, lambda free, c=curve, bound=bound: c(bound, free), around)
            assert found == pytest.approx(stats.norm.ppf(0.975) ** 2, abs=1e-3)


@pytest.mark.parametrize(("method", "law"), [("weibull", stats.gumbel_l), ("lognormal", stats.norm)])
def test_a_conditional_bound_cuts_off_its_share_of_the_weighted_likelihood(method, law):
    # Eight units, stopped at the fifth failure; a plain double integral over μ and ln σ.
    result = result_of("lifetimes", age=[*FIVE, 1350], failed=[1] * 5 + [0], count=[1] * 5 + [3], method=method)
    y, sigma = np.log(FIVE), np.exp(np.linspace(-3, 5, 161))[:, None]
    at_mean = (
        np.vectorize(lambda s: np.log(stats.weibull_min.mean(1 / s)))(sigma) if method == "weibull" else sigma**2 / 2
    )

    def weight(edge, side):
        mu = edge + side * sigma * np.linspace(0, 12, 481)
        with np.errstate(all="ignore"):
            log = sum(law.logpdf(each, mu, sigma) for each in y) + 3 * law.logsf(y[-1], mu, sigma)
        return (integrate.simpson(np.exp(log), axis=1) * sigma[:, 0]).sum()

    whole = weight(7 + 0 * sigma, -1) + weight(7 + 0 * sigma, 1)
    for key, offset in (("b10", sigma * law.ppf(0.1)), ("mean_life", at_mean)):
        assert weight(np.log(triple(result, key)[1]) - offset, -1) / whole == pytest.approx(0.025, rel=2e-3)


@np.errstate(all="ignore")
def test_the_profile_bounds_of_inspected_units_under_stress_lie_at_their_deviance():
    generator, load = np.random.default_rng(2), np.repeat([2.0, 3, 4], 12)
    found = np.minimum(np.ceil(4000 / load**2 * generator.weibull(2, 36) / 100) * 100, 1100)
    columns = {"last_ok": found - 100, "age": np.minimum(found, 1000), "failed": found < 1100, "stress": load}
    result = result_of("lifetimes", **columns, stress_model="power", use_stress=1.5)

    def loss(b10, shape, exponent):
        life = stats.weibull_min(shape, scale=b10 / TENTH ** (1 / shape) * (1.5 / load) ** exponent)
        return -2 * np.log(life.sf(found - 100) - (found < 1100) * life.sf(found)).sum()

    keys = ("b10", "weibull.shape", "stress_exponent")
    best = np.array([triple(result, key)[0] for key in keys])
    for index, side in ((0, 1), (2, 2)):
        bound, others = triple(result, keys[index])[side], np.delete(best, index)
        least = optimize.minimize(
            lambda x, i=index, b=bound, o=others: loss(*np.insert(o * np.exp(x), i, b)), [0, 0]
        ).fun
        assert least - loss(*best) == pytest.approx(stats.t.ppf(0.975, np.sum(found < 1100) - 2) ** 2, abs=2e-3)


def test_many_rows_give_what_their_counts_give():
    # Noise in the twelfth digit makes 6,000 distinct rows, which are binned, of 600.
    generator = np.random.default_rng(3)
    age, failed = 1000 * generator.weibull(1.5, 600), generator.random(600) < 0.6
    few = result_of("lifetimes", age=age, failed=failed, count=10)
    many = result_of("lifetimes", age=age.repeat(10) * (1 + 1e-12 * generator.random(6000)), failed=failed.repeat(10))
    for key in ("weibull.shape", "b10", "mean_life"):
        assert triple(many, key) == pytest.approx(triple(few, key), rel=1e-7)


def test_kaplan_meier_is_that_of_scipy_and_without_failures_the_success_run():
    age, failed, _ = censored(4)
    expected = stats.ecdf(stats.CensoredData(age[failed], right=age[~failed])).sf.evaluate(80)
    assert triple(result_of("lifetimes", age=age, failed=failed, mission_time=80), "kaplan_meier")[0] == pytest.approx(
        expected
    )
    clean = result_of("lifetimes", age=500, failed=False, count=22, mission_time=500)
    assert triple(clean, "kaplan_meier") == pytest.approx((1, 0.025 ** (1 / 22), 1))
    assert triple(result_of("lifetimes", **PUMPS, mission_time=7001), "kaplan_meier")[0] is None


@np.errstate(all="ignore")
def test_the_points_on_the_paper():
    # Johnson's increments by hand: 1, then 1 + (6 − 1)/4 = 2.25, then 2.25 + (6 − 2.25)/2 = 4.125.
    data = life_data(np.array([10.0, 20, 30, 40, 50]), np.array([1, 0, 1, 0, 1]), 1)
    assert plotting_positions(data.rows, 50).shares == pytest.approx((np.array([1, 2.25, 4.125]) - 0.3) / 5.4)
    # The four that failed by 20 divide as the known ones do, 1 to 3.
    data = life_data(
        np.array([10.0, 20, 20, 20]), np.array([1, 1, 1, 0]), np.array([1, 3, 4, 12]), np.array([0, 10, 0, 0])
    )
    assert plotting_positions(data.rows, 20).shares == pytest.approx([0.1, 0.4], abs=1e-3)


def test_a_mode_counts_the_others_as_survivors():
    results = assess(toml("lifetimes", age=[*FIVE, 1400], mode=["a", "b", "a", "b", "a", ""])).results
    alone = result_of("lifetimes", age=[*FIVE, 1400], failed=[1, 0, 1, 0, 1, 0])
    assert [triple(result, "failures")[0] for result in results] == [5, 3, 2]
    assert triple(results[1], "b10") == pytest.approx(triple(alone, "b10"))


def test_a_failure_on_the_first_day_lies_within_it():
    dates = {"in_service": "2026-01-01", "failed_on": ["2026-01-01", "2026-01-11", "2026-02-01", ""]}
    dated = result_of("lifetimes", **dates, observed_to=["2026-03-01", "", "", ""])
    typed = result_of("lifetimes", age=[24, 240, 744, 1416], failed=[1, 1, 1, 0], last_ok=[0, 240, 744, 0])
    assert triple(dated, "b10") == pytest.approx(triple(typed, "b10"))


@pytest.mark.parametrize(
    ("more", "asked", "age"),
    [
        ({}, {"quantity": "B10", "min": 3000}, 3000),
        ({}, {"quantity": "mean_life", "min": 7000}, 7000),
        ({"mission_time": 2500}, {"quantity": "reliability", "min": 0.93}, 2500),
        ({"shape": 3}, {"quantity": "b10", "min": 3500}, 3500),
        ({"last_ok": [2900, 4000, 5000, 6000, 6500, 0]}, {"quantity": "b10", "min": 3000}, 3000),
    ],
)
def test_the_further_test_is_the_smallest_that_demonstrates_it(more, asked, age):
    needed = verdict_on(PUMPS | more, **asked).remedy.figures["more"].value
    for units, outcome in ((needed, "met"), (needed - 1, "not_demonstrated")):
        added = {"age": age, "failed": 0, "count": units, "last_ok": 0}
        columns = {key: [*cells, added[key]] if key in added else cells for key, cells in (PUMPS | more).items()}
        assert verdict_on(columns, **asked).outcome == outcome


def test_other_programs_bounds_decide_nothing():
    plain, fisher = (
        verdict_on({"age": FIVE} | method, quantity="b10", min=200) for method in ({}, {"method": "fisher"})
    )
    assert triple(fisher.result, "fisher.b10")[1] > 200
    assert (fisher.outcome, fisher.deciding.bound.value) == ("not_demonstrated", plain.deciding.bound.value)


WORN = np.linspace(820, 1190, 15)
LEVELS = {"stress_model": "power", "use_stress": 1}
SPREAD = stats.weibull_min.ppf((np.arange(10) + 0.5) / 10, 4)


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"age": [2, 9, 25, 60, 140, *WORN]}, "poor_fit"),
        ({"age": [2, 25, 140, 950, 980, 1000, 1040], "mode": list("aaabbbb")}, "poor_fit"),
        ({"age": WORN, "shape": 1.5}, "shape_conflict"),
        ({"age": [10, 2000], "failed": [1, 0], "count": [1, 50], "shape": 4}, "shape_conflict"),
        ({"age": WORN, "method": "exponential"}, "poor_fit"),
        ({"age": np.r_[900 * SPREAD, 200 * SPREAD**5], "stress": [2] * 10 + [3] * 10, **LEVELS}, "poor_fit"),
        ({"age": np.outer([900, 800, 50], SPREAD).ravel(), "stress": np.repeat([2, 3, 4], 10), **LEVELS}, "poor_fit"),
    ],
)
def test_no_verdict_rests_on_what_the_failures_contradict(columns, code):
    verdict = verdict_on(columns, quantity="b10", min=1e-3)
    assert verdict.outcome == "not_demonstrated"
    assert code in [finding.caveat.code for finding in verdict.findings]


FEW_OF_MANY = {"age": [100, 200, 300, 400], "failed": [1, 1, 1, 0], "count": [1, 1, 1, 1000]}


@pytest.mark.parametrize(
    ("columns", "quantity"),
    [
        ({"age": 1500, "failed": 0, "count": 10, "shape": 2}, "b10"),
        (FEW_OF_MANY, "weibull.scale"),
        ({key: [*column, 90000 * (key == "age")] for key, column in FEW_OF_MANY.items()}, "b10"),
    ],
    ids=["a known shape without a failure", "a scale far beyond the ages", "an old row without units"],
)
def test_what_no_unit_has_shown_rests_on_the_model(columns, quantity):
    verdict = verdict_on(columns, quantity=quantity, min=500)
    assert (verdict.outcome, verdict.rests_on[0]) == ("met", "model")


def test_a_known_shape_has_no_models_to_compare_and_no_complaint_about_that():
    assert not warnings_of(result_of("lifetimes", age=FIVE, shape=2))


def test_a_verdict_says_when_it_rests_on_a_model():
    assert verdict_on(PUMPS, quantity="b10", min=2000, confidence=0.9).rests_on == ("evidence",)
    for more in ({"shape": 3}, {"method": "lognormal"}):
        verdict = verdict_on(PUMPS | more, quantity="b10", min=1000)
        assert (verdict.outcome, verdict.rests_on[0]) == ("met", "model")


@pytest.mark.parametrize(
    "columns",
    [
        {"age": [5, 9], "failed": [1, 0]},
        {"age": 7, "count": 4},
        {"age": [0, 4, 9]},
        {"age": [0, 4, 9], "shape": 2},
        {"age": 200, "last_ok": 100, "count": 6},
        {"age": [100, 200], "last_ok": [0, 100], "count": [3, 4]},
        {"age": [100, 100, 200, 200], "last_ok": 0, "failed": [1, 0, 1, 0], "count": [5, 5, 2, 8]},
        {"age": FIVE, "stress": 150, "use_stress": 70, "stress_model": "arrhenius"},
        {"age": [800, 100, 50], "stress": [1, 2, 4], "failed": [1, 1, 0], **LEVELS},
        {"age": [800, 200, 50], "stress": [2, 4, 8], **LEVELS},
    ],
)
def test_degenerate_data_get_a_reason_and_no_number(columns):
    results = assess(toml("lifetimes", **columns))
    assert triple(results.results[0], "b10")[0] is None
    assert "no_estimate" in warnings_of(results.results[0])
    assert b"not defined" not in results_json(results)
    assert "nan" not in html_report(results, Templates.open(), "en", for_pdf=True).partition("<body>")[2].split()


@pytest.mark.parametrize(
    ("columns", "blamed"),
    [
        ({"age": [5, 9], "last_ok": [6, 1]}, "last_ok"),
        ({"in_service": "2026-02-01", "failed_on": "2026-01-01"}, "failed_on"),
        ({"in_service": "2026-01-01", "failed_on": ["2026-05-01", ""], "observed_to": "2026-03-01"}, "failed_on"),
        ({"age": FIVE, "stress": [1, 1, 2, 2, 3]}, "stress"),
        ({"age": [5, 9], "stress": [0, 2], **LEVELS}, "stress"),
        ({"age": FIVE, "shape": 2, "method": "lognormal"}, "shape"),
    ],
)
def test_bad_input_is_refused_at_its_place(columns, blamed):
    (problem,) = refusal(toml("lifetimes", **columns)).problems
    assert problem.place.row == 2 + list(columns).index(blamed)


def test_a_fit_can_be_sent_to_another_process():
    verdict = verdict_on(PUMPS, quantity="b10", min=2000)
    fit = verdict.quantity.lower.operands["fit"].value
    assert pickle.loads(pickle.dumps(fit)).shape == fit.shape


def test_the_assessments_mission_time_is_not_taken_for_kilometres():
    text = "[assessment]\nmission_time = 500\n" + toml("lifetimes", id="a", age=FIVE)
    hours, km = assess(text + toml("lifetimes", id="b", age=FIVE, unit="km")).results
    assert ("reliability" in hours.quantities, "reliability" in km.quantities) == (True, False)


def test_page_one_says_when_an_empty_mode_counts_as_a_survivor():
    def said(**columns):
        result = result_of("lifetimes", age=FIVE, mode=["seal", "", "seal", "", "seal"], **columns)
        return [s for applied in result.applied for s in applied.meaning if "without_mode" in s.figures]

    assert [(sentence.summary, sentence.figures["without_mode"].value) for sentence in said()] == [(True, 2)]
    assert not said(failed=1)
