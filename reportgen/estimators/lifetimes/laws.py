"""Each lifetime model as the distribution of z = β·ln age − a: Weibull with shape β, lognormal with σ = 1/β."""

import math
from typing import Any

import numpy as np

from reportgen.estimators.core import special


class Weibull:
    @staticmethod
    def log_density(z: Any) -> tuple[Any, Any, Any]:
        """With its first and second derivative."""
        hazard = np.exp(z)
        return z - hazard, 1 - hazard, -hazard

    @staticmethod
    def log_survival(z: Any) -> Any:
        return -np.exp(z)

    @staticmethod
    def quantile(share: Any) -> Any:
        return np.log(-np.log1p(-share))

    @staticmethod
    def at_mean(shape: Any) -> Any:
        """The z of the mean life."""
        return shape * special.gammaln(1 + 1 / shape)


class Lognormal:
    @staticmethod
    def log_density(z: Any) -> tuple[Any, Any, Any]:
        return -(z * z + math.log(2 * math.pi)) / 2, -z, np.full_like(z, -1.0)

    @staticmethod
    def log_survival(z: Any) -> Any:
        return special.log_ndtr(-z)

    @staticmethod
    def quantile(share: Any) -> Any:
        return special.ndtri(share)

    @staticmethod
    def at_mean(shape: Any) -> Any:
        return 1 / (2 * shape)


Law = type[Weibull] | type[Lognormal]
LAWS: dict[str, Law] = {"weibull": Weibull, "lognormal": Lognormal}
