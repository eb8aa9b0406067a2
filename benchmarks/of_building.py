"""The main example, as a whole process."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Row
from benchmarks.processes import PYTHON, REPORTGEN, ROOT, Cost, best_costs
from benchmarks.released import released_example

EXAMPLE = ROOT / "inputs" / "dosing-station.toml"


def measure(folder: Path) -> Iterator[Row]:
    build = [*REPORTGEN, "build", EXAMPLE, "--out", folder, "--format"]
    script = [*PYTHON, ROOT / "benchmarks" / "plain_script.py", EXAMPLE, folder / "plain.pdf"]
    best_costs([*build, "html"], released_example(folder), repeats=1)
    weasyprint = [*PYTHON, "-m", "weasyprint", folder / "dosing-station.en.html", folder / "alone.pdf"]
    pdf, full, plain, untypeset, alone, everything, check, json, scipy = best_costs(
        [*build, "pdf"],
        [*build, "pdf", "--detail", "full"],
        script,
        [*script, "--text-formulas"],
        weasyprint,
        [*build, "pdf,xlsx,json,html", "--lang", "de,en"],
        [*REPORTGEN, "check", EXAMPLE],
        [*build, "json"],
        [*PYTHON, "-c", "import scipy.stats"],
    )
    work = "The main example as one PDF"
    # This target leaves little room, so each side needs enough runs to meet the machine at its quietest.
    yield at_most(work, "Version 0.1.0", 0.6, *best_costs([*build, "pdf"], released_example(folder), repeats=15))
    peers = ("The plain script", plain, 3.5), ("The plain script, formulas not typeset", untypeset, 3)
    for against, peer, factor in peers:
        speed = peer.seconds / full.seconds
        target, holds = f"{factor} times faster, in less memory", speed >= factor and full.megabytes < peer.megabytes
        measured = f"{speed:.2f} times faster ({full} against {peer})"
        yield Row("The same with `--detail full`", against, target, measured, holds)
    yield at_most(work, "WeasyPrint alone on its HTML", 1.3, pdf, alone)
    yield at_most("Both languages, all formats", "One PDF", 1.6, everything, pdf)
    yield at_most("`check`", "`import scipy.stats`", 0.55, check, scipy)
    yield at_most("JSON only", "`import scipy.stats`", 0.55, json, scipy)


def at_most(work: str, against: str, factor: float, ours: Cost, theirs: Cost) -> Row:
    ratio = ours.seconds / theirs.seconds
    measured = f"{ratio:.2f} times ({ours.seconds:.2f} s against {theirs.seconds:.2f} s)"
    return Row(work, against, f"At most {factor} times the time", measured, ratio <= factor)
