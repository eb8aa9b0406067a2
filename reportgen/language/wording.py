"""The wording in `templates/wording`, in one language."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import tomli

from reportgen.language.numbers import NumberStyle
from reportgen.problems import Place, Problem, Text
from reportgen.shipped_data import shipped

PLACEHOLDER = re.compile(r"\{([A-Za-z][\w.]*)\}")
CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
MOST_LISTED = 25
LONGEST_QUOTED = 120


def printable(text: str) -> str:
    """Control characters become a visible mark: no format can carry them, and a terminal would obey them."""
    return CONTROL.sub("\ufffd", text.replace("\r\n", "\n").replace("\r", "\n"))


def flattened(table: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    """`{"report": {"title": {"en": …}}}` as `{"report.title.en": …}`."""
    flat: dict[str, str] = {}
    for key, value in table.items():
        flat |= flattened(value, f"{prefix}{key}.") if isinstance(value, dict) else {f"{prefix}{key}": str(value)}
    return flat


@cache
def shipped_wording() -> dict[str, str]:
    files = sorted((shipped("templates") / "wording").glob("*.toml"))
    return {key: text for file in files for key, text in flattened(tomli.loads(file.read_text("utf-8"))).items()}


class Wording:
    def __init__(self, language: str, own: Iterable[Mapping[str, Any]] = ()) -> None:
        """`own` holds the user's wording files, whose entries replace the shipped ones."""
        self.language = language
        self._entries = shipped_wording() | {key: text for table in own for key, text in flattened(table).items()}
        self.numbers = NumberStyle(self("locale.decimal_mark"), self("locale.group_mark"))

    def __call__(self, key: str, /, **details: Any) -> str:
        """The entry with its placeholders filled. With `count=1`, an entry `key_one` is preferred."""
        if details.get("count") == 1 and f"{key}_one" in self:
            key = f"{key}_one"
        return self.fill(self._entries[f"{key}.{self.language}"], details)

    def __contains__(self, key: str) -> bool:
        return f"{key}.{self.language}" in self._entries

    def fill(self, text: str, details: Mapping[str, Any]) -> str:
        def filled(match: re.Match[str]) -> str:
            if match[1] not in details:
                return match[0]
            detail = self.detail(details[match[1]])
            ends_twice = detail[-1:] == "." == text[match.end() : match.end() + 1]  # `n.i.O.` at a sentence's end
            return detail[:-1] if ends_twice else detail

        return PLACEHOLDER.sub(filled, text)

    def detail(self, value: Any, between: str = ", ") -> str:
        if isinstance(value, Text):
            return value[self.language]
        if isinstance(value, Place):
            return self.place(value)
        if isinstance(value, list | tuple):
            listed = [self.detail(item) for item in value[:MOST_LISTED]]
            return between.join(listed + ["…"] * (len(value) > MOST_LISTED)) or "–"
        if isinstance(value, bool):
            return self("locale.yes" if value else "locale.no")
        if isinstance(value, int | float):
            return self.numbers.exact(value)
        return "–" if value is None else printable(str(value))

    def date(self, iso: str) -> str:
        if iso.count("-") == 1:
            return self.month(iso)
        year, month, day = iso[:10].split("-")
        text = self(
            "locale.date", year=year, month=month, month_name=self._month(month), day=day, short_day=str(int(day))
        )
        return f"{text} {iso[11:16]}".strip()

    def month(self, iso: str, short: bool = False) -> str:
        year, month = iso.split("-")[:2]
        return f"{month}/{year[2:]}" if short else f"{self._month(month)} {year}"

    def place(self, place: Place, with_file: bool = True) -> str:
        cell = f"{place.column}{place.row}" if place.column else ""
        sheet = f"{place.sheet}!{cell}" if place.sheet and cell else place.sheet or cell
        within = sheet or (self("locale.line", line=str(place.row)) if place.row else "")
        return printable(", ".join(filter(None, (place.file if with_file else "", within))))

    def message(self, problem: Problem) -> str:
        details = dict(problem.details)
        if isinstance(found := details.get("found"), str) and len(found) > LONGEST_QUOTED:
            details["found"] = f"{found[:LONGEST_QUOTED]}…"
        if problem.code == "rule_says":
            return self.fill(self.detail(details["text"]), details["values"])
        return self(f"problems.{problem.code}", **details)

    def problem(self, problem: Problem) -> str:
        return f"{self.place(problem.place)}: {self.message(problem)}" if problem.place else self.message(problem)

    def _month(self, number: str) -> str:
        return self("locale.months").split()[int(number) - 1]
