"""Bounds of capability indices, and the factors of tolerance intervals, for normally distributed values."""

import math
from functools import cache, lru_cache
from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.core.roots import crossing_from
from reportgen.formula.functions import function
from reportgen.problems import Text

NODES, REACH = 96, 9.0  # of the quadrature over a standard normal variable
FARTHEST = 1e30


@function(
    definition=Text(
        "Bounds: 3√n times the index follows a noncentral t distribution, whose parameter is solved for.",
        "Grenzen: Das 3√n-Fache des Index folgt einer nichtzentralen t-Verteilung; gesucht wird ihr Parameter.",
    )
)
def index_bound(q: float, index: float, n: float, freedom: float) -> float | None:
    """The true index at which an estimate exceeds this one with probability q."""
    if not 0 < q < 1:
        return math.inf if q >= 1 else -math.inf
    t = 3 * math.sqrt(n) * index
    if not abs(t) < FARTHEST:
        return None
    width = math.sqrt(1 + t * t / (2 * freedom))
    found = _solved(lambda u: _noncentral_t(-t, freedom, -t - u * width) - q, special.ndtri(q))
    return None if found is None else (t + found * width) / (3 * math.sqrt(n))


@function(
    definition=Text(
        "The (1 − α)-quantile of the noncentral t distribution with the parameter √n·z(P), divided by √n.",
        "Das (1 − α)-Quantil der nichtzentralen t-Verteilung mit dem Parameter √n·z(P), geteilt durch √n.",
    )
)
@lru_cache(maxsize=256)
def one_sided_factor(alpha: float, content: float, n: float, freedom: float) -> float | None:
    if alpha <= 0:
        return math.inf
    shift = math.sqrt(n) * special.ndtri(content)
    found = _solved(lambda t: alpha - _noncentral_t(-t, freedom, -shift), shift)
    return None if found is None else found / math.sqrt(n)


@function(
    definition=Text(
        "The exact factor with which the interval holds at least the share P in 1 − α of all samples, by numerical "
        "integration over the sample’s mean.",
        "Der exakte Faktor, mit dem der Bereich in 1 − α aller Stichproben mindestens den Anteil P enthält; numerisch "
        "über den Stichprobenmittelwert integriert.",
    )
)
@lru_cache(maxsize=256)
def two_sided_factor(alpha: float, content: float, n: float, freedom: float) -> float | None:
    """Krishnamoorthy and Mathew (2009), section 2.3."""
    z, weights = _normal_nodes(0.0)
    # The half-width that holds the content around a mean that is off by z/√n.
    off = z / math.sqrt(n)
    half = np.maximum(off + special.ndtri(content), -special.ndtri((1 - content) / 2))
    for _ in range(8):  # Newton's steps, from below
        missing = special.ndtr(off - half) + special.ndtr(-off - half) - (1 - content)
        half += missing / (_density(half - off) + _density(half + off))
    found = _solved(lambda u: alpha - 2 * weights @ special.chdtr(freedom, freedom * half**2 * np.exp(-2 * u)), 1.0)
    return None if found is None else math.exp(found)


def _solved(rising: Any, start: float) -> float | None:
    return crossing_from(rising, start, -FARTHEST if rising(start) > 0 else FARTHEST, 0.5)


def _noncentral_t(t: float, freedom: float, shift: float) -> float:
    """P(Z + shift ≤ t·S). Unlike SciPy's `nctdtr`, it has a value far out in the tails, where a root is sought from.

    It integrates over whichever of Z and t·S varies less, so that the integrand is smooth.
    """
    if t * t < freedom:
        return float(_normal_nodes(-REACH)[1] @ special.ndtr(t * _deviations(freedom) - shift))
    z, weights = _normal_nodes(min(max(-shift if t > 0 else shift, -REACH), REACH))
    squares = freedom * ((z + (shift if t > 0 else -shift)) / t) ** 2
    if t > 0:
        return float(special.ndtr(-shift) + weights @ special.chdtrc(freedom, squares))
    return float(weights @ special.chdtr(freedom, squares))


@lru_cache(maxsize=64)
def _deviations(freedom: float) -> Any:
    """The quantiles of S that belong to the nodes."""
    z = _normal_nodes(-REACH)[0]
    tail, shape = special.ndtr(-np.abs(z)), freedom / 2
    return np.sqrt(np.where(z < 0, special.gammaincinv(shape, tail), special.gammainccinv(shape, tail)) / shape)


def _normal_nodes(start: float) -> tuple[Any, Any]:
    nodes, weights = _legendre()
    z = start + (nodes + 1) * (REACH - start) / 2
    return z, weights * (REACH - start) / 2 * _density(z)


@cache
def _legendre() -> tuple[Any, Any]:
    return np.polynomial.legendre.leggauss(NODES)


def _density(z: Any) -> Any:
    return np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
