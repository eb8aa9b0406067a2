"""How one subject's figures are put into words, in one language. Every format speaks through this."""

import math
import re
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from reportgen.engine.figures import Figure, subscripted
from reportgen.engine.results import Finding, Quantity, Result, Results, Sentence
from reportgen.formula.compute import is_rows
from reportgen.language import Wording
from reportgen.language.measures import Measures, Named, Notation
from reportgen.language.numbers import DIGITS, EXACT_DIGITS, Rounding, meaningful_digits
from reportgen.language.terms import in_terms
from reportgen.language.wording import printable
from reportgen.problems import Place, Text
from reportgen.report.view.notations import notations_of
from reportgen.workbook.assessment import HOURS

OUTWARD: dict[str, Rounding] = {"lower": "down", "upper": "up"}
INPUT_DIGITS = EXACT_DIGITS - 3  # a converted unit leaves noise in the last digits
ESTIMATE_DIGITS = 3
SYMBOL_IN_TEXT = re.compile(r"\$([^$\s]{1,24})\$")
PART = re.compile(r"\{(lower|upper)\}")


class Phrasing:
    def __init__(self, wording: Wording, results: Results, result: Result | None = None) -> None:
        self.say, self.results, self.result = wording, results, result
        self._time_unit = results.assessment.settings.get("time_unit") or "h"
        terms = f"terms.{result.subject.get('counts')}" if result else ""
        self._glossary = wording(terms) if terms in wording else ""

    @cached_property
    def measures(self) -> Measures:
        words: dict[str, Text] = {}
        unit, currency = "", self.results.assessment.settings.get("currency") or ""
        if self.result:
            unit = self.result.subject.get("unit") or ""
            for column in self.results.rulebook.sheets[self.result.subject.sheet].columns.values():
                words |= column.choices
                if column.kind == "money":  # there the unit is that of the amounts, and times stay times
                    unit, currency = "", unit or currency
            for applied in self.result.applied:
                words |= applied.rule.words
        reaches = [
            abs(bound.value - quantity.value.value)
            for quantity in (self.result.quantities.values() if self.result else ())
            for bound in (quantity.lower, quantity.upper)
            if bound and bound.kind == "measure"
        ]
        finest = min((reach for reach in reaches if 0 < reach < math.inf), default=0.0)
        notations = self._notations() if self.result else {}
        return Measures(self.say, self._time_unit, currency, unit, words, finest, notations)

    def _notations(self) -> dict[Named, Notation]:
        """They are found once for a subject, however many groups and requirements it has."""
        assert self.result
        subject, known = self.result.subject, vars(self.results).setdefault("notations", {})
        if (key := (subject.sheet, subject.id, self.say)) not in known:
            known[key] = notations_of(subject, self.results, self.say)
        return known[key]

    @cached_property
    def _quantities(self) -> dict[tuple[Text | str | None, float], Quantity]:
        """By the number of a value or bound, so that a copy finds it too; a whole number could be anything's."""
        return {
            (name, figure.value): quantity
            for quantity in reversed(list(self.result.quantities.values()) if self.result else ())
            for figure in (quantity.upper, quantity.lower, quantity.value)
            if figure and isinstance(figure.value, float)
            for name in (figure.label, *[figure.kind] * (figure.value % 1 > 0))
        }

    def quantity_of(self, figure: Figure) -> Quantity | None:
        if not isinstance(figure.value, float):
            return None
        return self._quantities.get((figure.label or figure.kind, figure.value))

    def voided(self, quantity: Quantity | None) -> str:
        """The mark of a quantity that a finding has voided; else empty."""
        findings = self.result.voided.get(quantity.step.quantity or "") if self.result and quantity else None
        codes = {f"verdict.finding.{each.caveat.code}": each.caveat.code for each in findings or ()}
        names = sorted(self.say(key) if key in self.say else code for key, code in codes.items())
        return self.say("verdict.voided", codes=names) if names else ""

    def voided_in(self, sentence: Sentence) -> str:
        return next(filter(None, (self.voided(self.quantity_of(each)) for each in sentence.figures.values())), "")

    def __call__(self, text: Text | None) -> str:
        words = text[self.say.language] if text else ""
        return in_terms(words, self._glossary) if self._glossary else words

    def of(self, finding: Finding) -> "Phrasing":
        """For the subject and group where the finding was raised."""
        there = next((r for r in self.results.of(finding.subject).results if r.group == finding.group), self.result)
        return self if there is self.result else Phrasing(self.say, self.results, there)

    def title(self) -> str:
        """The subject's name, and its group."""
        assert self.result
        subject, sheet = self.result.subject, self.results.rulebook.sheets[self.result.subject.sheet]
        unnamed = {key: other.label for key, other in self.results.rulebook.sheets.items()}
        unnamed |= {link.root: link.root_name for link in sheet.links.values() if link.root and link.root_name}
        name = printable(subject.get("name") or self(unnamed.get(subject.id)) or subject.id)
        return f"{name}, {self.group()}" if self.result.grouped_by else name

    def group(self) -> str:
        assert self.result and self.result.grouped_by
        column = self.results.rulebook.sheets[self.result.subject.sheet].columns[self.result.grouped_by]
        value = self.measures.bare(self.result.group, column.kind)
        return value if column.kind == "month" else f"{self(column.label)} {value}"

    def sentence(self, sentence: Sentence, with_marks: bool = False) -> str:
        """As plain text, or `with_marks` around its symbols."""
        text = self(sentence.text)
        return self.say.fill(text if with_marks else SYMBOL_IN_TEXT.sub(r"\1", text), self.placeholders(sentence))

    def placeholders(self, sentence: Sentence) -> dict[str, str]:
        """A placeholder that ends in `.lower` or `.upper` rounds outward."""
        values = {}
        for name, figure in sentence.figures.items():
            stem = name.removesuffix(".lower").removesuffix(".upper")
            related = [other.value for key, other in sentence.figures.items() if key.startswith(f"{stem}.")]
            values[name] = self.value(figure, OUTWARD.get(name.rpartition(".")[2], "nearest"), related)
        return values

    def value(
        self, figure: Figure, rounding: Rounding = "nearest", beside: Iterable[Any] = (), digits: int | None = None
    ) -> str:
        digits, label = digits or self.digits(figure), figure.label or origin(figure).label
        if is_rows(figure.value):
            items = figure.value[:30].tolist()
            texts = [self.measures.text(item, figure.kind, "nearest", digits, items, label) for item in items]
            return self.say.detail(texts, ", " if figure.value.dtype == object else "; ")
        return self.measures.text(figure.value, figure.kind, figure.rounding or rounding, digits, beside, label)

    def digits(self, figure: Figure) -> int:
        """What the user typed is shown whole, and an estimate no more finely than its interval warrants."""
        if origin(figure).cell:
            return INPUT_DIGITS
        quantity = self.quantity_of(figure)
        if quantity and quantity.lower and quantity.upper and quantity.step.interval != "limits":
            return digits_within(figure.value, quantity.value.value, quantity.lower.value, quantity.upper.value)
        is_estimate = figure.observed and not (quantity and (quantity.step.fact or quantity.lower))
        return ESTIMATE_DIGITS if is_estimate and figure.kind not in ("money", "measure", "time") else DIGITS

    def triple(self, quantity: Quantity) -> tuple[str, str, str]:
        """Value, lower and upper bound, in one unit."""
        if not (quantity.lower and quantity.upper):
            return self.value(quantity.value), "", ""
        beside = (quantity.value.value, quantity.upper.value)
        return (
            self.value(quantity.value, beside=beside),
            self.value(quantity.lower, "down", beside),
            self.value(quantity.upper, "up", beside),
        )

    def interval(self, quantity: Quantity) -> str:
        _, lower, upper = self.triple(quantity)
        is_open = _is_infinite(quantity.lower), _is_infinite(quantity.upper)
        if not lower or all(is_open):
            return ""
        key = "open_below" if is_open[0] else "open_above" if is_open[1] else "from_to"
        return self.say(f"report.{key}", lower=lower, upper=upper)

    def in_words(self, figure: Figure, text: str) -> str:
        """For a manager's pages, where ∞ says nothing."""
        return self.say("report.not_finite") if _is_infinite(figure) else text

    def level(self, quantity: Quantity) -> str:
        return self.percent(1 - (quantity.alpha_lower or 0) - (quantity.alpha_upper or 0))

    def alternative(self, figure: Figure) -> str:
        return self.measures.alternative(figure.value, figure.kind, HOURS[self._time_unit])

    def percent(self, share: float | None) -> str:
        return self.measures.text(share, "share")

    def symbol(self, figure: Figure) -> str:
        """A column's symbol gets the index i."""
        symbol = PART.sub(lambda match: self.say(f"formula.{match[1]}"), figure.symbol)
        is_column = symbol and is_rows(figure.value) and (len(figure.value) > 1 or figure.members)
        return subscripted(symbol, "i") if is_column else symbol

    def address(self, figure: Figure) -> str:
        return self.span(figure.cell.places) if figure.cell else ""

    def span(self, places: list[Place]) -> str:
        """From the first place to the last; the file is named only if it is not the workbook itself."""
        first, last = places[0], places[-1]
        workbook = self.results.assessment.settings.place.file
        start, end = (self.say.place(self._worded(p), with_file=p.file != workbook) for p in (first, last))
        if first == last:
            return start
        if (first.file, first.sheet, bool(first.column)) != (last.file, last.sheet, bool(last.column)):
            return f"{start} … {end}"
        if first.column:
            return f"{start}:{last.column}{last.row}"
        return self.say("locale.lines", first=str(first.row), last=str(last.row))

    def _worded(self, place: Place) -> Place:
        """Rows that a rule's table feeds stand in no cell, and go by that table's title."""
        if place.row or "→" not in place.sheet:
            return place
        rules = self.results.rulebook.all_rules()
        tables = (t for rule in rules for t in rule.tables if t.feeds and place.sheet.endswith(f"→ {t.key}"))
        return next((Place(place.file, self(table.title)) for table in tables), place)


def _is_infinite(figure: Figure | None) -> bool:
    return bool(figure and isinstance(figure.value, float) and math.isinf(figure.value))


def digits_within(shown: float, value: float, lower: float, upper: float) -> int:
    return meaningful_digits(shown, min((gap for gap in (value - lower, upper - value) if gap > 0), default=0.0))


def calculator_digits(figure: Figure) -> int:
    """In a derivation, which a reader may want to repeat."""
    return INPUT_DIGITS if origin(figure).cell else DIGITS


def reading_order(place: Place) -> tuple[int, int, str]:
    return place.row, len(place.column), place.column


def origin(figure: Figure) -> Figure:
    """The figure that this one merely renames, or sums up from a single row."""
    tree = figure.tree
    if tree and tree.op == "call" and tree.value in ("sum", "first", "last") and len(tree.args) == 1:
        operand = figure.operands.get(tree.args[0].value) if tree.args[0].op == "name" else None
        return operand if operand and operand.cell and len(operand.cell.rows) == 1 else figure
    return origin(figure.operands[tree.value]) if tree and tree.op == "name" else figure
