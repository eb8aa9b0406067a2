"""The expression tree, and the few ways to reshape one."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import Any

from msgspec import Struct

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


class Node(Struct, frozen=True, cache_hash=True):
    """One operation and its arguments.

    `op` is `number`, `text`, `flag`, `name`, `call` or `field` (each with a `value`), `list`, `if`, `neg` or an
    operator. The arguments of `if` are the condition, the special case and the usual case.
    """

    op: str
    args: tuple["Node", ...] = ()
    value: Any = None


def name(text: str) -> Node:
    return Node("name", value=text)


def number(value: float) -> Node:
    return Node("number", value=float(value))


def walk(tree: Node) -> Iterator[Node]:
    yield tree
    for argument in tree.args:
        yield from walk(argument)


@lru_cache(maxsize=32768)
def names(tree: Node) -> tuple[str, ...]:
    if tree.op == "name":
        return (tree.value,)
    return tuple(dict.fromkeys([found for argument in tree.args for found in names(argument)]))


def with_arguments(tree: Node, change: Callable[[Node], Node]) -> Node:
    return Node(tree.op, tuple(change(argument) for argument in tree.args), tree.value) if tree.args else tree


def substitute(tree: Node, replacements: Mapping[str, Node]) -> Node:
    if tree.op == "name":
        return replacements.get(tree.value, tree)
    return with_arguments(tree, lambda argument: substitute(argument, replacements))
