"""`scipy.special`, without the sixth of a whole `check` that its import spends on docstrings and other kinds of array.

Its compiled functions are taken from the module that holds them. Any other name, and all of them if SciPy moves that
module, come from the package as usual.
"""

import sys
from contextlib import suppress
from importlib import import_module, util
from types import ModuleType
from typing import Any

PACKAGE = "scipy.special"


def _compiled() -> ModuleType | None:
    if PACKAGE not in sys.modules and (spec := util.find_spec(PACKAGE)):
        sys.modules[PACKAGE] = util.module_from_spec(spec)  # enough to find its modules by
        try:
            with suppress(ImportError):
                return import_module(f"{PACKAGE}._ufuncs")
        finally:
            del sys.modules[PACKAGE]
    return None


_COMPILED = _compiled()


def __getattr__(name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(name)
    found = globals()[name] = getattr(_COMPILED, name, None) or getattr(import_module(PACKAGE), name)
    return found
