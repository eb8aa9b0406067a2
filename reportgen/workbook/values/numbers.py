"""Numbers typed as text. Where `1.200` can be read two ways, nothing here chooses."""

import re
import unicodedata
from collections.abc import Callable, Collection
from contextlib import suppress
from decimal import Decimal
from typing import Any

from reportgen.workbook.tables.raw import Stated, Unreadable
from reportgen.workbook.values.units import unit_of

MARKS = (",", ".")
GRAMMAR = {
    mark: re.compile(
        rf"(?:[1-9]\d{{0,2}}(?P<group>[{other}' ])\d{{3}}(?:(?P=group)\d{{3}})*|\d+)(?:[{mark}](?:\d+|-))?|[{mark}]\d+"
    )
    for mark, other in (MARKS, MARKS[::-1])
}
TO_POINT = {",": str.maketrans(",", ".", ".' -"), ".": str.maketrans("", "", ",' -")}
DIGITS = r"[.,]?\d+(?:[.,']\d+| \d{3}(?!\d))*(?:[.,]-)?"
POWER = r"[eE](?P<power>[-+]?\d{1,3})(?!\d)| ?[x×·⋅*] ?10\^(?P<ten>[-+]?\d{1,3})(?!\d)"
NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>[^\d\s.,+-]{{1,4}}\.?(?= )|[€$£]|)? ?(?P<late_sign>-?)"
    rf"(?P<digits>{DIGITS})(?:{POWER})?(?: ?(?:/|in|von|of) ?(?P<divisor>{DIGITS})(?![\d^]|e\d))?"
    r" ?(?P<unit>(?:1/)?[^\d.,].*)?"
)
# What means the same under both marks and needs no further thought.
PLAIN = re.compile(r"-?(?:[0-9]+|(?:0|[0-9]{4,})[.,][0-9]+|[0-9]+[.,](?:[0-9]{1,2}|[0-9]{4,}))(?:[eE][-+]?[0-9]{1,2})?")
BARE = re.compile(r"[0-9][0-9.,]{0,30}[0-9]")
THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
CLOCK = re.compile(r"(-?)(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:h|Std\.?)?")
ISO_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")
TIME_PART = re.compile(r"(\d+) ?([^\W\d]+)\.? ?")
SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
LOOK_ALIKES = str.maketrans("−–’‘`´", "--''''")
LONGEST = 100

MarkFinder = Callable[[], str | None]


def tidied(text: str) -> str:
    text = SUPERSCRIPT.sub(lambda power: f"^{power[0]}", text.translate(LOOK_ALIKES))
    text = " ".join(unicodedata.normalize("NFKC", text).translate(LOOK_ALIKES).split()).strip("'\u200b\ufeff")
    return re.sub(r"^10\^", "1×10^", text)


def read_number(text: str, mark: MarkFinder) -> Stated:
    """`mark` is asked only for a text with two readings."""
    if BARE.fullmatch(text):
        return Stated(_decimal(text, mark))
    text = tidied(text)
    if len(text) > LONGEST:
        raise Unreadable("not_a_number")
    if duration := _duration(text):
        return duration
    match = NUMBER.fullmatch(text)
    if not match or (match["before"] and (match["unit"] or unit_of(match["before"]).dimension != "money")):
        raise Unreadable("not_a_number")
    power = match["power"] or match["ten"]
    number = _decimal(match["digits"], mark, grouped=not power).scaleb(int(power or 0))
    unit = match["before"] or match["unit"] or ""
    if match["divisor"]:
        if not (divisor := _decimal(match["divisor"], mark)):
            raise Unreadable("not_a_number")
        number /= divisor
        if unit_of(unit).dimension == "time" and divisor > 4:  # 1/1000 h is a rate, 1/2 h a time
            unit = f"1/{unit}"
    return Stated(-number if "-" in (match["sign"], match["late_sign"]) else number, unit)


def decimal_signs_shown(texts: Collection[str]) -> set[str]:
    """The decimal marks that some of the texts cannot do without."""
    shown: set[str] = set()
    for text in texts:
        if ("," in text or "." in text) and (match := NUMBER.fullmatch(text if text.isascii() else tidied(text))):
            possible = [mark for mark in MARKS if GRAMMAR[mark].fullmatch(match["digits"])]
            shown.update(possible if len(possible) == 1 else ())
    return shown


def decimal_sign_of_counts(texts: Collection[str], beside: Callable[[], set[str]]) -> str | None:
    """`1.200` is no whole number unless it is 1200. `1.000` is one either way, so it takes the signs shown `beside`."""
    grouped = [text for text in texts if THOUSANDS.fullmatch(text)]
    signs = {"," if "." in text else "." for text in grouped}
    is_settled = len(signs) == 1 and (not all(text.endswith("000") for text in grouped) or beside() == signs)
    return signs.pop() if is_settled else None


def _decimal(digits: str, mark: MarkFinder, grouped: bool = True) -> Decimal:
    readings = {
        candidate: Decimal(digits.translate(TO_POINT[candidate]))
        for candidate in MARKS
        if (match := GRAMMAR[candidate].fullmatch(digits)) and (grouped or not match["group"])
    }
    if not readings:
        raise Unreadable("not_a_number")
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if chosen := mark():
        return readings[chosen]
    raise two_readings(min(readings.values()))


def two_readings(small: Decimal) -> Unreadable:
    return Unreadable("ambiguous_number", small=float(small), large=str(int(small * 1000)))


def _duration(text: str) -> Stated | None:
    """`36:15`, `1 h 30 min`, or the `PT36H15M` of .ods files."""
    if clock := CLOCK.fullmatch(text):
        sign, parts = clock[1], list(zip(clock.groups()[1:], ("h", "min", "s"), strict=True))
    elif (iso := ISO_DURATION.fullmatch(text)) and any(iso.groups()[1:]):
        sign, parts = iso[1], list(zip(iso.groups()[1:], ("d", "h", "min", "s"), strict=True))
    else:
        sign, parts = "", TIME_PART.findall(text)
        if len(parts) < 2 or TIME_PART.sub("", text) or any(unit_of(unit).dimension != "time" for _, unit in parts):
            return None
    milliseconds = sum(
        Decimal(number.replace(",", ".")) * int(unit_of(unit).size * 3_600_000) for number, unit in parts if number
    )
    return Stated(Decimal(-milliseconds if sign else milliseconds) / 1000, "s")


def number_in(cell: Any) -> float | None:
    """A rough reading, for telling rows and columns apart."""
    if type(cell) is str and cell:
        with suppress(Unreadable):
            return float(read_number(cell.lstrip("± "), lambda: "," if "," in cell else ".").number)
    return float(cell) if type(cell) in (int, float) else None
