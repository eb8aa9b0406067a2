"""Pure functions that rules call: numbers and columns in, numbers, columns or records out.

Importing this package registers every function in it. No module imports SciPy at the top, and none `scipy.stats` at
all: that would slow down the start of every command. `core.special` has the special functions.
"""

import importlib
import pkgutil

for _module in pkgutil.walk_packages(__path__, f"{__name__}."):
    importlib.import_module(_module.name)
