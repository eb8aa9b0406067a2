"""The rulebook: the shipped rule folders, and on top of them the user's."""

from collections.abc import Mapping
from functools import cache, cached_property
from pathlib import Path, PurePosixPath
from typing import Any

from msgspec.structs import replace

from reportgen.errors import InputError
from reportgen.files import sha256_of_all
from reportgen.problems import Place, Problem, Text
from reportgen.rulebook.consistency import Consistency
from reportgen.rulebook.decoding import declared, faulty, toml_data
from reportgen.rulebook.extending import extended
from reportgen.rulebook.families import FAMILY_SUFFIX, with_family
from reportgen.rulebook.jobs import JOB_SUFFIX, Job
from reportgen.rulebook.linking import linked, names_of_sheet, slots_without_uses
from reportgen.rulebook.released import released
from reportgen.rulebook.rules import Rule
from reportgen.rulebook.sheets import Common, Sheet
from reportgen.shipped_data import shipped

SHEET_FILE, REFERENCES_FILE, COMMON_FILE = "sheet.toml", "references.toml", "common.toml"
SHARED = "shared/"  # the one folder that is no sheet: its folders hold rules that name their `sheets`


def read_folder(folder: Path) -> dict[str, bytes]:
    if not folder.is_dir():
        raise InputError([Problem("no_such_folder", Place(str(folder)))])
    paths = [path for pattern in ("*.toml", "*/*.toml", f"{SHARED}*/*.toml") for path in folder.glob(pattern)]
    return dict(sorted((path.relative_to(folder).as_posix(), path.read_bytes()) for path in paths))


class Rulebook:
    """Sheets are read at once and a sheet's rules when it is first used; the user's files are all checked at once.

    A rule of the user's replaces the shipped one with the same folder and name. Sheets and references are added to.
    """

    def __init__(self, own_files: Mapping[str, bytes] | None = None) -> None:
        self.own_files = dict(own_files or {})
        self._shipped = read_folder(shipped("rules"))
        self._taken_over = {_folder(file) for file in self.own_files if self._takes_over_a_sheet(file)}
        replaced = {file.removeprefix(SHARED) for file in self.own_files}
        self.files = {
            file: content
            for file, content in self._shipped.items()
            if file.removeprefix(SHARED) not in replaced and file.partition("/")[0] not in self._taken_over
        } | self.own_files
        self._read: dict[str, Rule] = {}
        self._rules: dict[str, tuple[Rule, ...]] = {}
        self._models: dict[str, dict[str, Text]] = {}
        own_rules = [self._rule(file) for file in self.own_files if _is_rule(file)]
        common = declared(COMMON_FILE, self._extended(COMMON_FILE), Common)
        sheets = [self._sheet(file, common, own_rules) for file in self.files if file.endswith(f"/{SHEET_FILE}")]
        self.sheets = {sheet.key: sheet for sheet in sorted(sheets, key=lambda sheet: (sheet.order, sheet.key))}
        self.notes: list[Problem] = []  # what is amiss in the user's files, but must not keep them from opening
        if self.own_files and (faults := self.faults()):
            raise InputError(faults)

    @staticmethod
    def open(own_folder: Path | None = None) -> "Rulebook":
        return Rulebook(read_folder(own_folder)) if own_folder else _shipped_rulebook()

    @cached_property
    def digest(self) -> str:
        return sha256_of_all(self.files)

    @cached_property
    def references(self) -> dict[str, str]:
        """A rule of the user's may give a citation in place of a key."""
        files = [
            pair for pair in (*self._shipped.items(), *self.own_files.items()) if _name(pair[0]) == REFERENCES_FILE
        ]
        cited = [text for file in filter(_is_rule, self.own_files) for text in self._rule(file).references]
        return {text: text for text in cited if " " in text} | {
            key: text
            for file, content in files
            for key, text in declared(file, toml_data(file, content), dict[str, str]).items()
        }

    @cached_property
    def jobs(self) -> dict[str, Job]:
        files = [file for file in self.files if file.endswith(JOB_SUFFIX)]
        jobs = {file: declared(file, toml_data(file, self.files[file]), Job) for file in files}
        for file, job in jobs.items():
            for key, columns in job.columns.items():
                if key not in self.sheets or not self.sheets[key].columns.keys() >= set(columns):
                    raise InputError([faulty(file, f"columns.{key}", "it must name a sheet and columns of that sheet")])
        ordered = sorted(files, key=lambda file: jobs[file].order)
        return {_name(file).removesuffix(JOB_SUFFIX): jobs[file] for file in ordered}

    def rules(self, sheet: str) -> tuple[Rule, ...]:
        """The rules of a sheet, in the order in which they are tried."""
        if sheet not in self._rules:
            rules = [self._rule(file) for file in self.files if _is_rule(file) and self._may_serve(file, sheet)]
            rules = [rule for rule in rules if sheet in rule.sheets]
            self._rules[sheet] = linked(self.sheets[sheet], rules, self.models, self._old_names)
        return self._rules[sheet]

    def all_rules(self) -> list[Rule]:
        """Each rule once, as it stands on the first of its sheets."""
        first: dict[str, Rule] = {}
        return [
            rule for sheet in self.sheets for rule in self.rules(sheet) if first.setdefault(rule.file, rule) is rule
        ]

    def models(self, family: str) -> dict[str, Text]:
        """With their names, in the order of the family's `models`."""
        if family not in self._models:
            listed = self._families.get(family, {}).get("models", [])
            rules = [self._rule(file) for file in self.files if _is_rule(file) and _names(self.files[file], family)]
            named = {m.key: Text(m.en, m.de) for rule in rules if (m := rule.model) and m.family == family}
            self._models[family] = {key: Text(key, key) for key in listed} | named
        return self._models[family]

    def faults(self) -> list[Problem]:
        """What is wrong between the files: the user's if there are any, else the shipped ones."""
        files = self.own_files or self.files
        strays = [file for file in files if "/" not in file and file not in (COMMON_FILE, REFERENCES_FILE)]
        faults = [faulty(file, "", "a rule belongs in the folder of its sheet") for file in strays]
        rules = [self._rule(file) for file in files if _is_rule(file)]
        first = {_name(file): file for file in self.files if _is_rule(file) and file not in files}
        for rule in rules:
            other = first.setdefault(_name(rule.file), rule.file)
            if other != rule.file and (rule.uses is not None or other in files or rule.id in released().order):
                faults.append(faulty(rule.file, "", f"{other} has the same name"))
            faults += [
                faulty(rule.file, "sheets", f"there is no sheet `{s}`") for s in rule.sheets if s not in self.sheets
            ]
        checks = Consistency(self.sheets, self.rules, self.references)
        for key, sheet in self.sheets.items():
            faults += checks.of_sheet(sheet) if f"{key}/{SHEET_FILE}" in files else []
            if any(key in rule.sheets for rule in rules):
                faults += [f for rule in self.rules(key) if rule.file in files for f in checks.of_rule(rule, sheet)]
        self.notes = checks.notes
        return faults

    @cached_property
    def _families(self) -> dict[str, Mapping[str, Any]]:
        files = [file for file in self.files if file.endswith(FAMILY_SUFFIX)]
        return {_name(file).removesuffix(FAMILY_SUFFIX): toml_data(file, self.files[file]) for file in files}

    def _old_names(self, sheet: str) -> dict[str, str]:
        own = map(self._rule, filter(_is_rule, self.own_files))
        return slots_without_uses(sheet, [rule for rule in own if sheet in rule.sheets])

    def _takes_over_a_sheet(self, file: str) -> bool:
        """A user's whole sheet stays the user's, without our rules, when a later version ships one of that name."""
        is_ours = _name(file) == SHEET_FILE and file in self._shipped and _folder(file) not in released().sheets
        return is_ours and "label" in toml_data(file, self.own_files[file])

    def _may_serve(self, file: str, sheet: str) -> bool:
        """Spares reading the rules of other sheets."""
        if file in self.own_files or sheet in self._taken_over:
            return file in self.own_files
        if not file.startswith(SHARED):
            return _folder(file) == sheet
        families = [name for name, family in self._families.items() if sheet in family.get("sheets", ())]
        return any(_names(self.files[file], name) for name in (sheet, *families))

    def _extended(self, file: str) -> Mapping[str, Any]:
        data = toml_data(file, self.files[file])
        if file in self.own_files and file in self._shipped and _folder(file) not in self._taken_over:
            return extended(toml_data(file, self._shipped[file]), data)
        return data

    def _sheet(self, file: str, common: Common, own_rules: list[Rule]) -> Sheet:
        sheet = declared(file, {**self._extended(file), "key": _folder(file)}, Sheet)
        added = {key: column for r in own_rules if sheet.key in r.sheets for key, column in r.columns.items()}
        sheet = replace(sheet, columns=sheet.columns | added)
        if sheet.subjects:
            naming = {key: common.columns[key] for key in ("id", "name")}
            others = {key: column for key, column in common.columns.items() if key not in sheet.columns}
            sheet = replace(sheet, columns=naming | sheet.columns | others, checks=common.checks + sheet.checks)
        if sheet.uses is None and file not in self.own_files:
            sheet = replace(sheet, uses={})
        return replace(sheet, names=names_of_sheet(sheet, self._old_names))

    def _rule(self, file: str) -> Rule:
        if file not in self._read:
            data = toml_data(file, self.files[file])
            own = file in self.own_files
            is_copy = own and not {file, SHARED + file}.isdisjoint(self._shipped)
            known = {"id": PurePosixPath(file).stem, "file": file, "own": own, "is_copy": is_copy}
            rule = declared(
                file, {**(with_family(file, data, self._families) if "model" in data else data), **known}, Rule
            )
            self._read[file] = rule if rule.sheets else replace(rule, sheets=(_folder(file),))
        return self._read[file]


@cache
def _shipped_rulebook() -> Rulebook:
    return Rulebook()


def _name(file: str) -> str:
    return file.rpartition("/")[2]


def _folder(file: str) -> str:
    return _name(file.rpartition("/")[0])


def _is_rule(file: str) -> bool:
    return (
        "/" in file
        and _name(file) not in (SHEET_FILE, REFERENCES_FILE)
        and not file.endswith((FAMILY_SUFFIX, JOB_SUFFIX))
    )


def _names(content: bytes, word: str) -> bool:
    return f'"{word}"'.encode() in content or f"'{word}'".encode() in content
