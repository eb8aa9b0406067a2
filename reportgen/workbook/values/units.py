"""Units as people write them."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple

Dimension = Literal["none", "fraction", "time", "rate", "money", "other"]


class Unit(NamedTuple):
    dimension: Dimension
    size: Fraction = Fraction(1)  # in hours, per hour, or in whole units
    name: str = ""  # the key of a time unit, a currency's code, or the text of any other unit


TIMES = {
    "ms": (Fraction(1, 3_600_000), "msec millisekunde millisekunden millisecond milliseconds"),
    "s": (Fraction(1, 3600), "sec secs sek sekunde sekunden second seconds"),
    "min": (Fraction(1, 60), "mins minute minuten minutes"),
    "h": (Fraction(1), "hr hrs std stdn stunde stunden hour hours bh betriebsstunden"),
    "d": (Fraction(24), "tag tage tagen day days"),
    "week": (Fraction(168), "w wk wks wo woche wochen weeks"),
    "month": (Fraction(730), "monat monate monaten months"),
    "a": (Fraction(8760), "y yr yrs j jahr jahre jahren year years"),
}
FRACTIONS = {100: "% prozent percent pct", 1000: "‰ promille", 10**6: "ppm dpm dppm dpmo", 10**9: "ppb"}
MULTIPLES = {
    1: "- – n # anzahl count stück stk st pcs pieces x × mal",
    10**3: "k tsd tausend thousand",
    10**6: "mio mill million millionen",
    10**9: "mrd milliarde milliarden bn billion",
}
CURRENCIES = {"EUR": "€ euro euros", "USD": "$ us$ dollar dollars", "GBP": "£", "CHF": "fr sfr franken", "JPY": ""}
CURRENCIES |= dict.fromkeys("AUD BRL CAD CNY CZK DKK HUF INR KRW MXN NOK NZD PLN RON SEK SGD TRY ZAR".split(), "")  # noqa: SIM905
MONEY_PREFIXES = {"t": 10**3, "m": 10**6}
# What a blank workbook prints in its headers: these stand for the assessment's own units.
PLACEHOLDERS = "zeiteinheit timeunit 1/zeiteinheit 1/timeunit währung currency einheit unit"
# Measures of use that may stand where a time is asked for. Any other needs the column `unit`.
WEAR = "km mi miles meilen zyklen cycles umdrehungen revolutions starts hübe"
WEAR += " schaltspiele lastwechsel lastspiele schwingspiele"
MINUTES_AND_SECONDS = ("mm:ss", "m:ss", "min:s", "min:sec", "min:sek")
CAPITALS = ("A", "J", "K", "N", "W")  # units of physics, whereas the small letters are a year, a thousand or a week

PER = re.compile(r"(?:(1|%|ppm|ausfälle|fehler|failures)?(?:/|pro|per|je)(10\^\d|1e\d|10+)?(.+)|(.+?)\^?[-−]1)")

KNOWN = (
    {name: Unit("time", size, key) for key, (size, names) in TIMES.items() for name in (key, *names.split())}
    | {name: Unit("fraction", Fraction(1, parts)) for parts, names in FRACTIONS.items() for name in names.split()}
    | {name: Unit("none", Fraction(size)) for size, names in MULTIPLES.items() for name in names.split()}
    | {
        name: Unit("money", name=code)
        for code, names in CURRENCIES.items()
        for name in (code.casefold(), *names.split())
        if name != "sek"
    }
    | dict.fromkeys(("", "1", *PLACEHOLDERS.split()), Unit("none"))
    | dict.fromkeys(("hh:mm", "h:mm", "hh:mm:ss", "h:mm:ss"), Unit("time", name="h"))
    | dict.fromkeys(MINUTES_AND_SECONDS, Unit("time", Fraction(1, 60), "min"))
    | {"fit": Unit("rate", Fraction(1, 10**9)), "fpmh": Unit("rate", Fraction(1, 10**6))}
)


@lru_cache(maxsize=4096)
def unit_of(text: str) -> Unit:
    written = "".join(unicodedata.normalize("NFKC", text).split())
    key = written.casefold().replace(".", "")
    if written in CAPITALS:
        return Unit("other", name=written)
    if written in CURRENCIES:  # SEK is money, Sek. a second
        return Unit("money", name=written)
    if key in KNOWN:
        return KNOWN[key]
    if per := PER.fullmatch(key):
        base = unit_of(per[3] or per[4])
        above = KNOWN[per[1]].size if per[1] in KNOWN else 1
        below = Fraction((per[2] or "1").replace("10^", "1e"))
        if base.dimension == "time":
            return Unit("rate", above / below / base.size)
        return Unit("other", above / below, f"1/{base.name}")
    for split in range(1, min(len(key), 12)):
        scale, base = KNOWN.get(key[:split]), KNOWN.get(key[split:], Unit("other"))
        if base.dimension == "money" and key[:split] in MONEY_PREFIXES:
            return base._replace(size=Fraction(MONEY_PREFIXES[key[:split]]))
        if scale and scale.dimension == "none" and scale.size > 1 and base.dimension in ("money", "time"):
            return base._replace(size=base.size * scale.size)
    return Unit("other", name=written if len(key) <= 3 and key not in WEAR.split() else key)  # mΩ is not MΩ


def inverse(unit: Unit) -> Unit:
    return Unit("rate", 1 / unit.size) if unit.dimension == "time" else Unit("other", name=f"1/{unit.name}")


def is_known(text: str) -> bool:
    return unit_of(text).dimension != "other" or measures_wear(text)


def measures_wear(text: str) -> bool:
    return unit_of(text).name in WEAR.split()
