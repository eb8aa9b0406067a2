"""Everything that programs and users' rules may rely on, one name a line.

`python -m tests.frozen.interface` adds new names to `interface.txt`. Nothing may ever leave that file. It holds the
released step names and view keys, but gains none: rules now name quantities, and a view key is promised by hand.
"""

import inspect
import re
from pathlib import Path

import click
import msgspec

import reportgen
from reportgen.cli import commands
from reportgen.monthly.plan import PLAN_KEYS, REPORT_KEYS, SMTP_KEYS
from reportgen.report.templates import Templates
from reportgen.report.view.report import ReportView
from reportgen.rulebook import Rulebook
from reportgen.rulebook.released import released
from reportgen.rulebook.rules import Rule
from reportgen.rulebook.sheets import Sheet
from reportgen.workbook.names import folded
from tests.docs.generate import public_functions

PROMISED = Path(__file__).with_name("interface.txt")


def keys_of(shape, path):
    """The field names of a record, and of the records within it."""
    if isinstance(shape, type) and issubclass(shape, msgspec.Struct):
        for field in msgspec.structs.fields(shape):
            yield f"{path}.{field.name}"
            yield from keys_of(field.type, f"{path}.{field.name}")
    for inner in getattr(shape, "__args__", ()):
        yield from keys_of(inner, path)


def interface():
    context, rulebook = click.Context(commands), Rulebook.open()
    for name in commands.list_commands(context):
        yield from (
            f"command {name} {flag}" for option in commands.get_command(context, name).params for flag in option.opts
        )
    for name in reportgen.__all__:
        parameters = inspect.signature(item).parameters if inspect.isfunction(item := getattr(reportgen, name)) else ()
        yield from (f"python {name} {parameter}".strip() for parameter in ("", *parameters))
    for table, keys in {"plan": PLAN_KEYS, "plan.reports": REPORT_KEYS, "plan.smtp": SMTP_KEYS}.items():
        yield from (f"key {table}.{key}" for key in keys)
    for path, shape in {"rule": Rule, "sheet": Sheet, "report": ReportView}.items():
        yield from (f"key {key}" for key in keys_of(shape, path))
    yield from (f"template {name}" for name in Templates.open().files if not name.startswith(("wording/", "browser/")))
    yield from (f"function {name}" for name in public_functions())
    for key, sheet in rulebook.sheets.items():
        for name, column in sheet.columns.items():
            written = (name, column.label.en, column.label.de, *column.spellings)
            yield from (
                f"column {key}.{name} {folded(spelling)}" for spelling in written if not _is_common(name, sheet)
            )
        for rule in rulebook.rules(key):
            yield from [f"method {key}.{rule.method}"] * bool(rule.method)
            for step in (step for step in rule.steps if step.quantity and step.label):
                yield f"quantity {key}.{step.quantity}"
                old = (name for name, slot in released().sheet(key).slots.items() if slot == step.slot)
                yield from (f"quantity {key}.{step.quantity} {name}" for name in old)
            yield from (f"warning {key}.{caution.code}" for caution in rule.warnings)


def _is_to_promise(line):
    return not re.match(r"key report\.|key \S+\.(names|slot|is_copy)$|quantity \S+ ", line)


def _is_common(name, sheet):
    """The columns of every sheet are listed once, under the first."""
    first = Rulebook.open().sheets["tests"]
    return sheet is not first and sheet.columns[name] == first.columns.get(name)


if __name__ == "__main__":
    before = PROMISED.read_text("utf-8").splitlines() if PROMISED.exists() else []
    PROMISED.write_text("\n".join(sorted({*before, *filter(_is_to_promise, interface())})) + "\n", "utf-8")
