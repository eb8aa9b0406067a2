"""Do measured values come from several populations?"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from reportgen.estimators.core import special
from reportgen.estimators.quality.normality import normality
from reportgen.formula.functions import function

MOST_PEAKS, MOST_BINS, MOST_ROUNDS = 5, 400, 100
FEWEST_IN_A_PEAK = 4
CLEARLY_BETTER = 10  # in BIC; Kass and Raftery (1995) call this very strong evidence
PLAINLY_NORMAL = 0.2  # a p-value from which the search is not worth its time
DEEP_VALLEY = 0.75  # of the lower of the two peaks beside it
CHANCE_VALLEY = 0.02  # the most that chance may explain its lack of values


class Mixture(NamedTuple):
    shares: Any
    means: Any
    sds: Any


class Peaks(NamedTuple):
    number: float
    shares: Any  # one row a peak
    means: Any
    sds: Any
    gain: float  # BIC of one normal distribution minus that of the mixture
    parts: Mixture  # a skewed peak takes more than one


@function()
def normal_peaks(values: Any) -> Peaks:
    """The mixture of normals with the lowest BIC, by the EM algorithm. McLachlan and Peel (2000).

    It counts only if it beats one normal distribution clearly and its density has a valley: a skewed sample is fitted
    better by a mixture too. No part may be narrower than the values' resolution, or rounding alone would make peaks.
    """
    n, centre, spread = len(values), values.mean(), values.std()
    z = np.sort(values - centre) / spread
    x, counts = np.unique(z, return_counts=True)
    resolution = np.diff(x).min()
    if len(x) > MOST_BINS:
        counts, edges = np.histogram(z, MOST_BINS)
        x, resolution = (edges[:-1] + edges[1:]) / 2, max(resolution, edges[1] - edges[0])
    floor = max(0.6 * resolution, 0.01) if len(x) > MOST_PEAKS else 0.6 * resolution
    single, *_ = _fitted(x, counts, np.array([]), floor, True)
    best = _peaks(Mixture(np.ones(1), np.array([centre]), np.array([spread])), [], 0.0)
    if min(normality(values, False).p or 0, 2 * n * special.ndtr(-np.abs(z).max())) > PLAINLY_NORMAL:
        return best
    gaps = np.argsort(-np.diff(z[FEWEST_IN_A_PEAK - 1 : n - FEWEST_IN_A_PEAK + 1])) + FEWEST_IN_A_PEAK
    for parts in range(2, min(MOST_PEAKS, n // (FEWEST_IN_A_PEAK + 1)) + 1):
        equal = np.arange(1, parts) / parts
        starts = np.quantile(z, equal), z[0] + equal * np.ptp(z), np.sort(z[gaps[: parts - 1]])
        for cuts, alike in product(starts, (True, False)):
            likelihood, shares, means, sds = _fitted(x, counts, cuts, floor, alike)
            gain = 2 * (likelihood - single) - (3 - alike) * (parts - 1) * np.log(n)
            if gain > max(best.gain, CLEARLY_BETTER) and shares.min() * n > FEWEST_IN_A_PEAK - 0.5:
                order = np.argsort(means)
                found = Mixture(shares[order], centre + spread * means[order], spread * sds[order])
                if valleys := _valleys(found, centre + spread * z):
                    best = _peaks(found, valleys, gain)
    return best


def _fitted(x: Any, counts: Any, cuts: Any, floor: float, alike: bool) -> tuple[float, Any, Any, Any]:
    """From the parts into which the cuts divide the values, `alike` in spread or not. NaN if a part runs empty."""
    belongs = np.searchsorted(cuts, x, "right") == np.arange(len(cuts) + 1)[:, None]
    likelihood = -np.inf
    for _ in range(MOST_ROUNDS):
        weights = belongs * counts
        sizes = weights.sum(axis=1)
        shares, means = sizes / sizes.sum(), weights @ x / sizes
        squares = (x - means[:, None]) ** 2
        variances = (weights * squares).sum(axis=1) / sizes
        variances = np.full(len(sizes), shares @ variances) if alike else variances
        # A part far narrower than the others is a chance cluster, on which the likelihood grows without limit.
        sds = np.sqrt(np.maximum(variances, max(floor**2, shares @ variances / 16)))
        logs = np.log(shares / sds)[:, None] - squares / (2 * sds[:, None] ** 2)
        belongs = np.exp(logs - logs.max(axis=0))
        before, likelihood = likelihood, counts @ (logs.max(axis=0) + np.log(belongs.sum(axis=0)))
        belongs /= belongs.sum(axis=0)
        if not likelihood - before > 1e-2:
            break
    return likelihood, shares, means, sds


def _valleys(mixture: Mixture, ordered: Any) -> list[float]:
    """Where the deep ones lie. None unless the values themselves thin out in one: normals fitted to a flat
    distribution ripple."""
    x = np.unique(np.linspace(mixture.means[:-1], mixture.means[1:], 100))
    density, found, top, low = _density(x, mixture), [], 0, 0
    for at, height in enumerate(density):
        if height * DEEP_VALLEY > density[low] < DEEP_VALLEY * density[top]:
            found.append(low)
            top = low = at
        elif height > density[top]:
            top = low = at
        elif height < density[low]:
            low = at
    for low in found:
        before, after = density[:low].argmax(), low + density[low:].argmax()
        deep = before + np.flatnonzero(density[before:after] < DEEP_VALLEY * density[[before, after]].min())
        places = x[[before, low, after]]
        reach = min(np.diff(places).min() / 2, max(x[deep[-1] + 1] - x[deep[0]], mixture.sds.min()))
        left, valley, right = np.searchsorted(ordered, places + reach) - np.searchsorted(ordered, places - reach)
        if special.betainc(min(left, right), valley + 1, 0.5) < CHANCE_VALLEY / len(found):
            return x[found].tolist()
    return []


def _peaks(mixture: Mixture, valleys: list[float], gain: float) -> Peaks:
    """Joins the parts that lie between the same two valleys."""
    _, peak = np.unique(np.searchsorted(valleys, mixture.means), return_inverse=True)
    shares = np.bincount(peak, mixture.shares)
    means = np.bincount(peak, mixture.shares * mixture.means) / shares
    variances = np.bincount(peak, mixture.shares * (mixture.sds**2 + (mixture.means - means[peak]) ** 2)) / shares
    return Peaks(float(len(shares)), shares, means, np.sqrt(variances), gain, mixture)


def _density(x: Any, mixture: Mixture) -> Any:
    return normal_density(x[:, None], mixture.means, mixture.sds) @ mixture.shares


@function()
def peaks_density(x: Any, peaks: Peaks) -> Any:
    return _density(x, peaks.parts)


@function()
def normal_density(x: Any, mean: Any, sd: Any) -> Any:
    return np.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))
