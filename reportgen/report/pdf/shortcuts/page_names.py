"""Between any two blocks, WeasyPrint searches both for the name of their page, which no shipped style sets."""

import re
from functools import cache
from typing import Any

MAY_NAME_A_PAGE = re.compile(r"(?<![@\w-])page\s*:|@import|<link", re.IGNORECASE)


def skip_page_names(fonts: Any, html: str) -> None:
    _wrap_once()
    fonts.names_no_page = not MAY_NAME_A_PAGE.search(html)


@cache
def _wrap_once() -> None:
    from weasyprint.formatting_structure.boxes import ParentBox

    search = ParentBox.page_values

    def page_values(box: Any) -> Any:
        return ("", "") if getattr(box.style.font_config, "names_no_page", False) else search(box)

    ParentBox.page_values = page_values
