"""WeasyPrint finds out property by property that a style leaves it at its initial value. Here it is told at once."""

from functools import cache
from typing import Any

# Not inherited, yet they depend on the parent or on each other.
WORKED_OUT = ("text_decoration", "page", "position", "float")
LOGICAL = ("inline", "block", "start", "end")  # `margin-inline` and its kin set properties of other names


@cache
def fill_in_initial_values() -> None:
    from weasyprint.css import ComputedStyle
    from weasyprint.css.properties import INHERITED, INITIAL_NOT_COMPUTED, INITIAL_VALUES

    plain = {
        key: value
        for key, value in INITIAL_VALUES.items()
        if key not in INHERITED | INITIAL_NOT_COMPUTED and not key.startswith(WORKED_OUT)
    }
    logical = {key for key in INITIAL_VALUES if any(word in key.split("_") for word in LOGICAL)}
    initialise = ComputedStyle.__init__

    def initialise_and_fill(style: Any, *arguments: Any) -> None:
        initialise(style, *arguments)
        if hasattr(style.font_config, "remembered") and not style.pseudo_type and logical.isdisjoint(style.cascaded):
            style.update(plain)
            for key in style.cascaded:
                style.pop(key, None)

    ComputedStyle.__init__ = initialise_and_fill
