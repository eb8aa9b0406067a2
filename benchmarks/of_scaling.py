"""Many rows and many subjects, each as one PDF. The data are made up."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measuring import Row
from benchmarks.processes import REPORTGEN, best_costs
from benchmarks.released import released_example


def measure(folder: Path) -> Iterator[Row]:
    def build(workbook: Path) -> list[object]:
        return [*REPORTGEN, "build", workbook, "--out", folder, "--format", "pdf", "--lang", "en"]

    small, large = best_costs(build(_damages(folder, 10_000)), build(_damages(folder, 100_000)), repeats=3)
    ratio = large.seconds / small.seconds
    yield Row(
        "A PDF from 100,000 damage rows",
        "From 10,000",
        "At most 4 times the time",
        f"{ratio:.2f} times ({large} against {small})",
        ratio <= 4,
    )
    (million,) = best_costs(build(_damages(folder, 1_000_000)), repeats=1)
    yield Row("A PDF from a million damage rows", "", "Within 1 GB", str(million), million.megabytes <= 1024)
    few, many = best_costs(build(_subjects(folder, 100)), build(_subjects(folder, 1000)), repeats=3)
    time, memory = many.seconds / few.seconds, many.megabytes / few.megabytes
    measured = f"{time:.2f} and {memory:.2f} times ({many} against {few})"
    yield Row(
        "1,000 subjects, each with a requirement",
        "100",
        "At most 11 times the time and memory",
        measured,
        max(time, memory) <= 11,
    )
    yield from _against_the_example(folder)


def _against_the_example(folder: Path) -> Iterator[Row]:
    def build(workbook: Path, formats: str = "pdf") -> list[object]:
        return [*REPORTGEN, "build", workbook, "--out", folder, "--format", formats, "--lang", "en"]

    released, requirements, components, word, words = best_costs(
        released_example(folder),
        build(_requirements(folder, 1000)),
        build(_components(folder, 5000), "pdf,xlsx"),
        build(_noted(folder, "word", "x" * 32_000)),
        build(_noted(folder, "words", "xxxxxxx " * 4000)),
        repeats=3,
    )
    for work, ours, against, theirs, factor, megabytes in (
        ("1,000 requirements as PDF", requirements, "The example in version 0.1.0", released, 3, 300),
        ("5,000 components as PDF and Excel", components, "The example in version 0.1.0", released, 4, None),
        ("A note of 32,000 characters without a space", word, "The same with spaces", words, 1.25, None),
    ):
        ratio = ours.seconds / theirs.seconds
        target = f"At most {factor} times the time" + (f", within {megabytes} MB" if megabytes else "")
        holds = ratio <= factor and ours.megabytes <= (megabytes or ours.megabytes)
        yield Row(work, against, target, f"{ratio:.2f} times ({ours} against {theirs})", holds)


def _requirements(folder: Path, count: int) -> Path:
    """All on one subject, with limits that give all three verdicts."""
    entries = [
        f'[[requirements]]\nsubject = "a"\nquantity = "failure_probability"\nmax = {limit}\n'
        for limit in np.linspace(0.0002, 0.01, count)
    ]
    workbook = folder / "requirements.toml"
    workbook.write_text('[[tests]]\nid = "a"\ntrials = 2000\nfailures = 4\n' + "".join(entries))
    return workbook


def _components(folder: Path, count: int) -> Path:
    """Fifty boards in series."""
    rates = np.random.default_rng(count).uniform(1e-9, 5e-8, count)
    rows = ["id,parent,failure_rate", "system,,", *(f"board-{board},system," for board in range(50))]
    rows += [f"part-{index},board-{index % 50},{rate:.3g}" for index, rate in enumerate(rates)]
    (folder / "components.csv").write_text("\n".join([*rows, ""]))
    workbook = folder / "components.toml"
    workbook.write_text('[[components]]\nfile = "components.csv"\n')
    return workbook


def _noted(folder: Path, name: str, note: str) -> Path:
    workbook = folder / f"{name}.toml"
    workbook.write_text(f'[[tests]]\ntrials = 2000\nfailures = 4\nnote = "{note}"\n')
    return workbook


def _damages(folder: Path, rows: int) -> Path:
    amounts = 1000 * (1 + np.random.default_rng(rows).pareto(1.6, rows))
    np.savetxt(folder / f"damages-{rows}.csv", amounts, fmt="%.2f", header="amount", comments="")
    workbook = folder / f"damages-{rows}.toml"
    workbook.write_text(f'[[damages]]\nfile = "damages-{rows}.csv"\nthreshold = 1000\n')
    return workbook


def _subjects(folder: Path, count: int) -> Path:
    entries = [
        f'[[tests]]\nid = "lot-{index}"\ntrials = {2000 + index}\nfailures = {failures}\n'
        f'[[requirements]]\nsubject = "lot-{index}"\nquantity = "failure_probability"\nmax = 0.004\n'
        for index, failures in enumerate(np.random.default_rng(count).poisson(3, count))
    ]
    workbook = folder / f"subjects-{count}.toml"
    workbook.write_text("".join(entries))
    return workbook
