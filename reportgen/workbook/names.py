"""From the name that a user wrote to the key of a sheet or column."""

import difflib
import re
import unicodedata
from collections.abc import Collection, Mapping
from copy import copy
from functools import lru_cache

from reportgen.problems import LANGUAGES, Place
from reportgen.rulebook.sheets import Column, Sheet
from reportgen.workbook.tables.raw import Findings
from reportgen.workbook.values.units import is_known

UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
BRACKETED = re.compile(r"(.+?) ?[\[({]([^\[\](){}]*)[\])}][ *:]*")
TRAILING = re.compile(r"(.+?)(?: in | ?/ ?|, ?|[ _]|(?=[%€]))((?:1/|Mio\.? )?[^\s_]+?)[ *:]*")
LONGEST_NAME = 100
SIMILAR = 0.85
TELLING_KEY = 10  # letters; nobody misses so long a key by chance


@lru_cache(maxsize=8192)
def folded(name: str) -> str:
    plain = unicodedata.normalize("NFKC", name).casefold().translate(UMLAUTS)
    return "".join(character for character in plain if character.isalnum())


@lru_cache(maxsize=8192)
def split_unit(name: str) -> tuple[str, str]:
    """`Laufzeit [min]`, `Laufzeit in min` or `time_min` as name and unit."""
    name = " ".join(name[:LONGEST_NAME].replace("_x000D_", " ").split())
    if match := BRACKETED.fullmatch(name):
        return match[1], match[2].strip().removeprefix("in ")
    match = TRAILING.fullmatch(name)
    return (match[1], match[2]) if match and is_known(match[2]) and match[2] != "1" else (name, "")


class Names:
    """The keys, labels and other spellings of some sheets, or of one sheet's columns."""

    def __init__(
        self, declared: Mapping[str, Column] | Mapping[str, Sheet], what: str = "column", new: Collection[str] = ()
    ) -> None:
        """`new` are the folded names that format 1 ignored."""
        self._declared, self._what, self._new = declared, what, new
        others = [(name, key) for key, item in declared.items() for name in item.spellings]
        labels = [(item.label[language], key) for key, item in declared.items() for language in LANGUAGES]
        self._known = {folded(name): (key, name) for name, key in (*others, *labels, *((k, k) for k in declared))}

    def find(self, name: str) -> tuple[str, str] | None:
        """The key, and the unit that the name carries."""
        if len(name) > LONGEST_NAME:
            return None
        whole = self._known.get(folded(name))
        stem, unit = split_unit(name) if self._what == "column" else (name, "")
        if whole and (folded(unit) or not unit):
            return whole[0], ""
        if not (known := self._known.get(folded(stem))):
            return None
        is_symbol = unit == getattr(self._declared[known[0]], "symbol", None)  # `Failures (k)` are no thousands
        return known[0], "" if is_symbol else unit

    def is_new(self, name: str) -> bool:
        known = folded(name) if folded(name) in self._known else folded(split_unit(name)[0])
        return known in self._new

    def without_new(self) -> "Names":
        older = copy(self)
        older._known = {name: known for name, known in self._known.items() if name not in self._new}
        return older

    def near(self, name: str) -> str | None:
        """The known name that this one misses by a slip of the hand."""
        written = folded(split_unit(name)[0] if self._what == "column" else name[:LONGEST_NAME])
        close = difflib.get_close_matches(written, self._known, n=3, cutoff=SIMILAR)
        close = close or [known for known in self._known if _one_slip(written, known)]
        return self._known[min(close, key=self._new.__contains__)][1] if close else None

    def recognise(self, name: str, place: Place, findings: Findings) -> tuple[str, str] | None:
        """As `find`. A near miss is an error, unless it may be an older column of the user's; else there is a note."""
        if found := self.find(name):
            label, written = self._declared[found[0]].label, folded(name)
            starts = [language for language in LANGUAGES if written.startswith(folded(label[language]))]
            findings.label_languages.update(starts if len(starts) == 1 else ())
            if self._what == "column" and self.is_new(name):
                findings.new_names[place] = name, found[0]
        elif suggestion := self.near(name):
            is_slip = not self.is_new(suggestion) or self._is_mistyped_key(name, suggestion)
            if is_slip and self.is_new(suggestion):
                findings.new_names[place] = name, suggestion
            report, code = (findings.error, "misspelt") if is_slip else (findings.note, "resembling")
            report(f"{code}_{self._what}", place, found=" ".join(name.split()), suggestion=suggestion)
        else:
            findings.note(f"unknown_{self._what}", place, found=" ".join(name.split()))
        return found

    def _is_mistyped_key(self, name: str, key: str) -> bool:
        """`lower_limt`, but neither `lower_limit_old` nor `test_no`, which are names of their own."""
        is_long = len(folded(key)) >= TELLING_KEY and "_" in key
        return "_" in name and is_long and folded(key) not in folded(name)

    def settle(self, keys: Mapping[int, str], names: list[str], required: Collection[str]) -> set[int]:
        """Of names that mean the same column, the positions of those that give way: the new ones."""
        twice = {key for key in keys.values() if list(keys.values()).count(key) > 1}
        old = {key for at, key in keys.items() if not self.is_new(names[at])}
        open_ = twice - (set(required) - old)
        return {at for at, key in keys.items() if key in open_ and self.is_new(names[at])}


def _one_slip(written: str, known: str) -> bool:
    """Two neighbours swapped, or in a longer word one wrong letter: too few letters for a ratio to notice."""
    if len(written) != len(known):
        return False
    wrong = [index for index, pair in enumerate(zip(written, known, strict=True)) if pair[0] != pair[1]]
    swapped = len(wrong) == 2 and wrong[1] == wrong[0] + 1 and sorted(written) == sorted(known)
    return (swapped and len(known) >= 4) or (len(wrong) == 1 and len(known) >= 5)
