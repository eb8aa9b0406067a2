"""Which of a workbook's sheets are read, by their titles."""

from collections.abc import Callable, Collection, Iterable, Mapping

from reportgen.errors import InputError
from reportgen.problems import Place
from reportgen.rulebook.sheets import Sheet
from reportgen.workbook.foreign import why_unreadable
from reportgen.workbook.names import Names
from reportgen.workbook.newcomers import sheet_names
from reportgen.workbook.tables.raw import Findings, Table
from reportgen.workbook.values.scales import Conventions

Reader = Callable[[str, Sheet, Findings], list[Table]]


def read_titled(
    places: Mapping[str, Place], read: Reader, sheets: Mapping[str, Sheet], findings: Findings, may_repeat: bool = False
) -> list[Table]:
    """A title that format 1 ignored counts only if the content is ours, or if there is nothing else to assess."""
    names, tables, first = sheet_names(sheets), list[Table](), dict[str, str]()
    meant = {title: title if names.find(title) else names.near(title) or "" for title in places}
    newcomers = [title for title in places if meant[title] and names.is_new(meant[title])]
    keys = {
        title: hit[0]
        for title in places
        if title not in newcomers and (hit := names.recognise(title, places[title], findings))
    }
    for title, key in keys.items():
        if first.setdefault(key, title) != title and not may_repeat:
            findings.error("sheet_twice", places[title], other=first[key])
        else:
            tables += _read(read, title, sheets[key], findings)
    has_data = any(sheets[table.sheet].subjects and table.length for table in tables)
    for title in newcomers:
        hit, trial = names.find(meant[title]), Findings()
        assert hit
        sheet, place = sheets[hit[0]], places[title]
        found = _read(read, title, sheet, trial)
        headers = {each.name for table in found for each in table.originals if each.name}
        headers |= {key for table in found for key, cells in table.columns.items() if cells.name not in headers}
        is_taken = first.get(sheet.key) in keys and not may_repeat
        is_telling = headers or trial.problems or not names.find(title)
        is_doubtful = has_data and (_is_a_list(headers, sheet) or any(n.code == "unknown_column" for n in trial.notes))
        may_give_way = is_doubtful or (has_data and findings.reach == "sheets")
        if has_data:
            findings.new_names[place] = title, sheet.key
        if is_taken or (has_data and is_telling and not _is_ours(sheet, found, headers)):
            findings.note("aside_sheet", place, found=title, sheet=sheet.label)
        elif may_give_way and _is_refused(place, found, findings):
            findings.note("aside_refused", place, found=title)
        elif not names.find(title):
            findings.error("misspelt_sheet", place, found=title, suggestion=meant[title])
        elif first.setdefault(sheet.key, title) != title and not may_repeat:
            findings.error("sheet_twice", place, other=first[sheet.key])
        else:
            names.recognise(title, place, findings)
            findings.absorb(trial)
            tables += found
    return tables


def _is_refused(title: Place, tables: Iterable[Table], findings: Findings) -> bool:
    if title.sheet:
        return any((each.file, each.sheet) == (title.file, title.sheet) for each in findings.refused)
    places = (place for table in tables for cells in table.columns.values() for place in (table.place, *cells.places))
    return not findings.refused.isdisjoint(places)


def _is_a_list(headers: Collection[str], sheet: Sheet) -> bool:
    """`Name` and `Value`, or `File` and `Note`, head any list of things."""
    keys = {hit[0] for hit in map(Names(sheet.columns).find, headers) if hit}
    return len(keys - {"id", "name", "note"}) < 2 and not keys.isdisjoint(("name", "note"))


def _read(read: Reader, title: str, sheet: Sheet, findings: Findings) -> list[Table]:
    try:
        return read(title, sheet, findings)
    except InputError as error:
        if not error.problems[0].place or not error.problems[0].place.sheet:  # it concerns the whole file
            raise
        findings.problems += error.problems
        return []


def _is_ours(sheet: Sheet, tables: Iterable[Table], names: Collection[str]) -> bool:
    """Whether a sheet with a newcomer's name is meant as that sheet. `names` are its headers, known or not."""
    known = Names(sheet.columns)
    hits = [hit[0] for name in names if (hit := known.find(name) or known.find(known.near(name) or ""))]
    data = {key for key in hits if not sheet.columns[key].descriptive}
    if "file" in hits and len(hits) * 2 > len(names):
        return True
    required = {key for key, column in sheet.columns.items() if column.required}
    is_named = len(hits) * 2 >= len(names) and (
        len(data) > 1 or (data and required <= data and len(hits) * 2 > len(names))
    )
    columns = [(key, cells) for table in tables for key, cells in table.columns.items() if key in data]
    misfits = [bool(why_unreadable(sheet.columns[key], [cells], Conventions())) for key, cells in columns]
    return bool(is_named) and (len(data) == len(names) > 1 or sum(misfits) * 2 <= len(misfits))
