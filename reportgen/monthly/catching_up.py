"""The months that unattended runs owe: those that were missed, that failed, or that a killed run did not reach."""

from collections.abc import Mapping
from contextlib import suppress

import msgspec
from msgspec import Struct

from reportgen.engine.reporting_period import MONTH
from reportgen.estimators.months.calendar import months_after, months_from
from reportgen.monthly.archive import Archive

RECORD = ".catch-up.json"
MOST_CAUGHT_UP = 12  # months; a longer pause was meant, and `start` covers it


class Record(Struct, frozen=True):
    """A stored format. The archive alone cannot tell a month that failed from one that nobody asked for."""

    format: int = 1
    since: dict[str, str] = {}  # by report, the first month that was owed


def owed_months(archive: Archive, issued: Mapping[str, set[str]], period: str) -> dict[str, list[str]]:
    """For each report in `issued`, the months before `period` that it lacks. Records them before any is tried."""
    since = _recorded(archive)
    for name, months in issued.items():
        since[name] = min(since.get(name, period), months_after(max(months), 1) if months else period)
    if issued:
        archive.keep(RECORD, msgspec.json.encode(Record(since=since)))
    return {
        name: [month for month in months_from(since[name], period)[:-1][-MOST_CAUGHT_UP:] if month not in months]
        for name, months in issued.items()
    }


def _recorded(archive: Archive) -> dict[str, str]:
    with suppress(OSError, ValueError, msgspec.DecodeError):
        record = msgspec.json.decode((archive.path / RECORD).read_bytes(), type=Record)
        return {name: month for name, month in record.since.items() if MONTH.fullmatch(month)}
    return {}
