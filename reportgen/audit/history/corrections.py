"""The list of corrections, and which of them explains a figure that has changed since a release."""

import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any, Literal

from msgspec import Struct, convert

from reportgen.audit.history.releases import RELEASES
from reportgen.audit.numbers import REQUIREMENTS, Name, agree, changed, figures
from reportgen.problems import Text

FIRST_TO_VOID = "0.2.0"
REPLAYED = 1e-4  # relative; the old rules call today's solvers


class Correction(Struct, frozen=True, forbid_unknown_fields=True):
    """`corrections.toml` explains the keys."""

    version: str
    why: Text
    sheets: str
    quantities: str = "*"
    parts: str = "value lower upper"
    when: tuple[str, ...] = ("",)
    lies_in: Literal["rules", "program", "reading", "checks"] = "rules"
    follows: bool = False

    def covers(self, name: Name, parts: set[str], facts: set[str]) -> bool:
        return (
            self.lies_in in ("rules", "program")
            and _among(name.sheet, self.sheets)
            and _among(name.quantity or "", self.quantities)
            and not parts.isdisjoint(self.parts.split())
            and any(facts.issuperset(condition.split()) for condition in self.when)
        )


class Change(Struct, frozen=True):
    name: Name
    stated: Any
    recomputed: Any
    correction: Correction | None  # none if no correction explains it
    confirmed: bool = False  # the release's own rules give the stated value
    released: Any = None  # what they give instead, where a correction would have explained the change


@cache
def corrections() -> tuple[Correction, ...]:
    listed = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))["corrections"]
    return convert(listed, tuple[Correction, ...])


def since(version: str) -> list[Correction]:
    """A version that was never released has none, so that claiming one excuses nothing."""
    return [each for each in corrections() if version in RELEASES and _numbers(each.version) > _numbers(version)]


def refusing(version: str, sheet: str) -> Correction | None:
    return next((each for each in since(version) if each.lies_in == "checks" and _among(sheet, each.sheets)), None)


def changes(stated: Any, recomputed: Any, version: str, replay: Callable[[], Any]) -> Iterator[Change]:
    """Between two results files. `replay` gives a third, by the rules of the release that wrote the first."""
    before, after, facts = figures(stated), figures(recomputed), _Facts(recomputed)
    listed = since(version)
    abouts = {name: facts.about(name) for name in changed(before, after)}
    fitting = {name: [each for each in listed if each.covers(*about)] for name, about in abouts.items()}
    causes = [each for found in fitting.values() for each in found if not each.follows]
    released = _as_released(replay(), version) if causes else None
    in_program = any(cause.lies_in == "program" for cause in causes)
    for name, found in fitting.items():
        if name.part == "bound":  # voiding may pick the other side's, but a corrected figure is the likelier cause
            found.sort(key=lambda correction: correction.parts == "verdict")
        values = before.get(name), after.get(name)
        if not (found and causes and name in before):
            yield Change(name, *values, None)
        elif released is None:
            yield Change(name, *values, found[0])
        elif _confirms(name, released.get(name), before[name]):
            yield Change(name, *values, next((c for c in found if c.lies_in == "rules"), found[0]), True)
        else:  # the old rules cannot bring back what the program has since done otherwise
            excuse = next((c for c in found if c.lies_in == "program" or (c.follows and in_program)), None)
            yield Change(name, *values, excuse, False, released.get(name))


class _Facts:
    """What the conditions ask about. All is taken from the recomputed results, which a forger cannot edit."""

    def __init__(self, recomputed: Any) -> None:
        self.verdicts = {verdict["id"]: verdict for verdict in recomputed["requirements"]}
        self.general = {f"note:{note['code']}" for note in recomputed["notes"]}
        self.general |= {"own-rules"} if recomputed["provenance"]["own_rules"] else set()
        self.by_id: dict[str, set[str]] = defaultdict(set)  # a log and the rows that it feeds share their id
        for result in recomputed["results"]:
            self.by_id[result["id"]] |= {
                f"sheet:{result['sheet']}",
                *(f"rule:{rule}" for rule in result["rules"]),
                *(f"column:{column}" for column in result["inputs"]),
                *(f"warning:{warning['code']}" for warning in result["warnings"]),
            }

    def about(self, name: Name) -> tuple[Name, set[str], set[str]]:
        """A requirement stands for the figure that it judges, and changes with any part of that."""
        if name.sheet != REQUIREMENTS or not (verdict := self.verdicts.get(name.id)):
            return name, {name.part}, self.general | self.by_id[name.id]
        facts = {f"rests_on:{kind}" for kind in verdict["rests_on"]} | {f"verdict:{verdict['verdict']}"}
        facts |= {f"basis:{verdict['basis']}", *["voided"] * bool(verdict["findings"])}
        parts = {"verdict", *(("lower", "upper") if verdict["basis"] == "bound" else ("value",))}
        judged = Name(verdict["sheet"], verdict["subject"], verdict["group"], verdict["quantity"], name.part)
        return judged, parts, facts | self.general | self.by_id[judged.id]


def _as_released(replayed: Any, version: str) -> dict[Name, Any] | None:
    """Before findings could void a verdict, it and its deciding side followed from the bounds alone."""
    if replayed is None:
        return None
    found = figures(replayed)
    if _numbers(version) >= _numbers(FIRST_TO_VOID):
        return found
    for verdict in replayed["requirements"]:
        failing = [limit for limit in verdict["limits"] if not _passes(limit, limit["bound"])]
        refuted = [limit for limit in failing if not _passes(limit, limit["opposite_bound"])]
        name = Name(REQUIREMENTS, verdict["id"], None, None, "verdict")
        if verdict["bound"] is not None:
            found[name] = "not_met" if refuted else "not_demonstrated" if failing else "met"
            found[name._replace(part="bound")] = (refuted or failing or verdict["limits"])[0]["bound"]
    return found


def _confirms(name: Name, released: Any, stated: Any) -> bool:
    return (
        bool((released == "met") == (stated == "met")) if name.part == "verdict" else agree(released, stated, REPLAYED)
    )


def _passes(limit: Any, bound: Any) -> bool:
    if bound is None:
        return False
    is_good = float(bound) >= limit["limit"] if limit["side"] == "min" else float(bound) <= limit["limit"]
    return bool(is_good) or abs(float(bound) - limit["limit"]) <= 4e-16 * abs(limit["limit"])


def _among(word: str, patterns: str) -> bool:
    return any(fnmatchcase(word, pattern) for pattern in patterns.split())


def _numbers(version: str) -> list[int]:
    return [int(number) for number in version.split(".")]
