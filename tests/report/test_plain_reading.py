"""What a reader looks for: the requirement in its chart, and words in place of ∞ and of codes."""

import pytest

from reportgen.language import Wording
from reportgen.language.measures import Measures
from reportgen.report.view.report import report_view
from tests.support import assess, toml

AMOUNTS = [1000 * 1.13**step for step in range(24)]
DAMAGES = toml("damages", id="it", amount=AMOUNTS, threshold=900, cap=50000, time="2 years")
HEAVY = [900 * 25 / rank for rank in range(1, 25)]  # quantiles of the Pareto shape 1, whose mean is infinite
PARETO = toml("damages", id="it", amount=HEAVY, threshold=900, method="pareto")
STAGES = toml("maturity", id="it", tests=[1e4, 1e5], failure_probability=[1e-3, 4e-5], next_tests=1e6)
PAIR = toml("components", id="it", needed=1) + toml("components", id="unit", parent="it", quantity=2, mttf=1000)
VALUES = [10 + (step * 7 % 11 - 5) / 100 for step in range(30)]
MONTHS = toml(
    "samples", id="it", value=VALUES, period=[f"2026-0{1 + step // 10}" for step in range(30)], upper_limit=10.2
)


def view_of(subject, quantity, language="en", **limit):
    text = '[assessment]\ndetail = "full"\n' + subject + toml("requirements", subject="it", quantity=quantity, **limit)
    return report_view(assess(text), Wording(language))


@pytest.mark.parametrize(
    ("subject", "quantity", "limit"),
    [
        (DAMAGES, "annual_loss", {"max": 90000}),
        (DAMAGES, "annual_loss_99", {"max": 300000}),
        (DAMAGES, "quantile_99", {"max": 40000}),
        (PARETO, "quantile_99", {"max": 40000}),
        (STAGES, "failure_probability", {"max": 1e-4}),
        (STAGES, "next_failure_probability", {"max": 1e-5}),
        (PAIR, "mttf", {"min": 1200}),
        (MONTHS, "ppk", {"min": 1.1}),
        (MONTHS, "mean", {"min": 9.9}),
    ],
    ids=lambda value: value if isinstance(value, str) and "[" not in value else "",
)
def test_a_requirement_is_drawn_in_the_chart_of_its_quantity(subject, quantity, limit):
    assert "Requirement R1: " in repr(view_of(subject, quantity, **limit))


def test_page_one_has_words_where_nothing_failed():
    summary = view_of(toml("lifetimes", id="it", age=7000, failed=False, count=8, shape=2.5), "b10", min=6000).summary
    assert summary.verdicts[0].value == "not finite"
    assert "no finite estimate" in summary.verdicts[0].finding
    assert "or more" in summary.headlines[0].interval and "∞" not in repr(summary)


def test_an_open_side_is_not_called_a_bound():
    verdict = view_of(PARETO, "mean", max=1e6).summary.verdicts[0]
    assert verdict.outcome == "not_demonstrated" and verdict.reason.startswith("The data give no upper bound")


def test_a_voided_figure_names_its_finding_in_german():
    headlines = view_of(toml("samples", id="it", value=[1, 2] * 3 + [1] * 20), "mean", "de", min=0).summary.headlines
    assert any("nicht belastbar: grobe Auflösung" in line.quantity for line in headlines)


def test_small_measures_and_large_p_values_stay_readable():
    measures = Measures(Wording("en"), unit="mm")
    assert measures.text(0.00099, "measure") == "0.00099\u00a0mm"
    assert measures.text(0.99999997, "p_value") == ">\u00a099.9\u00a0%"


@pytest.mark.parametrize(("limit", "printed"), [(0.01, "8.76×10⁻³"), ("1 %", "0.876\u00a0%")])
def test_a_pfd_is_no_percentage_unless_its_limit_is(limit, printed):
    valve = toml("safety_functions", id="it", dangerous_rate="2000 FIT", proof_interval="1 year")  # λ·T/2
    assert view_of(valve, "pfd", max=limit).summary.verdicts[0].value == printed
