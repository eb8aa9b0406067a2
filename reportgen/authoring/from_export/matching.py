"""Which column of an export stands for which of a sheet's, by its name and by what it holds."""

import re

from reportgen.authoring.from_export.cues import SheetCues, cues, cues_of, has_cue
from reportgen.authoring.from_export.profiles import Profile
from reportgen.rulebook.sheets import NUMERIC_KINDS, Column, Sheet
from reportgen.workbook.exports.mappings import OPEN
from reportgen.workbook.layouts.labels import label_of
from reportgen.workbook.names import Names, folded
from reportgen.workbook.values.states import VOCABULARIES

BY_NAME, BY_CUE, BY_CONTENT = 3.0, 2.0, 0.5
MOST_SUBJECTS, MOST_STATES = 30, 6
LIMIT_LABELS = {
    "lower": ("lower", "lower_tolerance", "lower_deviation", "minus", "both", "min"),
    "upper": ("upper", "upper_tolerance", "upper_deviation", "both", "max"),
}
DEVIATIONS = ("lower_deviation", "upper_deviation", "minus", "both")
IN_THOUSANDS = re.compile(r"\s*(\d+|[1-9]\d{0,2}([.,]\d{3})+)\s*")  # 1.200 may be a count; the reader decides


def matched(sheet: Sheet, profiles: list[Profile], is_wanted: bool = False) -> tuple[dict[str, Profile], float]:
    """By key, and how well they fit in all: 0 if the sheet lacks what it needs."""
    known, names = cues_of(sheet), Names(sheet.columns)
    needed = {key for keys in known.needs for key in keys}
    good = [each for each in profiles if known.split and _counts_the_good(each)]
    profiles = [each for each in profiles if each not in good]
    scored = [
        (score, key in needed, -at, key)
        for at, profile in enumerate(profiles)
        for key, column in sheet.columns.items()
        if _can_hold(key, column, profile, known)
        and (score := _score(sheet, key, profile, names) or BY_CONTENT * _is_last_resort(key, column, known, is_wanted))
    ]
    picked: dict[str, Profile] = {}
    scores: dict[str, float] = {}
    for score, _, at, key in sorted(scored, reverse=True):
        if key not in picked and profiles[-at] not in picked.values():
            picked[key], scores[key] = profiles[-at], score
    if len(good) == 1 and len(stated := [key for key in known.split if key in picked]) == 1:
        (total, bad), other = known.split, picked[stated[0]].header
        key, header = (total, f"{good[0].header} + {other}") if bad in picked else (bad, f"{other} - {good[0].header}")
        picked[key], scores[key] = good[0]._replace(header=header), BY_NAME
    if is_wanted and not any(picked.keys() >= set(keys) for keys in known.needs):
        left = _left_open(sheet, known, picked, [*profiles, *good])
        picked, scores = picked | left, scores | dict.fromkeys(left, 0.0)
    if not any(label_of(each.header) == "nominal" for each in profiles):  # a deviation alone is no limit
        picked = {k: p for k, p in picked.items() if not (limit_side(sheet, k) and label_of(p.header) in DEVIATIONS)}
    limits = {key: picked.get(key) for key in sheet.columns if limit_side(sheet, key)}
    if both := next((each for each in limits.values() if each and label_of(each.header) == "both"), None):
        picked, scores = dict.fromkeys(limits, both) | picked, dict.fromkeys(limits, BY_NAME) | scores
    met = next((keys for keys in known.needs if picked.keys() >= set(keys)), None)
    if met is None:
        return {}, 0.0
    for key in needed - {*met, *known.may}:  # `trials` and `failures` go before `result`
        picked.pop(key, None)
    for key in [key for key in picked if sheet.columns[key].opposite_of in picked]:
        del picked[min(key, sheet.columns[key].opposite_of, key=scores.__getitem__)]
    for key in [key for key in known.counted if {key, "id"} <= picked.keys()]:  # they could not be counted by subject
        del picked[key if scores["id"] > scores[key] + 1 else "id"]
    weights = {
        key: 1.2 if key in met else 0.7 if sheet.columns[key].observed or limit_side(sheet, key) else 0.3
        for key in picked
    }
    fit = known.weight * sum(scores[key] * weights[key] for key in picked)
    return {key: picked[key] for key in sheet.columns if key in picked}, fit


def rivals_of(sheet: Sheet, key: str, taken: Profile, unread: list[Profile]) -> dict[str, bool]:
    """The other headers that could stand for this column, and whether each fits as well as the one taken."""
    column, names = sheet.columns[key], Names(sheet.columns)
    fitting = (each for each in unread if _can_hold(key, column, each, cues_of(sheet)) and not _counts_the_good(each))
    scores = {each.header: _score(sheet, key, each, names) for each in fitting}
    return {header: score >= _score(sheet, key, taken, names) for header, score in scores.items() if score}


def limit_side(sheet: Sheet, key: str) -> str:
    wide = sheet.characteristics
    return {wide.lower: "lower", wide.upper: "upper"}.get(key, "") if wide else ""


def could_be(sheet: Sheet, profiles: list[Profile]) -> bool:
    """Whatever the headers say. A list of parts has a subject in each row, which only its headers show."""
    return not cues_of(sheet).id and bool(matched(sheet, profiles, is_wanted=True)[0])


def _counts_the_good(profile: Profile) -> bool:
    is_share = not {"%", "rate", "quote", "anteil", "percent", "yield"}.isdisjoint(profile.words)
    is_named = any(has_cue(cue, profile.words) for cue in cues().columns["good"].split())
    is_both = any(has_cue(cue, profile.words) for cue in ("nio", "nok", "fail", "failed"))  # heads a result
    return is_named and not (is_share or is_both) and _is_count(profile)


def _are_codes(profile: Profile) -> bool:
    return all(len(text.lstrip("-")) == 1 for text in profile.distinct if text[-1].isdigit())


def _is_count(profile: Profile) -> bool:
    is_grouped = profile.content == "number" and all(map(IN_THOUSANDS.fullmatch, profile.distinct))
    return profile.content == "whole" or is_grouped


def _left_open(
    sheet: Sheet, known: SheetCues, picked: dict[str, Profile], profiles: list[Profile]
) -> dict[str, Profile]:
    """What the sheet still needs, for the user to name; nothing if the export has no columns that could hold it."""
    free, left = [each for each in profiles if each not in picked.values()], {}
    for key in (key for keys in known.needs[:1] for key in keys if key not in picked):
        if not (fitting := next((each for each in free if _can_hold(key, sheet.columns[key], each, known)), None)):
            return {}
        free.remove(fitting)
        left[key] = fitting._replace(header=OPEN)
    return left


def known_states(column: Column, profile: Profile) -> list[str]:
    vocabulary = VOCABULARIES[column.states or "failure"]
    return [word for word in profile.distinct if vocabulary.get(word) is not None]


def _score(sheet: Sheet, key: str, profile: Profile, names: Names) -> float:
    column, known = sheet.columns[key], cues_of(sheet)
    listed = (known.id if key == "id" and known.id else cues().columns.get(key, "")).split()
    hits = [cue for cue in listed if has_cue(cue.lstrip("!~"), profile.words)]
    if any(cue[0] == "!" for cue in hits):
        return 0.0
    if column.states and _has_states(column, profile):
        return BY_NAME + 0.1
    if any(cue[0] == "~" for cue in hits):
        return BY_CUE - 0.2
    if (side := limit_side(sheet, key)) and label_of(profile.header) in LIMIT_LABELS[side]:
        return BY_NAME
    if (hit := names.find(profile.header)) and hit[0] == key:
        # `Date` and `Time` are names of ours, but say little.
        return BY_CUE + 0.1 if folded(profile.header) in ("date", "datum", "time", "zeit") else BY_NAME
    if not hits or not (key in known.may or any(key in keys for keys in known.needs)):
        return 0.0
    rank = listed.index(hits[0]) / len(listed)
    return (key == "id") + BY_CUE + 0.5 - rank * 0.6 + 0.3 * profile.has_clock * (column.kind == "date")


def _has_states(column: Column, profile: Profile) -> bool:
    """Half of its words, if they are more than one letter."""
    states = known_states(column, profile)
    return len(states) * 2 >= len(profile.distinct) and len("".join(states)) > 1


def _is_last_resort(key: str, column: Column, known: SheetCues, is_wanted: bool) -> bool:
    """Any dates may be a log and any numbers measurements; any numbers are lives only if the user says so."""
    return [key] in known.needs[:1] and (is_wanted or column.kind in ("date", "measure"))


def _can_hold(key: str, column: Column, profile: Profile, known: SheetCues) -> bool:
    kind, content, distinct = column.kind, profile.content, len(profile.distinct)
    if key == "id":
        is_grouping = distinct <= MOST_SUBJECTS and distinct * 2 <= profile.filled
        return content in ("text", "whole") and bool(known.id or is_grouping)
    if column.level == "subject" and not known.id and (column.descriptive or distinct > MOST_SUBJECTS):
        return False
    if kind in ("date", "month"):
        return content == "date" or (content == "clock" and bool(column.follows))
    if kind in NUMERIC_KINDS:
        is_duration = (kind, content, [key] in known.needs) == ("time", "clock", False)
        return _is_count(profile) or (content == "number" and kind != "count") or is_duration
    if kind == "flag":
        return distinct <= MOST_STATES and (content == "text" or (content == "whole" and _are_codes(profile)))
    return kind == "text" and content in ("text", "whole")
