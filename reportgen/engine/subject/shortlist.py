"""Strike out once, for all subjects with the same columns and links, the rules and steps that can never apply."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reportgen.engine.subject.scope import Scope
from reportgen.formula.presence import settle
from reportgen.formula.tree import Node
from reportgen.rulebook.expression import Expression
from reportgen.rulebook.names import BUILT_IN, shared_slot
from reportgen.rulebook.rules import Rule, Step
from reportgen.rulebook.sheets import Sheet

NEVER = Node("flag", value=False)


class Shortlist(NamedTuple):
    rules: list[tuple[Rule, Sequence[Step]]]  # still to be tried as usual
    lacking: frozenset[str]
    foreseen: dict[tuple[int, Node], Node | None]


class Shortlists:
    """For the scopes of one assessment."""

    def __init__(self) -> None:
        self._known: dict[tuple[str, ...], Shortlist] = {}

    def of(self, scope: Scope, rules: Sequence[Rule]) -> Shortlist:
        shape = (scope.sheet.key, *scope.subject.fields, *scope.single_links, *scope.row_links)
        if shape not in self._known:
            defaults = [key for key, column in scope.sheet.columns.items() if column.default is not None]
            names = {*BUILT_IN, *scope.outer, *defaults, *shape[1:]}
            possible = [(rule, steps) for rule in rules if (steps := _possible_steps(rule, names)) is not None]
            declared = {*scope.sheet.columns, *(step.slot for rule in rules for step in rule.steps)}
            trees: list[tuple[Node, Rule | Sheet]] = [(check.require.tree, scope.sheet) for check in scope.sheet.checks]
            trees += [(tree, rule) for rule, steps in possible for tree in _frequent_trees(rule, steps)]
            foreseen = {(id(rule.names), tree): _shortened(tree, rule, names) for tree, rule in trees}
            self._known[shape] = Shortlist(possible, frozenset(declared - names), foreseen)
        return self._known[shape]


def _possible_steps(rule: Rule, names: set[str]) -> Sequence[Step] | None:
    """Adds their names to `names`. None if the rule needs what is not there."""

    def may_hold(condition: Expression | None) -> bool:
        return not condition or _shortened(condition.tree, rule, names) not in (None, NEVER)

    if not all(_may_have(name, rule, names) for name in rule.needs) or not may_hold(rule.when):
        return None
    steps = []
    for step in rule.steps:
        if may_hold(step.when) and _shortened(step.value.tree, rule, names):
            steps.append(step)
            names.update((step.slot, shared_slot(step.key or "")))
    return steps


def _may_have(name: str, rule: Rule | Sheet, names: set[str]) -> bool:
    return not isinstance(slot := rule.names[name], str) or slot.partition(".")[0] in names


def _shortened(tree: Node, rule: Rule | Sheet, names: set[str]) -> Node | None:
    """The tree as it is for certain without what is lacking; None if it needs that."""

    def may_bind(tree: Node) -> bool:
        if tree.op == "name":
            return _may_have(tree.value, rule, names)
        # These can drop a part, and its names with it.
        return tree.op in ("given", "otherwise", "if", "and", "or") or all(map(may_bind, tree.args))

    tree = settle(tree, lambda name: "open" if _may_have(name, rule, names) else "absent")
    return tree if may_bind(tree) else None


def _frequent_trees(rule: Rule, steps: Sequence[Step]) -> Iterator[Node]:
    """Not those of tables and charts, whose `let` can give a lacking name a value."""
    expressions = [rule.when, *(check.require for check in rule.checks), *(caution.when for caution in rule.warnings)]
    expressions += [expression for step in steps for expression in (step.when, step.value)]
    return (expression.tree for expression in expressions if expression)
