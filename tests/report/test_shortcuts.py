"""The shortcuts through WeasyPrint change no byte. The second implementation is WeasyPrint without them."""

import inspect
import re
import subprocess
import sys

import pytest

import reportgen
from reportgen.language import Wording
from reportgen.report.html import html_report
from reportgen.report.pdf import shortcuts
from reportgen.report.pdf.pango import load_weasyprint
from reportgen.report.pdf.shortcuts.measurements import OF_TEXT
from reportgen.report.pdf.typesetting import typeset
from reportgen.report.templates import Templates
from tests.support import MAIN_EXAMPLE

# What a user's own CSS may do. The same words in each, so that a measurement taken for another would show.
STYLES = """letter-spacing: 1pt | word-spacing: 4pt | text-align: justify | font-variant: small-caps | direction: rtl
| white-space: pre | white-space: nowrap; overflow: hidden; text-overflow: ellipsis | word-break: break-all
| hyphens: auto | line-height: 3 | text-decoration: underline | font-kerning: none | font-size: 7pt | width: 20pt
| margin-inline: 9pt; padding-block: 4pt | border-start-start-radius: 5pt; border: solid | inline-size: 70pt
| padding: calc(1em + 5%) | box-sizing: border-box; padding: 9pt | padding: 9pt | height: 50% | display: flex
| display: grid; grid-template-columns: 1fr 2fr | columns: 2 | float: right | position: relative; left: 5pt
| --gap: 7pt; margin: var(--gap) | margin: inherit | display: inline-block | opacity: 0.5; background: red"""
WORDS = "Reliability of the <i>a</i> = <i>a</i> = AVAV fi&shy;gure\tand its bounds"
OWN_LOOK = (
    """<html lang="en"><style>@font-face { font-family: R; src: url(font:Regular) } * { font-family: R }
    p { width: 100pt } .first::first-line { font-size: 14pt } .first::first-letter { font-size: 30pt }
    td { border: solid; padding: 5% } .joined { border-collapse: collapse }
    .joined td + td { border-width: 7pt }</style>"""
    + "".join(f'<p>{WORDS}</p><p style="{style}">{WORDS}</p>' for style in STYLES.split("|"))
    + f'<p class="first">{WORDS}</p><ol><li>{WORDS}<ul><li>{WORDS}</ul></ol>'
    + "".join(f'<table class="{kind}"><tr><td>a<td>a<td>{WORDS}</table>' for kind in ("apart", "joined"))
)
NOTES = '<p style="display: list-item; list-style-type: decimal">a <span style="float: footnote">b</span></p>'
NOTES += '<style>@page wide { size: A4 landscape }</style><div><p style="page: wide">c</p></div>'


def main_example():
    return html_report(reportgen.evaluate(reportgen.load(MAIN_EXAMPLE)), Templates.open(), "de", for_pdf=True)


@pytest.mark.parametrize("page", [main_example, lambda: OWN_LOOK, lambda: NOTES], ids=["example", "own look", "notes"])
def test_the_bytes_are_those_of_weasyprint_alone(page, monkeypatch):
    arguments = page(), Wording("en"), "2026-01-01"
    monkeypatch.setattr(shortcuts, "KNOWN", (load_weasyprint().__version__,))
    short = typeset(*arguments)
    monkeypatch.setattr(shortcuts, "KNOWN", ())
    assert short == typeset(*arguments)


def test_a_text_is_remembered_with_every_property_that_weasyprint_reads_for_it():
    from weasyprint.text import fonts, line_break

    read = re.findall(r"style\['(\w+)'\]", inspect.getsource(line_break) + inspect.getsource(fonts))
    assert set(read) == set(OF_TEXT)


def test_a_deferred_part_of_fonttools_is_imported_when_it_is_called():
    code = """import sys
from reportgen.report.pdf.pango import load_weasyprint
subset = load_weasyprint().pdf.fonts.subset
print("fontTools.subset" in sys.modules, type(subset.Options()) is sys.modules["fontTools.subset"].Options)"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False True\n"
