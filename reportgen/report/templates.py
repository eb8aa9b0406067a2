"""The templates: the shipped ones, and in their place any of the user's."""

import tomllib
import traceback
from collections.abc import Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reportgen.errors import InputError
from reportgen.files import sha256_of_all
from reportgen.language import Wording
from reportgen.problems import Place, Problem
from reportgen.report.own_templates import ASSETS, is_wording, unused_files, unused_wording, with_assets
from reportgen.shipped_data import shipped

if TYPE_CHECKING:
    from jinja2 import Environment

SUFFIXES = (".j2", ".css", ".toml", *ASSETS)


def read_folder(folder: Path) -> dict[str, bytes]:
    """Hidden files are passed over, and a link that leads out of the folder is refused."""
    if not folder.is_dir():
        raise InputError([Problem("no_such_folder", Place(str(folder)))])
    found = {p.relative_to(folder).as_posix(): p for p in folder.rglob("*") if p.suffix.lower() in SUFFIXES}
    paths = {name: path for name, path in sorted(found.items()) if "/." not in f"/{name}" and path.is_file()}
    # An installer may link the shipped files from a cache of its own.
    if folder != shipped("templates"):
        outside = [name for name, path in paths.items() if not path.resolve().is_relative_to(folder.resolve())]
        if outside:
            raise InputError(Problem("template_outside", Place(name)) for name in outside)
    return {name: path.read_bytes() for name, path in paths.items()}


class Templates:
    def __init__(self, own_files: Mapping[str, bytes] | None = None) -> None:
        self.own_files = dict(own_files or {})
        self._wordings: dict[str, Wording] = {}

    @staticmethod
    def open(own_folder: Path | None = None) -> "Templates":
        """Refuses a file or an entry of the user's that would have no effect: its name is misspelt."""
        if not own_folder:
            return _shipped_templates()
        templates = Templates(read_folder(own_folder))
        own, usual = templates.own_files, _shipped_templates().files
        problems = list(unused_files(own, usual))
        for name in filter(is_wording, own):
            problems += unused_wording(name, templates.table(name), own)
        if problems:
            raise InputError(problems)
        return templates

    @cached_property
    def files(self) -> dict[str, bytes]:
        return read_folder(shipped("templates")) | self.own_files

    @cached_property
    def digest(self) -> str:
        return sha256_of_all(self.files)

    def table(self, name: str) -> dict[str, Any]:
        try:
            return tomllib.loads(self.files[name].decode("utf-8-sig"))
        except (tomllib.TOMLDecodeError, UnicodeDecodeError, RecursionError) as error:
            raise InputError([Problem("faulty_template", Place(name), {"cause": str(error)})]) from None

    def wording(self, language: str) -> Wording:
        if language not in self._wordings:
            self._wordings[language] = Wording(language, map(self.table, filter(is_wording, self.own_files)))
        return self._wordings[language]

    def render(self, name: str, language: str, **context: Any) -> str:
        """Templates get `say(key, …)` for the wording, `language`, and the names of the `own_templates`."""
        from reportgen.report.sandbox import bounded

        wording = self.wording(language)

        def say(key: str, /, **details: Any) -> str:
            return wording(key, **details)

        context |= {"say": say, "language": language, "own_templates": list(self.own_files)}
        if not self.own_files:
            return self.environment.get_template(name).render(context)
        try:
            return bounded(self.environment.get_template(name).generate(context), self.own_files)
        except Exception as error:
            frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename in self.files]
            place = Place(frames[-1].filename, row=frames[-1].lineno or 0) if frames else Place(name)
            cause = f"{type(error).__name__}: {str(error).rstrip('.')}"
            raise InputError([Problem("faulty_template", place, {"cause": cause})]) from None

    @cached_property
    def environment(self) -> "Environment":
        from reportgen.report.sandbox import Sandbox

        return Sandbox(self._source)

    def _source(self, name: str) -> tuple[str, str, None] | None:
        if name not in self.files:
            return None
        try:
            text = self.files[name].decode("utf-8-sig")
        except UnicodeDecodeError:
            raise ValueError(f"{name} is not saved as UTF-8") from None
        return with_assets(text, name, self.own_files) if name in self.own_files else text, name, None


@cache
def _shipped_templates() -> Templates:
    return Templates()
