"""Divide a subject into its groups (months, versions, classes), and link them to each other."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from reportgen.engine.figures import Figure
from reportgen.engine.subject.scope import Scope
from reportgen.estimators.months.calendar import month_number, months_from
from reportgen.rulebook.sheets import Sheet
from reportgen.workbook.assessment import Subject

Linked = tuple[Scope, int | None]


class _Prefix(Sequence[Linked]):
    """The start of a list. A copy for each group would take work that grows with the square of their number."""

    def __init__(self, items: list[Linked]) -> None:
        self._items, self._indices = items, range(len(items))

    def __len__(self) -> int:
        return len(self._indices)

    def __getitem__(self, index: Any) -> Any:
        return self._items[self._indices[index]]


def month_column(sheet: Sheet, subject: Subject) -> str | None:
    return next(
        (key for key in subject.fields if sheet.columns[key].groups and sheet.columns[key].kind == "month"), None
    )


def dating_columns(sheet: Sheet, subject: Subject) -> list[str]:
    return [key for key in subject.fields if sheet.columns[key].dates_rows or key == month_column(sheet, subject)]


def months_of_rows(sheet: Sheet, subject: Subject) -> list[str]:
    """The latest month that each row names, or empty text; no list at all unless a column dates the rows."""
    keys = dating_columns(sheet, subject)
    months = [[str(value or "")[:7] for value in subject.fields[key].values] for key in keys]
    return months[0] if len(months) == 1 else list(map(max, zip(*months, strict=True)))


def rows_until(sheet: Sheet, subject: Subject, period: str | None) -> Sequence[int]:
    months = months_of_rows(sheet, subject) if period else []
    return [row for row, month in enumerate(months) if month <= str(period)] if months else range(subject.rows)


def scopes_of(
    sheet: Sheet, subject: Subject, outer: Mapping[str, Figure], period: str | None, to_come: Iterable[str] = ()
) -> list[Scope]:
    """The groups in order, then the subject as a whole. Rows after the reporting month are left out.

    Every month up to the reporting month is a group, with rows or without. So are the later months in `to_come`,
    which stand first and are linked to nothing.
    """
    months = month_column(sheet, subject)
    whole = Scope(sheet, subject, rows_until(sheet, subject, period), outer)
    whole.single_links["uncut"] = Scope(sheet, subject, range(subject.rows), outer)
    scopes = [Scope(sheet, subject, (), outer, month, months) for month in to_come if months]
    for key in subject.fields:
        if sheet.columns[key].groups:
            scopes += _groups(whole, key, period if key == months else None)
    return [*scopes, whole]


def _groups(whole: Scope, key: str, last_month: str | None) -> list[Scope]:
    grouping, values = whole.sheet.columns[key].groups, whole.subject.fields[key].values
    assert grouping
    members: dict[str, list[int]] = {}
    for row in whole.rows:
        if values[row] is not None:
            members.setdefault(str(values[row]), []).append(row)
    if last_month:
        members = {month: members.get(month, []) for month in months_from(min(members, default=last_month), last_month)}
    linked: list[Linked] = []
    for group, rows in members.items():
        previous = {"previous": linked[-1][0]} if linked else {}
        before = linked[-1][0].rows if linked and grouping.cumulative else ()
        held = whole.rows if grouping.all_rows else sorted([*before, *rows])
        scope = Scope(whole.sheet, whole.subject, held, whole.outer, group, key)
        scope.single_links = {"whole": whole} | previous
        scope.row_links = {"earlier": _Prefix(linked)}
        scope.figures["is_latest"] = Figure(len(linked) == len(members) - 1, kind="flag")
        if last_month:
            scope.figures["months_back"] = Figure(float(month_number(last_month) - month_number(group)), kind="count")
        linked.append((scope, None))
    whole.row_links[f"by_{key}"] = linked
    return [scope for scope, _ in linked]
