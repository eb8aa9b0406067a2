"""Elementary functions. Each takes a number or a column."""

from typing import Any

import numpy as np

from reportgen.estimators.core import special
from reportgen.formula.functions import function
from reportgen.problems import Text


@function(symbol="√", excel="SQRT({0})")
def sqrt(x: Any) -> Any:
    return np.sqrt(x)


@function(symbol="ln", excel="LN({0})")
def ln(x: Any) -> Any:
    return np.log(x)


@function(symbol="log_2", excel="LOG({0},2)")
def log2(x: Any) -> Any:
    return np.log2(x)


@function(symbol="e^", excel="EXP({0})")
def exp(x: Any) -> Any:
    return np.exp(x)


@function(name="abs", symbol="| |", excel="ABS({0})")
def absolute(x: Any) -> Any:
    return np.abs(x)


# Excel's MIN and MAX would reduce a whole column to one number.
@function(name="min", symbol="min", excel="IF({0}<{1},{0},{1})")
def lesser(a: Any, b: Any) -> Any:
    return np.minimum(a, b)


@function(name="max", symbol="max", excel="IF({0}>{1},{0},{1})")
def greater(a: Any, b: Any) -> Any:
    return np.maximum(a, b)


@function(
    symbol="ceil", excel="(-INT(-{0}))", legend=Text("rounded up to a whole number", "aufgerundet auf eine ganze Zahl")
)
def ceil(x: Any) -> Any:
    return np.ceil(x)


@function(
    symbol="floor", excel="INT({0})", legend=Text("rounded down to a whole number", "abgerundet auf eine ganze Zahl")
)
def floor(x: Any) -> Any:
    return np.floor(x)


@function(
    symbol="ln Γ", excel="GAMMALN({0})", legend=Text("logarithm of the gamma function", "Logarithmus der Gammafunktion")
)
def ln_gamma(x: Any) -> Any:
    return special.gammaln(x)


@function(shown_as="ln(1 + x)", excel="IF(ABS({0})<1E-4,{0}*(1-{0}*(1/2-{0}/3)),LN(1+{0}))")
def ln_one_plus(x: Any) -> Any:
    return np.log1p(x)


@function(shown_as="ln(1 - x)", excel="IF(ABS({0})<1E-4,-{0}*(1+{0}*(1/2+{0}/3)),IF({0}=1,-1E+300,LN(1-{0})))")
def ln_one_minus(x: Any) -> Any:
    return np.log1p(-x)


@function(shown_as="1 - exp(x)", excel="IF(ABS({0})<1E-4,-{0}*(1+{0}*(1/2+{0}/6)),1-EXP({0}))")
def one_minus_exp(x: Any) -> Any:
    return -np.expm1(x)
