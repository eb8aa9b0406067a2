"""A verdict in words: what was required, which bound decided, on what it rests, and what to do next."""

import math

from msgspec import Struct

from reportgen.engine.figures import Figure, ancestry
from reportgen.engine.results import Finding, Limit, Verdict, passes
from reportgen.language.measures import with_unit
from reportgen.language.numbers import EXACT_DIGITS, Rounding, rounded
from reportgen.language.wording import printable
from reportgen.report.view.phrasing import ESTIMATE_DIGITS, INPUT_DIGITS, Phrasing

MOST_FINDINGS = 3


class VerdictView(Struct, frozen=True):
    id: str
    text: str
    note: str
    subject: str
    quantity: str
    outcome: str  # `met`, `not_met` or `not_demonstrated`
    label: str
    limit: str
    value: str
    bound: str  # the one that decided: for `not_met`, that on the good side
    address: str
    reason: str
    remedy: str  # the next step
    rests_on: str  # in words; empty for evidence alone
    qualified: str  # the label with the weakest of these, as in “met by calculation”
    claim: str  # `bound` as a statement, as in “at most 26,800 h”; empty where no bound decided
    confidence: str
    finding: str  # for page one: by how much it fails, or why it is open; what the rules add; what was overruled
    is_voided: bool


def verdict_view(verdict: Verdict, phrasing: Phrasing) -> VerdictView:
    say, deciding, requirement = phrasing.say, verdict.deciding, verdict.requirement
    bounds = [against(verdict, limit, limit.bound, phrasing) for limit in verdict.limits]
    details = {
        "bound": against(verdict, deciding, deciding.bound, phrasing),
        "opposite": against(verdict, deciding, deciding.opposite, phrasing),
        "limit": _limit(verdict, deciding, phrasing),
        "alpha": phrasing.percent(deciding.alpha),
        "bounds": say("report.from_to", lower=bounds[0], upper=bounds[-1]),
        "findings": findings_text(verdict.findings, phrasing),
    }
    case = _case(verdict)
    added = [phrasing.sentence(sentence) for sentence in verdict.explanations]
    if verdict.overruled:
        overruled, justification = findings_text(verdict.overruled, phrasing), requirement.get("justification")
        added.append(say("verdict.reason.overruled", findings=overruled, justification=justification))
    is_direct = verdict.basis in ("plain", "value")
    value = details["bound"] if is_direct else phrasing.value(verdict.quantity.value, beside=_magnitudes(verdict))
    bound, claim, confidence = (
        _claim(verdict, details, phrasing) if case.startswith(("bound", "known")) else ("–", "", "")
    )
    plain = _plain_reason(verdict, case, details | {"claim": claim, "confidence": confidence}, phrasing)
    kinds = [kind for kind in verdict.rests_on if kind != "evidence" and verdict.outcome != "not_demonstrated"]
    label = say(f"verdict.{verdict.outcome}")
    return VerdictView(
        id=printable(requirement.id),
        text=printable(requirement.get("text") or ""),
        note=printable(requirement.get("note") or ""),
        subject=phrasing.title(),
        quantity=phrasing(verdict.quantity.step.label),
        outcome=verdict.outcome,
        label=label,
        limit=limit_text(verdict, phrasing),
        value=phrasing.in_words(verdict.quantity.value, value),
        bound=bound,
        address=phrasing.span([requirement.place_of(limit.side) for limit in verdict.limits]),
        reason=" ".join([say(f"verdict.reason.{case}", **details), *added]),
        remedy=next_step(verdict, phrasing),
        rests_on=", ".join(say(f"verdict.rests_on.{kind}") for kind in kinds),
        qualified=say(f"verdict.qualified.{kinds[0]}", verdict=label) if kinds else label,
        claim=claim,
        confidence=confidence,
        finding=" ".join(filter(None, (plain, *added))),
        is_voided=bool(verdict.findings),
    )


def limit_text(verdict: Verdict, phrasing: Phrasing) -> str:
    limits = {limit.side: _limit(verdict, limit, phrasing) for limit in verdict.limits}
    return phrasing.say("verdict.limit." + ("both" if len(limits) == 2 else verdict.limits[0].side), **limits)


def findings_text(findings: tuple[Finding, ...], phrasing: Phrasing) -> str:
    """A finding on another subject or group names it. Of several with one code there, the first speaks for all."""
    texts, distinct = [], {(f.caveat.code, id(f.subject), f.group): f for f in reversed(findings)}
    for finding in list(reversed(distinct.values()))[:MOST_FINDINGS]:
        its = phrasing.of(finding)
        text = its.say("verdict.reason.finding", text=its.sentence(finding.caveat.sentence), code=finding.caveat.code)
        texts.append(text if its.result is phrasing.result else f"{its.title()}: {text}")
    return " ".join(texts + ["…"] * (len(distinct) > MOST_FINDINGS))


def against(verdict: Verdict, limit: Limit, figure: Figure, phrasing: Phrasing) -> str:
    """The figure with as many digits as it takes to see on which side of the limit it lies."""
    decided, beside = verdict.quantity, _magnitudes(verdict)
    rounding: Rounding = "down" if figure is decided.lower else "up" if figure is decided.upper else "nearest"
    digits = ESTIMATE_DIGITS if figure.part else phrasing.digits(figure)
    if isinstance(figure.value, float) and math.isfinite(figure.value):
        factor = phrasing.measures.notation(figure.kind, beside, decided.step.label).factor
        value, mark = figure.value * factor, limit.limit.value * factor

        def shows_side(digits: int) -> bool:
            printed = float(rounded(value, digits, rounding))
            return (printed > mark, printed < mark) == (value > mark, value < mark)

        digits = next(filter(shows_side, range(digits, EXACT_DIGITS)), EXACT_DIGITS)
    return phrasing.measures.text(figure.value, figure.kind, rounding, digits, beside, decided.step.label)


def _case(verdict: Verdict) -> str:
    """The key of its wording."""
    if verdict.findings and verdict.basis != "no_estimate":
        return "voided"
    if verdict.basis in ("plain", "value"):
        return f"{verdict.basis}.{verdict.outcome}"
    if verdict.is_known and verdict.outcome == "not_met":
        return "known"
    if verdict.basis == "bound" and verdict.outcome == "not_demonstrated" and math.isinf(verdict.deciding.bound.value):
        return f"bound.none.{verdict.deciding.side}"
    side = "both" if len(verdict.limits) == 2 and verdict.outcome == "met" else verdict.deciding.side
    return f"bound.{verdict.outcome}.{side}" if verdict.basis == "bound" else verdict.basis


def _claim(verdict: Verdict, details: dict[str, str], phrasing: Phrasing) -> tuple[str, str, str]:
    """The deciding bound, the same as a statement, and its confidence."""
    decided, deciding = verdict.quantity, verdict.deciding
    if len(verdict.limits) == 2 and verdict.outcome == "met":
        return details["bounds"], details["bounds"], phrasing.level(decided)
    is_refuted = verdict.outcome == "not_met" and not verdict.is_known
    bound = details["opposite" if is_refuted else "bound"]
    is_lower = (deciding.side == "min") != is_refuted
    claim = phrasing.say("verdict.at_least" if is_lower else "verdict.at_most", bound=bound)
    if math.isinf((deciding.opposite if is_refuted else deciding.bound).value):
        return bound, phrasing.say("verdict.unbounded"), ""
    return bound, claim, phrasing.percent(1 - ((decided.alpha_lower if is_lower else decided.alpha_upper) or 0))


def _why_absent(verdict: Verdict, phrasing: Phrasing) -> str:
    """Not the reason of another figure that is absent too."""
    reported = verdict.result.quantities.get(verdict.quantity.step.quantity or "", verdict.quantity)
    sources = set(ancestry([reported.value]))
    reasons = (caveat for caveat in verdict.result.caveats if caveat.code == "no_estimate")
    fitting = (caveat for caveat in reasons if not caveat.explains or not sources.isdisjoint(caveat.explains))
    return next((phrasing.sentence(caveat.sentence) for caveat in fitting), "")


def _plain_reason(verdict: Verdict, case: str, details: dict[str, str], phrasing: Phrasing) -> str:
    say, value, deciding = phrasing.say, verdict.quantity.value, verdict.deciding
    if verdict.outcome == "met":
        return ""
    if case == "no_estimate":
        return f"{say('verdict.reason.no_estimate')} {details['findings'] or _why_absent(verdict, phrasing)}".strip()
    if case in ("voided", "no_bounds", "known"):
        return say(f"verdict.reason.{case}", **details)
    if passes(deciding, value.value) and math.isinf(deciding.bound.value):
        return say("verdict.plain.unbounded")
    if passes(deciding, value.value) or not math.isfinite(value.value):
        why_open = "verdict.plain.open" if math.isfinite(value.value) else "verdict.plain.not_finite"
        return say(why_open if verdict.outcome != "not_met" else f"verdict.reason.{case}", **details)
    key = "misses" if verdict.basis != "bound" else "refuted" if verdict.outcome == "not_met" else "open_beyond"
    return say(f"verdict.plain.{key}", gap=_gap(verdict, phrasing), **details)


def _gap(verdict: Verdict, phrasing: Phrasing) -> str:
    """From the value to the limit, to the same decimal place as the value."""
    value, beside = verdict.quantity.value, _magnitudes(verdict)
    notation = phrasing.measures.notation(value.kind, beside, value.label)
    gap = abs(value.value - verdict.deciding.limit.value)
    lost = math.floor(math.log10(abs(value.value) or gap)) - math.floor(math.log10(gap))
    digits = min(ESTIMATE_DIGITS, max(2, phrasing.digits(value) - lost))
    number = phrasing.measures.bare(gap, "count" if value.kind == "count" else "number", "nearest", digits, notation)
    if notation.unit == "%":
        return phrasing.say("verdict.plain.points", number=number)
    return with_unit(number, value.kind, notation)


def next_step(verdict: Verdict, phrasing: Phrasing) -> str:
    if verdict.remedy:
        return phrasing.sentence(verdict.remedy)
    if verdict.outcome == "met":
        return ""
    if ways_out := [phrasing.of(each).sentence(each.way_out) for each in verdict.findings[:MOST_FINDINGS]]:
        return " ".join(dict.fromkeys(ways_out))
    result, deciding = verdict.result, verdict.deciding
    columns = phrasing.results.rulebook.sheets[result.subject.sheet].columns
    is_month = bool(result.grouped_by) and columns[result.grouped_by or ""].kind == "month"
    if verdict.outcome == "not_met":
        key = "design" if "evidence" not in verdict.rests_on else "month_not_met" if is_month else "not_met"
    elif verdict.basis != "bound":
        key = verdict.basis
    else:
        key = "month" if is_month else "more_data" if passes(deciding, verdict.quantity.value.value) else "improve"
    return phrasing.say(f"verdict.next.{key}")


def _magnitudes(verdict: Verdict) -> list[float]:
    return [value for limit in verdict.limits for value in (limit.limit.value, limit.bound.value)]


def _limit(verdict: Verdict, limit: Limit, phrasing: Phrasing) -> str:
    value = verdict.quantity.value
    return phrasing.measures.text(
        limit.limit.value, value.kind, digits=INPUT_DIGITS, beside=_magnitudes(verdict), label=value.label
    )
