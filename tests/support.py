"""What tests share: running an assessment from text, and finding files."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from reportgen.engine.run import evaluate
from reportgen.errors import InputError
from reportgen.rulebook import Rulebook
from reportgen.workbook.reading import read_content
from reportgen.workbook.sources import Folder

ROOT = Path(__file__).resolve().parent.parent
INPUTS = ROOT / "inputs"
MAIN_EXAMPLE = INPUTS / "dosing-station.toml"
# Published data sets whose licences keep them out of this repository.
OUTSIDE_DATA = Path(os.environ.get("REPORTGEN_TEST_DATA", ROOT / "outside-data"))
needs_outside_data = pytest.mark.skipif(not OUTSIDE_DATA.is_dir(), reason="the published data sets are not here")


def toml(sheet, /, **columns):
    """One entry of a TOML workbook."""
    lines = [f"{key} = {json.dumps(np.asarray(value).tolist(), ensure_ascii=False)}" for key, value in columns.items()]
    return "\n".join([f"[[{sheet}]]", *lines, ""])


def assess(text, period=None, folder=Path(), rulebook=None):
    rulebook = rulebook or Rulebook.open()
    return evaluate(read_content(text.encode(), "test.toml", rulebook, Folder(folder)), rulebook, period)


def result_of(sheet, **columns):
    """The result for one subject as a whole."""
    return assess(toml(sheet, **columns)).results[0]


def triple(result, key):
    """Value, lower and upper bound of a quantity."""
    quantity = result.quantities[key]
    return tuple(figure and figure.value for figure in (quantity.value, quantity.lower, quantity.upper))


def warnings_of(result):
    return {caveat.code for caveat in result.caveats}


def refusal(text, **options):
    """Of a workbook from `reportgen new`, by its comment. An older one may open without the names that are new."""
    with pytest.raises(InputError) as caught:
        assess(f"{text}\n# where  Only rows where", **options)
    return caught.value


def run(*arguments, cwd=None, env=None):
    """The command line, in a process of its own."""
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1", "REPORTGEN_DEBUG": ""} | (env or {})
    command = [sys.executable, "-m", "reportgen", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8", check=False)


def worked_examples():
    rules = Rulebook.open().all_rules()
    return [pytest.param(r, e, id=f"{r.id}-{index}") for r in rules for index, e in enumerate(r.examples, 1)]
