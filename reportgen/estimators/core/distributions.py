"""Distribution functions and quantiles. A quantile at 0 or 1 is the end of the range, which leaves a side open."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.formula.functions import function
from reportgen.problems import Text


def _off_1000(parameter: Any) -> Any:
    """With one parameter exactly 1000 and the other large, scipy 1.17 inverts the beta function wrongly, by up to a
    factor of two. It is right for the next float."""
    return parameter + (parameter == 1000) * math.ulp(1000.0)


# Excel's BETA.INV is not reliable for larger parameters, so an input changed that far asks for a rebuild.
@function(
    symbol="B",
    excel="IF({0}<=0,0,IF({0}>=1,1,IF({1}+{2}>2E+9,NA(),_xlfn.BETA.INV({0},{1},{2}))))",
    legend=Text("q-quantile of the beta distribution", "q-Quantil der Betaverteilung"),
)
def beta_quantile(q: Any, a: Any, b: Any) -> Any:
    return special.betaincinv(_off_1000(a), _off_1000(b), q)


@function(
    symbol="I",
    excel="_xlfn.BETA.DIST({0},{1},{2},TRUE)",
    legend=Text("distribution function of the beta distribution", "Verteilungsfunktion der Betaverteilung"),
)
def beta_cdf(x: Any, a: Any, b: Any) -> Any:
    return special.betainc(a, b, x)


@function(
    symbol="G",
    excel="IF({0}<=0,0,IF({0}>=1,1E+300,_xlfn.GAMMA.INV({0},{1},1)))",
    legend=Text(
        "q-quantile of the gamma distribution with scale 1; equal to χ²(q; 2a)/2",
        "q-Quantil der Gammaverteilung mit Skalenparameter 1; gleich χ²(q; 2a)/2",
    ),
)
def gamma_quantile(q: Any, a: Any) -> Any:
    return special.gammaincinv(a, q)


@function(
    symbol="P_Γ",
    excel="IF({0}>=1E+200,1,_xlfn.GAMMA.DIST({0},{1},1,TRUE))",
    legend=Text(
        "distribution function of the gamma distribution with scale 1",
        "Verteilungsfunktion der Gammaverteilung mit Skalenparameter 1",
    ),
)
def gamma_cdf(x: Any, a: Any) -> Any:
    return special.gammainc(a, x)


# Through the beta distribution, because Excel's F.INV cuts fractional degrees of freedom off.
@function(
    symbol="F",
    excel="IF({0}<=0,0,IF({0}>=1,1E+300,{2}/{1}/(1/_xlfn.BETA.INV({0},{1}/2,{2}/2)-1)))",
    legend=Text(
        "q-quantile of the F distribution with m and n degrees of freedom",
        "q-Quantil der F-Verteilung mit m und n Freiheitsgraden",
    ),
)
def f_quantile(q: Any, m: Any, n: Any) -> Any:
    a, b = _off_1000(m / 2), _off_1000(n / 2)
    return n / m * special.betaincinv(a, b, q) / special.betainccinv(b, a, q)


# T.INV, CHISQ.DIST.RT, BINOM.DIST and POISSON.DIST cut fractions off too.
@function(
    symbol="t",
    excel="IF({0}<=0,-1E+300,IF({0}>=1,1E+300,IF({1}=INT({1}),_xlfn.T.INV({0},{1}),"
    "SIGN({0}-0.5)*SQRT({1}/_xlfn.BETA.INV(IF({0}<0.5,2*{0},2-2*{0}),{1}/2,0.5)-{1}))))",
    legend=Text(
        "q-quantile of Student's t distribution with m degrees of freedom",
        "q-Quantil der t-Verteilung mit m Freiheitsgraden",
    ),
)
def t_quantile(q: Any, m: Any) -> Any:
    return np.where(q <= 0, -np.inf, np.where(q >= 1, np.inf, special.stdtrit(m, q)))[()]


@function(
    symbol="z",
    excel="IF({0}<=0,-1E+300,IF({0}>=1,1E+300,_xlfn.NORM.S.INV({0})))",
    legend=Text("q-quantile of the standard normal distribution", "q-Quantil der Standardnormalverteilung"),
)
def normal_quantile(q: Any) -> Any:
    return special.ndtri(q)


@function(
    symbol="Φ",
    excel="_xlfn.NORM.S.DIST({0},TRUE)",
    legend=Text(
        "distribution function of the standard normal distribution",
        "Verteilungsfunktion der Standardnormalverteilung",
    ),
)
def normal_cdf(x: Any) -> Any:
    return special.ndtr(x)


@function(
    symbol="Q_χ²",
    excel="IF({0}>=1E+200,0,IF({1}=INT({1}),_xlfn.CHISQ.DIST.RT({0},{1}),1-_xlfn.GAMMA.DIST({0},{1}/2,2,TRUE)))",
    legend=Text(
        "probability that a χ² variable with m degrees of freedom exceeds x",
        "Wahrscheinlichkeit, dass eine χ²-verteilte Größe mit m Freiheitsgraden x überschreitet",
    ),
)
def chi2_tail(x: Any, m: Any) -> Any:
    return special.chdtrc(m, x)


@function(
    symbol="P_Bin",
    excel="IF({0}>={1},1,IF(({0}=INT({0}))*({1}=INT({1})),_xlfn.BINOM.DIST({0},{1},{2},TRUE),"
    "_xlfn.BETA.DIST(1-{2},{1}-{0},{0}+1,TRUE)))",
    legend=Text(
        "probability of at most k events in n trials of probability p",
        "Wahrscheinlichkeit für höchstens k Ereignisse in n Versuchen mit Wahrscheinlichkeit p",
    ),
)
def binomial_cdf(k: Any, n: Any, p: Any) -> Any:
    return np.where(k >= n, 1.0, special.betaincc(k + 1, n - k, p))[()]


@function(
    symbol="P_Poi",
    excel="IF({1}>=1E+200,0,IF(({0}=INT({0}))*({1}>0),_xlfn.POISSON.DIST({0},{1},TRUE),1-_xlfn.GAMMA.DIST({1},{0}+1,1,TRUE)))",
    legend=Text(
        "probability of at most k events, Poisson-distributed with mean μ",
        "Wahrscheinlichkeit für höchstens k Ereignisse einer Poisson-Verteilung mit Erwartungswert μ",
    ),
)
def poisson_cdf(k: Any, μ: Any) -> Any:
    return special.gammaincc(k + 1, μ)


@function(
    symbol="NB",
    legend=Text(
        "q-quantile of the negative binomial distribution with size r and probability p",
        "q-Quantil der negativen Binomialverteilung mit den Parametern r und p",
    ),
)
def negative_binomial_quantile(q: float, r: float, p: float) -> float:
    if q <= 0 or r == 0:
        return 0.0
    return np.inf if q >= 1 else smallest_count(lambda k: special.betainc(r, k + 1, p) >= q)


def hypergeometric_terms(n: float, bad: float, lot: float, deviations: float, margin: float) -> tuple[Any, Any]:
    """The counts near the mean, and their probabilities over the largest one.

    From the ratios of neighbouring terms, which keep their digits where factorials of 1e12 would not.
    """
    mean = n * bad / lot
    reach = deviations * np.sqrt(mean * (1 - bad / lot) * (1 - n / lot)) + margin
    x = np.arange(max(0, n + bad - lot, np.floor(mean - reach)), min(n, bad, np.ceil(mean + reach)) + 1)
    logs = np.r_[0, np.cumsum(np.log(((n - x) * (bad - x) / ((x + 1) * (lot - bad - n + x + 1)))[:-1]))]
    return x, np.exp(logs - logs.max())


def smallest_count(suffices: Callable[[float], Any], limit: float = 1e300) -> float:
    """The smallest whole number from 0 on that suffices, given that all larger ones do; infinite past the limit."""
    low, high = -1.0, 0.0
    while not suffices(high):
        if high > limit:
            return np.inf
        low, high = high, 2 * high + 1
    while low < (middle := (low + high) // 2) < high:
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return high
