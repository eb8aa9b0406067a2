"""For copies of the released rule on year figures."""

from typing import Any

from reportgen.estimators.core import special
from reportgen.estimators.months.control_charts import months_alike, squares_and_variances
from reportgen.formula.functions import function


@function()
def months_kappa(failures: Any, sizes: Any, are_trials: bool) -> float:
    """The dependence factor of some months: 1 unless they differ. Rao and Scott (1992), Biometrics 48."""
    if months_alike(failures, sizes, are_trials) >= 0.05:
        return 1.0
    squares, variances = squares_and_variances(failures[sizes > 0], sizes[sizes > 0], are_trials)
    m = len(squares)
    dispersion = max(1.0, (squares / variances).sum() / (m - 1), m / (m - 1) * squares.sum() / variances.sum())
    return float(dispersion * (special.stdtrit(max(m - 1, 4), 0.975) / special.ndtri(0.975)) ** 2)
