"""The short way to SciPy's special functions. Each test starts a process, since this one has imported them all."""

import re
import subprocess
import sys

from tests.support import MAIN_EXAMPLE, ROOT


def printed(code):
    return subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True).stdout


def test_each_function_is_the_one_that_scipy_publishes():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "reportgen" / "estimators").rglob("*.py"))
    used = sorted(set(re.findall(r"\bspecial\.(\w+)\(", source)))
    code = f"""
from reportgen.estimators.core import special
ours = {{name: getattr(special, name) for name in {used}}}
import scipy.special, scipy.stats
print(*(name for name, function in ours.items() if function is getattr(scipy.special, name)), scipy.stats.norm.cdf(0))
"""
    assert "betaincinv" in used
    assert printed(code).split() == [*used, "0.5"]


def test_the_main_example_imports_no_package_of_scipy():
    code = f"import reportgen, sys; reportgen.evaluate(reportgen.load({str(MAIN_EXAMPLE)!r})); print(*sys.modules)"
    assert {"scipy.special", "scipy.optimize", "scipy.stats"}.isdisjoint(printed(code).split())
