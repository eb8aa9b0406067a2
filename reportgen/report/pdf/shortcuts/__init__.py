"""Spare WeasyPrint work that changes no byte of the PDF, which is about a quarter of its time.

None of this is its public interface, so only the versions in `KNOWN` get it, and a caller's own documents are set as
ever. `tests/report/test_shortcuts.py` says whether another version may join.
"""

from typing import Any

from reportgen.report.pdf.shortcuts.initial_values import fill_in_initial_values
from reportgen.report.pdf.shortcuts.measurements import remembering_fonts
from reportgen.report.pdf.shortcuts.page_names import skip_page_names
from reportgen.report.pdf.shortcuts.parsing import keep_patterns
from reportgen.report.pdf.shortcuts.styles import without_unused_defaults

KNOWN = ("70.0",)


def laid_out(weasyprint: Any, html: str, source: dict[str, Any], options: dict[str, Any]) -> Any:
    if weasyprint.__version__ not in KNOWN:
        return weasyprint.HTML(string=html, **source).render(**options)
    keep_patterns()
    fill_in_initial_values()
    page = without_unused_defaults(weasyprint.HTML(string=html, **source), html)
    fonts = remembering_fonts()
    skip_page_names(fonts, html)
    return page.render(font_config=fonts, **options)
