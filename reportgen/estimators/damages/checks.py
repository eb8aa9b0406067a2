"""How far a fitted model of the damages can be trusted: its goodness of fit, and the bounds of its shape."""

from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.roots import crossing_from
from reportgen.estimators.damages.fits import LEAST_GAMMA_SHAPE, counted, profile_of
from reportgen.estimators.damages.models import DamageModel
from reportgen.estimators.damages.posterior import AIC_WITHIN
from reportgen.formula.functions import function

POOR_FIT = 0.01
CELLS = 60
FEWEST_TO_TEST = 5
SMALLEST_P = 1e-6  # the limiting distribution says nothing finer
FITTED = {"pareto": ("shape",), "exponential": ("scale",)}
# The shapes between which bounds are sought: ξ itself, and else the shape's logarithm.
SEARCHED = {"gpd": (-0.999, 50.0), "lognormal": (-15.0, 8.0), "gamma": (np.log(LEAST_GAMMA_SHAPE), 26.0)}


@function()
def damage_fit_p(amount: Any, n: float, model: DamageModel) -> float | None:
    """The p-value of the Cramér–von Mises test, allowing for the fitted parameters.

    In the limit W² is a sum of χ² variables, weighted by the eigenvalues of a Brownian bridge from which the scores
    are projected out. Durbin (1973), Distribution Theory for Tests Based on the Sample Distribution Function, SIAM.
    Anderson–Darling would be infinite for any amount equal to the threshold.
    """
    if n < FEWEST_TO_TEST:
        return None
    below = 1 - model.survival(np.sort(amount)[len(amount) - int(n) :])
    statistic = 1 / (12 * n) + np.sum((below - (np.arange(n) + 0.5) / n) ** 2)
    return float(np.clip(_weighted_chi2_tail(statistic, _eigenvalues(model)), SMALLEST_P, 1))


def _eigenvalues(model: DamageModel) -> Any:
    shares = np.sin(np.linspace(0, np.pi / 2, CELLS + 1)) ** 2  # narrow cells at the ends, where the scores are steep
    s, cells = shares[1:-1], np.diff(shares)
    x = model.exceeded_by(s)
    slopes = []
    for name in FITTED.get(model.family, ("shape", "scale")):
        value = getattr(model, name)
        step = 1e-6 * {("gpd", "shape"): 1, ("lognormal", "scale"): model.shape}.get((model.family, name), value)
        slopes.append(
            model._replace(**{name: value + step}).survival(x) - model._replace(**{name: value - step}).survival(x)
        )
    scores = np.diff(np.pad(slopes, ((0, 0), (1, 1)))) / np.sqrt(cells)
    explained = np.cumsum(np.linalg.qr(scores.T)[0] * np.sqrt(cells)[:, None], axis=0)[:-1]
    covariance = np.minimum.outer(s, s) - np.outer(s, s) - explained @ explained.T
    widths = np.sqrt((cells[:-1] + cells[1:]) / 2)
    return np.linalg.eigvalsh(covariance * np.outer(widths, widths))[::-1][:50]


def _weighted_chi2_tail(x: float, weights: Any) -> float:
    """Smirnov's alternating series, for an even number of weights in descending order."""
    starts, ends = 1 / weights[::2, None], 1 / weights[1::2, None]
    y = (starts + ends) / 2 + (ends - starts) / 2 * np.cos(np.pi * (np.arange(32) + 0.5) / 32)
    others = np.abs(np.prod(1 - y[..., None] * weights, axis=-1)) / ((y - starts) * (ends - y))
    terms = np.mean(np.exp(-x * y / 2) / (y * np.sqrt(others)), axis=1)
    return float(terms[::2].sum() - terms[1::2].sum())


@function()
def damage_model_at(q: float, amount: Any, n: float, model: DamageModel) -> DamageModel:
    """The model with its shape at the q-quantile of confidence; a larger q gives the heavier tail.

    Exact for the Pareto shape and the exponential's scale; else from the profile likelihood, 2·Δ ln L = z².
    """
    if model.family == "pareto":
        return model._replace(shape=model.shape * special.gammaincinv(n, 1 - q) / n)
    if model.family == "exponential":
        return model._replace(scale=model.scale * n / special.gammaincinv(n, 1 - q))
    profile, z = profile_of(model.family, counted(amount, model.u, n), model.u), special.ndtri(q)
    shape_at, start = (float, model.shape) if model.family == "gpd" else (np.exp, np.log(model.shape))
    stop = SEARCHED[model.family][int((z > 0) != (model.family == "gamma"))]
    best = profile(shape_at(start))[0]
    found = crossing_from(lambda s: 2 * n * (best - profile(shape_at(s))[0]) - z * z, start, stop, 1 / np.sqrt(n))
    return profile(shape_at(stop if found is None else found))[1]


@function()
def contradicted_models(families: Any, aics: Any, fit_ps: Any) -> Any:
    return families[(aics > np.nanmin(aics) + AIC_WITHIN) | (fit_ps < POOR_FIT)]
