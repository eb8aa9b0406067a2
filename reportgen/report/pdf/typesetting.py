"""HTML to PDF/A-3u, with the evidence attached. The same input gives the same bytes."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from reportgen.collector import collector_paused
from reportgen.errors import InputError
from reportgen.language import Wording
from reportgen.problems import Problem
from reportgen.report.pdf.attachments import Attachment, with_manifest
from reportgen.report.pdf.embedding import embed
from reportgen.report.pdf.fetching import Fetcher
from reportgen.report.pdf.missing_glyphs import restore_encoding
from reportgen.report.pdf.pango import load_weasyprint, typesetting
from reportgen.report.pdf.shortcuts import laid_out
from reportgen.version import __version__

CREATOR = "reportgen"
BASE = "templates:"  # with a base, WeasyPrint hands a relative address to the fetcher instead of dropping it
DATA_ADDRESS = re.compile(r"data:([\w/+.-]*)[^\s'\"]*")
NO_GLYPH, SLOW_SUBSETTER = ".notdef glyph", "Using fontTools"
# Setting anything at all loads what WeasyPrint otherwise loads on first use.
FIRST_PAGE = """<style>@font-face { font-family: R; src: url(font:Regular) } * { font-family: R }</style>
<table><tr><td>a</td></tr></table><svg><path d="M0 0h1"/><text font-family="R">a</text></svg>"""


LOGGER = logging.getLogger("reportgen")


def warm_up() -> None:
    with _listening():
        load_weasyprint().HTML(string=FIRST_PAGE, url_fetcher=Fetcher()).write_pdf(pdf_variant="pdf/a-3u")


def typeset(
    html: str,
    say: Wording,
    date: str,
    attachments: Sequence[Attachment] = (),
    installation: dict[str, str] | None = None,
) -> bytes:
    """Raises `MachineError` without Pango, and `InputError` for a picture or address that cannot be loaded."""

    def finish(document: Any, pdf: Any) -> None:
        restore_encoding(document, pdf)
        if attachments:
            files = with_manifest(list(attachments), say.language, installation or {}, typesetting(document))
            embed(pdf, files, date, say)

    weasyprint, fetcher, options = load_weasyprint(), Fetcher(), {"pdf_variant": "pdf/a-3u"}
    with collector_paused(), _fixed_clock(), _listening() as records:
        document = laid_out(weasyprint, html, {"base_url": BASE, "url_fetcher": fetcher}, options)
        document.metadata.generator = f"{CREATOR} {__version__}"
        document.metadata.attachments.clear()  # only the evidence is attached, whatever a template links
        content: bytes = document.write_pdf(finisher=finish, **options)
    _pass_on(records, fetcher.refused, say)
    return content


def _pass_on(records: list[logging.LogRecord], refused: list[str], say: Wording) -> None:
    """A page with a hole in it is refused; what merely looks different than meant is logged."""
    messages = {DATA_ADDRESS.sub(r"\1", record.getMessage()): record.levelno for record in records}
    problems = [Problem("address_refused", None, {"found": url.removeprefix(BASE)}) for url in dict.fromkeys(refused)]
    errors = [text for text, level in messages.items() if level >= logging.ERROR]
    if problems or errors:
        raise InputError(problems or [Problem("not_drawn", None, {"cause": text}) for text in errors], say.language)
    if missing := [f"U+{text.rpartition('U+')[2].rstrip(')')}" for text in messages if text.startswith(NO_GLYPH)]:
        LOGGER.warning(say("problems.no_glyph", characters=missing))
    for text in messages:
        if not text.startswith((NO_GLYPH, SLOW_SUBSETTER)):
            LOGGER.warning(say("problems.style_ignored", cause=text))


@contextmanager
def _listening() -> Iterator[list[logging.LogRecord]]:
    records: list[logging.LogRecord] = []
    handler, logger = logging.Handler(logging.WARNING), logging.getLogger("weasyprint")
    handler.emit = lambda record: records.append(record)  # type: ignore[method-assign]
    logger.addHandler(handler)
    try:
        yield records
    finally:
        logger.removeHandler(handler)


@contextmanager
def _fixed_clock() -> Iterator[None]:
    """fontTools stamps each font with the time. Setting SOURCE_DATE_EPOCH would also date other threads' reports."""
    from fontTools.misc.timeTools import timestampSinceEpoch
    from fontTools.ttLib.tables import _h_e_a_d as head

    clock, head.timestampNow = head.timestampNow, lambda: timestampSinceEpoch(0)
    try:
        yield
    finally:
        head.timestampNow = clock
