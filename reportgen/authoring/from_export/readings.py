"""The columns that were matched with a sheet's, as a way to read them: with units, words, and what is in doubt."""

from collections.abc import Iterator
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from reportgen.authoring.from_export.cues import cues, cues_of, has_cue
from reportgen.authoring.from_export.matching import known_states, limit_side, rivals_of
from reportgen.authoring.from_export.profiles import Profile
from reportgen.problems import Place, Problem
from reportgen.rulebook.sheets import NUMERIC_KINDS, Sheet
from reportgen.workbook.exports.mapped_headers import unit_stated
from reportgen.workbook.exports.mappings import OPEN
from reportgen.workbook.exports.states import SAYS_RUNNING
from reportgen.workbook.layouts.labels import label_of
from reportgen.workbook.names import folded
from reportgen.workbook.tables.raw import Findings, Unreadable
from reportgen.workbook.values.header_units import WORDS
from reportgen.workbook.values.numbers import number_in
from reportgen.workbook.values.states import NEUTRAL_HEADERS
from reportgen.workbook.values.words import FLAGS

MOST_KINDS = 30
GRAVE = frozenset(("guess_tie", "guess_cumulative", "guess_several"))  # these stay marked in the workbook

Asked = dict[str, dict[str, Any]]  # the details of doubts, by their codes


class Pick(Struct, frozen=True):
    header: str  # or `Day + From`
    unit: str = ""
    is_doubtful: bool = False  # the reader says so, until the user has confirmed it


class Reading(Struct, frozen=True):
    """One way to read an export."""

    sheet: str
    columns: dict[str, Pick] = {}  # by key; none where the layout tells them
    words: dict[str, str] = {}  # for `replace`; `?` is for the user to answer
    where: dict[str, str] = {}
    values: dict[str, float | str] = {}  # further cells of the row that names the file
    doubts: list[Problem] = []  # a detail `key` names the column that one concerns
    score: float = 0.0


def reading_of(sheet: Sheet, picked: dict[str, Profile], found: list[Profile], score: float) -> Reading:
    picked = _without_idle_durations(sheet, picked, found)
    rest = [each for each in found if each not in picked.values()]
    columns, doubts = dict[str, Pick](), list[Problem]()
    for key, profile in picked.items():
        columns[key], asked = _pick(sheet, key, profile, found, rest)
        asked |= _counted_wrongly(sheet, key, profile, rest)
        if not GRAVE.isdisjoint(asked):
            columns[key], asked["guess_confirm"] = replace(columns[key], is_doubtful=True), {}
        about = {"key": key, "found": profile.header, "column": sheet.columns[key].label}
        doubts += [Problem(code, None, about | details) for code, details in asked.items()]
    words = {word: OPEN for doubt in doubts if doubt.code == "guess_words" for word in doubt.details["words"]}
    values: dict[str, float | str] = {}
    for key, counted in cues_of(sheet).counted.items():
        if key in picked and len(picked[key].distinct) > 1:
            values[counted] = len(picked[key].distinct)
            doubts.append(Problem("guess_count", None, {"key": counted, "found": picked[key].header}))
    return Reading(sheet.key, columns, words, {}, values, [*doubts, *_doubts_of_rows(sheet, picked, found)], score)


def _pick(sheet: Sheet, key: str, profile: Profile, found: list[Profile], rest: list[Profile]) -> tuple[Pick, Asked]:
    column, known = sheet.columns[key], cues_of(sheet)
    if profile.header == OPEN:
        return Pick(OPEN), {"open_column": {}}
    if column.kind == "date":
        return Pick(profile.header + _clock(key, profile, rest)), {}
    if column.kind == "flag" and (unknown := _unknown_words(sheet, key, profile)):
        answers = ["OK", "NOK"] if column.states == "test" else ["yes", "no"]
        return Pick(profile.header), {"guess_words": {"words": unknown, "answers": answers}}
    if column.kind not in NUMERIC_KINDS:
        return Pick(profile.header), {}
    pick, asked = _with_unit(profile, column.kind)
    if side := limit_side(sheet, key):
        pick, is_unsigned = _limit(pick, profile, side, rest)
        asked |= {"guess_sign": {"limit": pick.header}} if is_unsigned else {}
    elif profile not in found:
        asked["guess_split"] = {}
    elif column.level == "row" and (others := rivals_of(sheet, key, profile, rest)):
        asked["guess_tie" if any(others.values()) else "guess_rival"] = {"others": list(others)}
    if key in known.not_nought and {"0", "0.0"} & set(profile.distinct):
        asked["guess_noughts"] = {"key": "where"}
    return pick, asked


def _counted_wrongly(sheet: Sheet, key: str, profile: Profile, rest: list[Profile]) -> Asked:
    def says(what: str, each: Profile) -> bool:
        return any(has_cue(cue, each.words) for cue in cues().columns[what].split())

    known = cues_of(sheet)
    if sheet.columns[key].kind in NUMERIC_KINDS and key not in known.cumulative and says("cumulative", profile):
        return {"guess_cumulative": {}}
    counts = (each for each in rest if each.content == "whole" and each.distinct != ["1"] and says("several", each))
    several = next(counts, None) if key == known.one_a_row else None
    return {"guess_several": {"other": several.header}} if several else {}


def _with_unit(profile: Profile, kind: str) -> tuple[Pick, Asked]:
    if profile.content == "clock":
        return Pick(profile.header), {} if ":" in profile.header else {"guess_duration": {}}
    try:
        unit = unit_stated(profile.header, kind, Place(""), Findings())
    except Unreadable as doubt:
        return Pick(profile.header), {doubt.code: doubt.details}
    is_assumed = not unit and kind in ("time", "rate") and not profile.distinct[0][-1].isalpha()
    return Pick(profile.header, unit), {"guess_unit": {}} if is_assumed else {}


def _without_idle_durations(sheet: Sheet, picked: dict[str, Profile], found: list[Profile]) -> dict[str, Profile]:
    """Beside an end's time of day, `Time down` may be the start's, and a `Duration` without a unit adds nothing."""
    end = next((key for key, each in picked.items() if sheet.columns[key].follows and each.has_clock), None)
    if not (end and (start := picked.get(first := sheet.columns[end].follows))):
        return picked
    is_timed = start.has_clock or _clock(first, start, [each for each in found if each not in picked.values()])

    def is_idle(profile: Profile) -> bool:
        return "guess_unit" in _with_unit(profile, "time")[1] if is_timed else profile.content == "clock"

    return {key: each for key, each in picked.items() if not (sheet.columns[key].kind == "time" and is_idle(each))}


def _doubts_of_rows(sheet: Sheet, picked: dict[str, Profile], found: list[Profile]) -> Iterator[Problem]:
    known = cues_of(sheet)
    if known.split and picked.keys() >= set(known.split):
        total, bad = (picked[key] for key in known.split)
        if bad in found and bad.filled < total.filled:
            yield Problem("guess_gaps", None, {"key": "replace", "found": bad.header})
    for key, column in sheet.columns.items():
        telling = {key, *column.implied_by, *(k for k, other in sheet.columns.items() if other.opposite_of == key)}
        if column.states == "failure" and telling.isdisjoint(picked):
            yield Problem("guess_all_failed")
    for profile in (each for each in found if each.content == "text" and len(each.distinct) <= MOST_KINDS):
        split = {text: [word.casefold() for word in WORDS.findall(text)] for text in profile.distinct}
        if odd := [text for text in split if any(has_cue(cue, split[text]) for cue in known.doubt.split())]:
            yield Problem("guess_rows", None, {"key": "where", "found": profile.header, "words": odd, "word": odd[0]})


def _clock(key: str, day: Profile, rest: list[Profile]) -> str:
    """` + From`, if the day has no time and a column of times goes with it. That column is then taken."""
    listed = cues().columns.get(key, "").split()
    clocks = [each for each in rest if each.content == "clock" and not day.has_clock and day.content == "date"]
    clocks = [each for each in clocks if not any(has_cue(cue[1:], each.words) for cue in listed if cue[0] == "!")]
    for cue in (*listed, "uhrzeit"):
        if clock := next((each for each in clocks if has_cue(cue, each.words)), None):
            rest.remove(clock)
            return f" + {clock.header}"
    return ""


def _limit(pick: Pick, profile: Profile, side: str, rest: list[Profile]) -> tuple[Pick, bool]:
    """Tolerances that lie nearer to 0 than to the nominal values are deviations. Also whether their sign is a guess."""
    label, nominal = label_of(profile.header), next((each for each in rest if label_of(each.header) == "nominal"), None)
    centres, limits = ([n for n in map(number_in, each.distinct if each else ()) if n] for each in (nominal, profile))
    is_near = max(map(abs, limits), default=0) * 2 < max(map(abs, centres), default=0)
    if not nominal or label in (side, "min", "max") or not (is_near or label not in (None, f"{side}_tolerance")):
        return pick, False
    is_unsigned = side == "lower" and label != "lower_deviation" and min(limits, default=0) > 0
    return Pick(f"{nominal.header} {'+-'[is_unsigned]} {pick.header}"), is_unsigned and label not in ("minus", "both")


def _unknown_words(sheet: Sheet, key: str, profile: Profile) -> list[str]:
    """Under `Status`, a 1 is unknown too."""
    column, name = sheet.columns[key], folded(profile.header)
    is_told = (
        column.states != "test" and name not in NEUTRAL_HEADERS and not (column.states and SAYS_RUNNING.search(name))
    )
    known = known_states(column, profile)
    return [word for word in profile.distinct if word not in known and not (is_told and word.casefold() in FLAGS)]
