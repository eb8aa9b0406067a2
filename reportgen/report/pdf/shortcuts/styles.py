"""WeasyPrint styles a list marker and five parts of a footnote for every element, needed or not."""

import re
from copy import copy
from typing import Any

# Only with one of these can anything but <li> have a marker, or anything be a footnote.
MAY_NEED_ALL = re.compile(r"list-item|footnote|note\(|@import|<link", re.IGNORECASE)
PSEUDO_ELEMENT = 3  # its place in an entry of cssselect2's matcher


def without_unused_defaults(page: Any, html: str) -> Any:
    if MAY_NEED_ALL.search(html):
        return page
    (sheet,) = map(copy, page._ua_stylesheets())
    matcher = sheet.matcher = copy(sheet.matcher)
    markers = [entry for entry in matcher.other_selectors if entry[PSEUDO_ELEMENT] == "marker"]
    by_tag = matcher.lower_local_name_selectors
    matcher.lower_local_name_selectors = by_tag | {"li": by_tag["li"] + markers}
    matcher.other_selectors = [entry for entry in matcher.other_selectors if not entry[PSEUDO_ELEMENT]]
    page._ua_stylesheets = lambda forms=False: [sheet]
    return page
