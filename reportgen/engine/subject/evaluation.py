"""Try the rules on one subject or group, and record which applied."""

from collections.abc import Iterable, Sequence

import numpy as np
from msgspec.structs import replace

from reportgen.engine.doubts import Doubts, attach
from reportgen.engine.figures import Figure
from reportgen.engine.results import Applied, Caveat, Doubt, Finding, Quantity, Result, Sentence
from reportgen.engine.subject.diagnosis import cause_of
from reportgen.engine.subject.exhibits import draw_chart, fill_table, is_complete, sentence
from reportgen.engine.subject.scope import Scope
from reportgen.engine.subject.shortlist import Shortlist
from reportgen.engine.subject.steps import compute_step
from reportgen.errors import InputError
from reportgen.formula.compute import is_rows
from reportgen.problems import Place, Problem, Text
from reportgen.rulebook.released import released
from reportgen.rulebook.rules import Rule, Step
from reportgen.rulebook.sheets import Check

UNDEFINED = Text("the formula is not defined for these values.", "Die Formel ist für diese Werte nicht definiert.")


class Evaluation:
    """The rules at work on one scope. For a decision it leaves out exhibits, and methods that may not decide."""

    def __init__(
        self, scope: Scope, rules: Sequence[Rule], for_decision: bool = False, shortlist: Shortlist | None = None
    ) -> None:
        self.scope, self.rules, self.for_decision = scope, rules, for_decision
        self._shortlist = shortlist.rules if shortlist else [(rule, rule.steps) for rule in rules]
        scope.lacking, scope.foreseen = (shortlist.lacking, shortlist.foreseen) if shortlist else ((), {})
        self.method: str | None = scope.subject.get("method")
        if for_decision and any(rule.method == self.method and not rule.decisive for rule in rules):
            self.method = None
        self.applied: list[Applied] = []
        self.caveats: list[Caveat] = []
        self.quantities: dict[str, Quantity] = {}
        self._named_choices = (
            {rule.choice for rule in rules if rule.method == self.method} - {None} if self.method else set()
        )
        self._decided: set[str | None] = set()
        self._step: Step | None = None  # being computed, for the error message
        self._valid: list[Figure] = []
        self._givers: dict[str, tuple[Rule, Step]] = {}
        self.notes: list[Problem] = []
        self.has_findings = False
        self.decisions: dict[bool, Evaluation] = {}  # its repetitions with the subject's own α, by one-sidedness

    def check_input(self) -> None:
        """Raises `InputError` where one of the sheet's checks fails."""
        where, self.scope.names = self.scope.grouped_by or "whole", self.scope.sheet.names
        self._check((check for check in self.scope.sheet.checks if where in check.scope), self._valid)

    def run(self, round_: int) -> None:
        self.scope.linked_columns.clear()
        for rule, steps in self._shortlist:
            if rule.round == round_:
                self.scope.names = rule.names
                try:
                    self._try(rule, steps)
                except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
                    where = self.scope.subject.id + (f", steps ({self._step.name})" if self._step else "")
                    details = {"where": where, "cause": cause_of(error, self._step, self.scope)}
                    raise InputError([Problem("rule_failed", Place(rule.file), details)]) from error

    def result(self, doubts: Doubts | None = None) -> Result:
        scope = self.scope
        voided = {key: doubts.findings(quantity) for key, quantity in self.quantities.items()} if doubts else {}
        scope.names = scope.sheet.names
        given = filter(scope.subject.fields.__contains__, scope.sheet.columns)
        inputs = {key: figure for key in given if (figure := scope.held(key))}
        return Result(
            subject=scope.subject,
            group=scope.group,
            grouped_by=scope.grouped_by,
            is_latest="is_latest" in scope.figures and scope.figures["is_latest"].value,
            in_summary=scope.holds(scope.sheet.summary_when),
            inputs=inputs,
            settings=tuple(
                f for key, f in scope.outer.items() if f.cell and key in scope.used and scope.held(key) is f
            ),
            alphas=tuple(scope.figures[key] for key in ("alpha_total", "alpha_1", "alpha_2") if key in scope.used),
            applied=tuple(self.applied),
            quantities=self.quantities,
            caveats=tuple(self.caveats),
            voided={key: findings for key, findings in voided.items() if findings},
        )

    def _try(self, rule: Rule, steps: Sequence[Step]) -> None:
        scope = self.scope
        if rule.choice in self._decided or (rule.scope and (scope.grouped_by or "whole") not in rule.scope):
            return
        if (rule.on_request or rule.choice in self._named_choices) and rule.method != self.method:
            return
        if self.for_decision and not scope.holds(rule.decides_when):
            return
        scope.take_missed()
        guards: list[Figure] = []
        fits = all(scope.presence(name) == "complete" for name in rule.needs) and scope.holds(rule.when, guards)
        guards += scope.take_missed()
        if not fits:
            for name in {f"choice {rule.choice}", *(step.slot for step in rule.steps)} if guards else ():
                scope.passed_over.setdefault(name, []).extend(guards)
            return
        if rule.choice:
            guards += scope.passed_over.get(f"choice {rule.choice}", [])
            self._decided.add(rule.choice)
        scope.used.update(map(scope.slot, rule.needs))
        self._check(rule.checks, guards)
        self._apply(rule, steps, self._valid + guards)

    def _apply(self, rule: Rule, steps: Sequence[Step], guards: list[Figure]) -> None:
        scope, quantities = self.scope, []
        aside = bool(rule.aside) and scope.holds(rule.aside)
        for step in steps:
            if step.slot in scope.figures:
                self._note_shadowing(step, rule)
                continue
            scope.take_missed()
            tested = guards + scope.passed_over.get(step.slot, [])
            self._step = step
            computed = compute_step(step, scope, tested)
            self._step = None
            if computed is None:
                if reasons := tested[len(guards) :] + scope.take_missed():
                    scope.passed_over[step.slot] = list(dict.fromkeys(reasons))
                continue
            quantity, reason = computed
            self._givers[step.slot] = rule, step
            if aside and quantity.value.value is None:
                continue
            quantities.append(quantity)
            if step.quantity and step.label:
                self.quantities.setdefault(step.quantity, quantity)
            if reason:
                self._explain_absence(rule, quantity, reason)
        if rule.steps and not quantities:
            return
        if not self.for_decision:  # its figures take their doubts from those that they repeat
            self._warn(rule, aside)
        if self.for_decision or aside:
            self.applied.append(Applied(rule, Sentence(rule.why), tuple(quantities), aside=aside))
            return
        said = [sentence(Text(s.en, s.de), scope, s.summary) for s in rule.meaning if scope.holds(s.when)]
        tables = tuple(filled for table in rule.tables if (filled := fill_table(table, scope)))
        charts = tuple(drawn for chart in rule.charts if (drawn := draw_chart(chart, scope)))
        meaning = tuple(filter(is_complete, said))
        self.applied.append(Applied(rule, sentence(rule.why, scope), tuple(quantities), meaning, tables, charts))

    def _warn(self, rule: Rule, aside: bool) -> None:
        scope = self.scope
        for premise in rule.rests_on:
            if scope.holds(premise.when):
                attach(Doubt(premise.kind), premise.figures, scope)
        for caution in (caution for caution in rule.warnings if caution.voids or not aside):
            scope.take_missed()
            tested: list[Figure] = []
            finding = None
            if scope.holds(caution.when, tested):
                caveat = Caveat(caution.code, sentence(Text(caution.en, caution.de), scope), next(iter(tested), None))
                self.caveats += [caveat] * (not aside and not caution.quiet)
                if caution.way_out:
                    finding = Finding(caveat, sentence(caution.way_out, scope), scope.subject, scope.group)
                    self.has_findings = True
            conditions = (*tested, *scope.take_missed())
            if caution.voids and (finding or conditions):
                attach(Doubt("finding" if finding else "watch", "", conditions, finding), caution.voids, scope)

    def _note_shadowing(self, step: Step, rule: Rule) -> None:
        """A rule without `uses` shares its names with the shipped rules, which its author may not have meant."""
        giver, given = self._givers.get(step.slot, (rule, step))
        if giver.own != rule.own:
            own, name, ours = (rule, step.name, giver) if rule.own else (giver, given.name, rule)
            if own.uses is None and own.id not in released().order:
                code = "step_shadowed" if rule.own else "step_shadows"
                self.notes.append(Problem(code, Place(own.file), {"name": name, "rule": ours.id}))

    def _explain_absence(self, rule: Rule, absent: Quantity, reason: str) -> None:
        label = absent.step.label or rule.title
        text = rule.reasons.get(reason) or Text(f"{label.en}: {UNDEFINED.en}", f"{label.de}: {UNDEFINED.de}")
        for index, caveat in enumerate(self.caveats):
            if caveat.sentence.text == text:
                self.caveats[index] = replace(caveat, explains=(*caveat.explains, absent.value))
                return
        self.caveats.append(Caveat("no_estimate", sentence(text, self.scope), explains=(absent.value,)))

    def _check(self, checks: Iterable[Check], guards: list[Figure]) -> None:
        problems = []
        used, self.scope.used = self.scope.used, set()  # to be checked is not to be used
        for check in checks:
            outcome = self.scope.test(check.require, guards)
            if outcome is not None and outcome is not True:
                problems += [self._refusal(check, row) for row in np.flatnonzero(np.logical_not(outcome)).tolist()]
        self.scope.used = used
        if problems:
            raise InputError(problems)

    def _refusal(self, check: Check, row: int) -> Problem:
        scope = self.scope
        filled = sentence(Text(check.en, check.de), scope)
        details = {
            key: f.value[min(row, len(f.value) - 1)] if is_rows(f.value) else f.value
            for key, f in filled.figures.items()
        }
        blamed = scope.find(check.column)
        if blamed and blamed.members:
            blamed, row = blamed.members[row], 0
        cell = blamed.cell if blamed else None
        place = (
            cell.subject.fields[cell.column].places[cell.rows[min(row, len(cell.rows) - 1)]]
            if cell
            else scope.subject.place
        )
        return Problem("rule_says", place, {"text": filled.text, "values": details})
