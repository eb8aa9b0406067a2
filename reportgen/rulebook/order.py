"""The order in which a sheet's rules are tried: each after those whose results it uses."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from reportgen.errors import InputError
from reportgen.rulebook.decoding import faulty
from reportgen.rulebook.names import mentions, slots_of
from reportgen.rulebook.released import released
from reportgen.rulebook.rules import Rule

Earlier = Mapping[str, set[str]]  # by a rule's file, the files that it waits for


def in_order(rules: Sequence[Rule]) -> list[Rule]:
    """Where `uses` and `after` leave a choice: shipped rules first, then those with a headline, then by name."""
    ordered: list[Rule] = []
    for round_ in (1, 2):
        waiting = sorted((rule for rule in rules if rule.round == round_), key=_preference)
        earlier, done = waits_for(waiting), set[str]()
        while waiting:
            ready = next((rule for rule in waiting if earlier[rule.file] <= done), None) or _despite_a_circle(waiting)
            waiting = [rule for rule in waiting if rule is not ready]
            done.add(ready.file)
            ordered.append(ready)
    return ordered


def waits_for(rules: Sequence[Rule]) -> Earlier:
    givers: dict[str, list[Rule]] = {}
    for rule in rules:
        for slot in {step.slot for step in rule.steps}:
            givers.setdefault(slot, []).append(rule)
    earlier = {rule.file: {other.file for other in rules if other.id in rule.after} for rule in rules}
    for rule in rules:
        if rule.uses is None:
            for other in rules:
                if (number := _number(other)) and number != (own := (rule.order, rule.id)):
                    later, first = (rule, other) if number < own else (other, rule)
                    earlier[later.file].add(first.file)
        elif rule.uses:
            earlier[rule.file] |= {other.file for slot in _used(rule) for other in givers.get(slot, ())}
    for rule in (rule for rule in rules if rule.own):
        rivals = [other for step in rule.steps for other in givers[step.slot]]
        for other in (*rivals, *(other for other in rules if rule.choice and other.choice == rule.choice)):
            if rule.uses is None:
                goes_first = not _number(other) and any(step.slot not in _released_slots(rule) for step in rule.steps)
            else:
                goes_first = other.id not in rule.after and rule.id not in released().order
                goes_first &= not (rule.is_copy and other.file in _all_before(rule.file, earlier))
            if goes_first and not other.own:
                earlier[other.file].add(rule.file)
    return {file: others - {file} for file, others in earlier.items()}


def _all_before(file: str, earlier: Earlier) -> set[str]:
    found, new = set[str](), {file}
    while new := {other for each in new for other in earlier[each]} - found:
        found |= new
    return found


def _used(rule: Rule) -> set[str]:
    """What a rule reads through a link, or beside a verdict, is there whatever the order."""
    heads = {name.partition(".")[0] for _, name in mentions(replace(rule, remedies=(), explanations=()))}
    return {slot for name in heads.intersection(rule.uses or ()) for slot in slots_of(rule.names[name])}


def _released_slots(rule: Rule) -> set[str]:
    return {slot for sheet in rule.sheets for slot in released().sheet(sheet).slots.values()}


def _number(rule: Rule) -> tuple[int, str] | None:
    number = rule.order if rule.uses is None else released().order.get(rule.id)
    return None if number is None else (number, rule.id)


def _preference(rule: Rule) -> tuple[bool, bool, str]:
    return rule.own, not any(step.headline for step in rule.steps), rule.id


def _despite_a_circle(waiting: Sequence[Rule]) -> Rule:
    """A released order may contradict what newer rules need; it then wins."""
    if any(rule.uses is None for rule in waiting):
        return min((rule for rule in waiting if _number(rule)), key=lambda rule: _number(rule) or ())
    earlier, path = waits_for(waiting), [waiting[-1].file]
    while path.count(path[-1]) < 2:
        path.append(min(earlier[path[-1]]))
    circle = path[path.index(path[-1]) :]
    blamed = next((rule.file for rule in waiting if rule.own and rule.file in circle), circle[0])
    raise InputError([faulty(blamed, "uses", f"these rules wait for each other: {' → '.join(circle)}")])
