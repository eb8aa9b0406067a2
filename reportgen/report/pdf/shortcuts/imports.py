"""WeasyPrint imports two large parts of fontTools that only variable fonts, or a machine without HarfBuzz, need."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any

SELDOM_NEEDED = ("fontTools.subset", "fontTools.varLib.instancer")


class Deferred(ModuleType):
    """Imports its module when one of that module's functions or classes is called."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return lambda *arguments, **named: getattr(import_module(self.__name__), name)(*arguments, **named)


@contextmanager
def deferring_imports() -> Iterator[None]:
    deferred = {name: Deferred(name) for name in SELDOM_NEEDED if not {name, "weasyprint"} & sys.modules.keys()}
    sys.modules.update(deferred)
    try:
        yield
    finally:
        for name in deferred:
            del sys.modules[name]
