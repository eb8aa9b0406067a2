"""WeasyPrint measures each "=", each letter of a chart and the margins of each cell anew. Here it remembers them."""

import sys
from collections.abc import Callable
from functools import cache
from operator import attrgetter, itemgetter
from typing import Any

# What the answers depend on.
OF_TEXT = (
    "direction", "font_family", "font_feature_settings", "font_kerning", "font_language_override", "font_size",
    "font_stretch", "font_style", "font_variant_alternates", "font_variant_caps", "font_variant_east_asian",
    "font_variant_ligatures", "font_variant_numeric", "font_variant_position", "font_variation_settings", "font_weight",
    "hyphenate_character", "hyphenate_limit_chars", "hyphenate_limit_zone", "hyphens", "lang", "letter_spacing",
    "line_height", "overflow_wrap", "tab_size", "text_decoration_line", "white_space", "word_break", "word_spacing",
)  # fmt: skip
EDGES = ("margin_{}", "padding_{}", "border_{}_width")
OF_BOX = [edge.format(side) for edge in EDGES for side in ("top", "right", "bottom", "left")]
OF_BOX += ["width", "min_width", "max_width", "height", "min_height", "max_height"]

SHORT, SPARE = 60, 1  # characters; pixels
RESUMES_AT, WIDTH = 2, 3  # in a measured line

Function = Callable[..., Any]


def remembering_fonts() -> Any:
    """A font configuration for one document. Every style refers to it, so it holds what is remembered."""
    from weasyprint.text.fonts import FontConfiguration

    _wrap_once()
    fonts = FontConfiguration()
    fonts.remembered = {}
    return fonts


@cache
def _wrap_once() -> None:
    from weasyprint.layout.percent import resolve_percentages
    from weasyprint.text.line_break import get_font_description, split_first_line, strut

    modules = [module for name, module in sys.modules.items() if name.startswith("weasyprint.")]
    wrappers = (_lines, split_first_line), (_sizes, resolve_percentages), (_font, strut), (_font, get_font_description)
    for wrapper, function in wrappers:
        for module in modules:
            if getattr(module, function.__name__, None) == function:
                setattr(module, function.__name__, wrapper(function))


def _look(style: Any, known: dict[Any, Any]) -> Any:
    """Equal for styles whose text looks the same."""
    if (look := vars(style).get("look")) is None:
        look = style.look = known.setdefault(repr(itemgetter(*OF_TEXT)(style)), len(known))
    return look


def _font(function: Function) -> Function:
    def wrapped(style: Any) -> Any:
        if (known := getattr(style.font_config, "remembered", None)) is None:
            return function(style)
        if (key := (function, _look(style, known))) not in known:
            known[key] = function(style)
        return known[key]

    return wrapped


def _lines(split: Function) -> Function:
    def wrapped(
        text: str, style: Any, context: Any, room: float | None, spacing: float, is_line_start: bool = True,
        minimum: bool = False,
    ) -> Any:  # fmt: skip
        if (known := getattr(style.font_config, "remembered", None)) is None:
            return split(text, style, context, room, spacing, is_line_start, minimum)

        def measured(*where: Any) -> Any:
            if (key := (text, _look(style, known), *where)) not in known:
                known[key] = split(text, style, context, *where)
            return known[key]

        # A short text mostly has room to spare, and then it does not matter how much.
        line = measured(None, spacing) if room is None or len(text) <= SHORT else None
        if line is None or (room is not None and (line[RESUMES_AT] is not None or line[WIDTH] + SPARE > room)):
            line = measured(room, spacing, is_line_start, minimum)
        layout = object.__new__(type(line[0]))  # drawing changes it; `copy` takes ten times as long
        vars(layout).update(vars(line[0]), max_width=room)
        return layout, *line[1:]

    return wrapped


def _sizes(resolve: Function) -> Function:
    specified, used = itemgetter(*OF_BOX, "box_sizing", "font_size"), attrgetter(*OF_BOX)

    def wrapped(box: Any, containing_block: Any) -> None:
        style, around = box.style, containing_block
        known = getattr(style.font_config, "remembered", None)
        if known is None or style["border_collapse"] == "collapse":
            resolve(box, around)
            return
        key = type(box), specified(style), around if isinstance(around, tuple) else (around.width, around.height)
        if sizes := known.get(key):
            vars(box).update(sizes)
        else:
            resolve(box, around)
            known[key] = dict(zip(OF_BOX, used(box), strict=True))

    return wrapped
