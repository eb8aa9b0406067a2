"""WeasyPrint's HTML parser stores its patterns under the wrong key, and so builds one for each word that it reads."""

import re
from collections.abc import Iterable
from functools import cache

Key = tuple[Iterable[str], bool]  # the characters, and whether to read them or all others


class Patterns(dict[Key, re.Pattern[str]]):
    def __missing__(self, key: Key) -> re.Pattern[str]:
        characters, read_them = key
        pattern = self[key] = re.compile(f"[{'' if read_them else '^'}{re.escape(''.join(characters))}]+")
        return pattern


@cache
def keep_patterns() -> None:
    from tinyhtml5 import inputstream

    inputstream.characters_until_regex = Patterns()
