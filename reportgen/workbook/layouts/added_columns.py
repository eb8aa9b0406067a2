"""A number from two columns of an export, as in `Nominal + Upper tol` or `Passed + Failed`."""

from collections.abc import Sequence
from typing import Any

from reportgen.workbook.tables.raw import Sum
from reportgen.workbook.values.words import is_blank


def added(firsts: Sequence[Any], seconds: Sequence[Any], sign: int, kind: str) -> list[Any]:
    """Without the second, that side has no limit; a count is the first alone, unless it was to be subtracted."""

    def total(first: Any, second: Any) -> Any:
        if not is_blank(second):
            return Sum(first, second, sign)
        return first if (kind, sign) == ("count", 1) else ""

    return list(map(total, firsts, seconds))
