"""The report as one HTML page: the source of the PDF, and with its fonts embedded a document of its own."""

import base64
import logging
import re

from reportgen.engine.results import Results
from reportgen.report.pdf.fonts import FACES, font_file
from reportgen.report.templates import Templates
from reportgen.report.view.report import report_view

LONG_TEXT = re.compile(r"<(style|title|svg)\b.*?</\1>|(?<=>)[^<]{150,}", re.DOTALL)
LONG_WORD = re.compile(r"(?<!\S)\S{150,}")
PIECE = re.compile(r"(?:&#?\w+;|.){1,12}")

LOGGER = logging.getLogger("reportgen")


def html_report(results: Results, templates: Templates, language: str, for_pdf: bool = False) -> str:
    say, printed = templates.wording(language), set[str]()
    view = report_view(results, say)

    def first(part: str) -> bool:
        """True once. A part is printed by the first template that asks, since a user's copy of another may lack it."""
        is_first = part not in printed
        printed.add(part)
        return is_first

    page = templates.render("report/report.html.j2", language, report=view, fonts=font_faces(for_pdf), first=first)
    if (view.passages or view.pictures) and "author" not in printed:
        LOGGER.warning(say("problems.author_not_printed"))
    return LONG_TEXT.sub(_breakable, page) if for_pdf else page


def _breakable(text: re.Match[str]) -> str:
    """WeasyPrint measures all that is left of a word for each of its lines, so an endless one is cut beforehand."""
    return text[0] if text[1] else LONG_WORD.sub(_in_pieces, text[0])


def _in_pieces(word: re.Match[str]) -> str:
    """A zero-width space is cheap. Only an element keeps a narrow column from measuring to the end of the word."""
    pieces = PIECE.findall(word[0])
    return "<wbr>".join("\u200b".join(pieces[start : start + 100]) for start in range(0, len(pieces), 100))


def font_faces(for_pdf: bool) -> list[dict[str, str | int]]:
    def address(face: str) -> str:
        return (
            f"font:{face}"
            if for_pdf
            else f"data:font/ttf;base64,{base64.b64encode(font_file(face).read_bytes()).decode()}"
        )

    return [{"address": address(face), "weight": weight, "style": style} for face, (weight, style) in FACES.items()]
