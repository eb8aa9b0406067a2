"""What a report was made from and with."""

from functools import cache
from importlib import import_module
from typing import Any

from reportgen.engine.results import Results
from reportgen.language.wording import printable
from reportgen.report.templates import Templates
from reportgen.rulebook import Rulebook
from reportgen.version import __version__

NUMERIC_LIBRARIES = ("numpy", "scipy")


@cache
def versions() -> dict[str, str]:
    return {"reportgen": __version__} | {library: import_module(library).__version__ for library in NUMERIC_LIBRARIES}


def installation() -> dict[str, str]:
    """Where all of this is equal, the same input gives the same numbers and words."""
    return versions() | {"rules": Rulebook.open().digest, "templates": Templates.open().digest}


def provenance(results: Results) -> dict[str, Any]:
    return {
        "inputs": [{"name": printable(source.name), "sha256": source.sha256} for source in results.assessment.sources],
        "rules_sha256": results.rulebook.digest,
        "own_rules": list(results.rulebook.own_files),
        "versions": versions(),
        "attached": results.assessment.settings.get("attach") or "values",
    }
