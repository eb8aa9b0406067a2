"""Measured values and gauge studies."""

import numpy as np
from scipy import stats

from tests.verdicts.world import World

TWO_LIMITS = {"lower_limit": 6.4, "upper_limit": 15}
Z_95 = stats.norm.isf(0.05)


def normal(n, truth, step=0, **more):
    def draw(generator):
        values = generator.normal(10, 1, n)
        return {"value": np.round(values / step) * step if step else values} | more, truth

    return draw


def next_value(generator):
    return {"value": generator.normal(10, 1, 8)}, generator.normal(10, 1)


def skewed(n, sigma, truth, **more):
    return lambda generator: ({"value": generator.lognormal(0, sigma, n)} | more, truth)


def wandering(generator):
    """Each value keeps 0.7 of the distance that the one before had from the mean."""
    values = generator.normal(0, 1, 100)
    for index in range(1, 100):
        values[index] = 0.7 * values[index - 1] + 0.51**0.5 * values[index]
    return {"value": 10 + values} | TWO_LIMITS, 1.2


def counts(generator):
    return {"value": 3 * generator.binomial(200, 0.2, 30), "trials": 600}, 3


def study(truth, operator=0.1, interaction=0.0, repeatability=0.2):
    def draw(generator):
        causes = (1, (10, 1, 1)), (operator, (1, 3, 1)), (interaction, (10, 3, 1)), (repeatability, (10, 3, 3))
        values = sum(generator.normal(0, sd, shape) for sd, shape in causes).ravel()
        rows = np.arange(90)
        return {"part": (rows // 9).astype(str), "operator": (rows // 3 % 3).astype(str), "value": values}, truth

    return draw


def unequal_operators(generator):
    """Each operator's repeatability is lognormal with σ = 0.4. The truth is that of all, not of these three."""
    subject, _ = study(None, operator=0, repeatability=0.2 * generator.lognormal(0, 0.4, (1, 3, 1)))(generator)
    return subject, 0.2 * np.exp(0.4**2)


def standard(truth):
    return lambda generator: ({"value": generator.normal(10.5, 1, 25), "reference": 10, "tolerance": 50}, truth)


def subgroups(sizes):
    return {"subgroup": np.repeat(np.arange(len(sizes)), sizes).astype(str)} | TWO_LIMITS


OUTSIDE = stats.norm.sf(3.6) + stats.norm.sf(5)
UNEQUAL = "Such a study, where the 3 stand for all operators, whose repeatabilities differ by 40 %"
WORLDS = [
    World("samples", "mean", "max", "8 normal values", normal(8, 10)),
    World("samples", "mean", "max", "60 lognormal values, σ = 1", skewed(60, 1, np.exp(0.5)), runs=1200),
    World(
        "samples",
        "mean",
        "max",
        "15 such values, whose skew often goes unseen",
        skewed(15, 1, np.exp(0.5)),
        at_most=0.2,
    ),
    World("samples", "sd", "max", "8 normal values", normal(8, 1)),
    World("samples", "sd", "max", "60 lognormal values, σ = 1", skewed(60, 1, (np.e**2 - np.e) ** 0.5)),
    World("samples", "next_value", "max", "8 normal values", next_value),
    World("samples", "tolerance_interval", "max", "10 normal values", normal(10, 10 + Z_95)),
    World("samples", "kappa", "max", "30 counts of failures that come in threes", counts),
    World("samples", "pp", "min", "30 normal values", normal(30, 8.6 / 6, **TWO_LIMITS)),
    World("samples", "ppk", "min", "30 normal values", normal(30, 1.2, **TWO_LIMITS)),
    World("samples", "ppk", "min", "50 values, rounded to steps of σ", normal(50, 1.2, step=1, **TWO_LIMITS)),
    World("samples", "ppk", "min", "100 values that wander", wandering),
    World(
        "samples",
        "ppk",
        "min",
        "40 values, `lognormal`",
        skewed(40, 0.5, 1.2, upper_limit=np.exp(1.8), method="lognormal"),
    ),
    World(
        "samples",
        "ppk",
        "min",
        "50 values with a mild skew of 0.6, taken as normal",
        skewed(50, 0.2, 1.2, upper_limit=np.exp(0.72)),
        at_most=0.9,
    ),
    World("samples", "cp", "min", "50 single values", normal(50, 8.6 / 6, **TWO_LIMITS)),
    World("samples", "cpk", "min", "50 single values", normal(50, 1.2, **TWO_LIMITS)),
    World("samples", "cpk", "min", "20 subgroups of 5", normal(100, 1.2, **subgroups([5] * 20))),
    World("samples", "cpk", "min", "12 subgroups of 2 to 6", normal(48, 1.2, **subgroups([2, 4, 6] * 4))),
    World("samples", "out_of_tolerance", "max", "50 normal values", normal(50, OUTSIDE, **TWO_LIMITS)),
    World(
        "samples", "counted_out_of_tolerance", "max", "150 normal values", normal(150, stats.norm.sf(2), upper_limit=12)
    ),
    World("gauges", "repeatability", "max", "10 parts, 3 operators, 3 repeats", study(0.2)),
    World("gauges", "grr", "max", "10 parts, 3 operators, 3 repeats", study(0.05**0.5)),
    World("gauges", "grr", "max", "Such a study, operators dominating", study(0.4**0.5, operator=0.6)),
    World("gauges", "grr", "max", "Such a study, with an interaction", study(0.05**0.5, operator=0, interaction=0.1)),
    World("gauges", "grr", "max", UNEQUAL, unequal_operators, at_most=0.15),
    World("gauges", "repeatability", "max", UNEQUAL, unequal_operators, at_most=0.25),
    World("gauges", "part_variation", "min", "10 parts, 3 operators, 3 repeats", study(1)),
    World("gauges", "grr_share", "max", "10 parts, 3 operators, 3 repeats", study((0.05 / 1.05) ** 0.5)),
    World("gauges", "bias", "max", "25 readings of a standard", standard(0.5)),
    World("gauges", "cg", "min", "25 readings of a standard", standard(10 / 6)),
    World("gauges", "cgk", "min", "25 readings of a standard", standard(1.5)),
]
