"""Where a user's files change what a verdict is or how it reads. A reader must be told."""

from operator import attrgetter

from reportgen.engine.results import WEAKEST_FIRST, WORST_FIRST, Results
from reportgen.language import Wording
from reportgen.rulebook import Rulebook
from reportgen.rulebook.families import FAMILY_SUFFIX
from reportgen.rulebook.loading import COMMON_FILE, SHARED, SHEET_FILE
from reportgen.rulebook.sheets import Sheet
from reportgen.workbook.assessment import GUESSED, REQUIREMENTS_SHEET, SETTINGS_SHEET, UNREAD


def replaced_rules(results: Results) -> list[str]:
    """The user's files that stand in for a shipped rule, change a shipped sheet, or give a shipped rule's quantity."""
    own = results.rulebook.own_files
    if not own:
        return []
    shipped = Rulebook.open()
    sheets = {result.subject.sheet for result in results.results} & set(shipped.sheets)
    rules = [rule for sheet in sheets for rule in shipped.rules(sheet)]
    families = {f"/{rule.model.family}{FAMILY_SUFFIX}" for rule in rules if rule.model}
    in_use = {rule.file for rule in rules} | {file for file in shipped.files if file.endswith(tuple(families))}
    ours = {file.removeprefix(SHARED): shipped.files[file] for file in in_use}
    changed = {file for file, content in own.items() if ours.get(file.removeprefix(SHARED), content) != content}
    for sheet in (*sheets, SETTINGS_SHEET, REQUIREMENTS_SHEET):
        if _is_altered(shipped.sheets[sheet], results.rulebook.sheets[sheet]):
            changed |= {f"{sheet}/{SHEET_FILE}"} & own.keys() or {COMMON_FILE} & own.keys()
    keys = {(sheet, step.key) for rule in rules for sheet in rule.sheets for step in rule.steps if step.key}
    for result in results.results:
        for applied in result.applied:
            is_new = applied.rule.own and applied.rule.file.removeprefix(SHARED) not in ours
            if is_new and any((result.subject.sheet, q.step.key) in keys for q in applied.quantities):
                changed.add(applied.rule.file)
    return sorted(changed)


def _is_altered(shipped: Sheet, used: Sheet) -> bool:
    """In what decides a verdict or sums it up. Further columns and spellings alter nothing."""
    deciding = attrgetter("default", "observed", "assumed", "kind", "level")
    return used.conclusions != shipped.conclusions or any(
        key not in used.columns or deciding(used.columns[key]) != deciding(column)
        for key, column in shipped.columns.items()
    )


def renamed_verdicts(say: Wording) -> list[tuple[str, str]]:
    """Our word and the user's, for each verdict that their wording names otherwise."""
    ours = Wording(say.language)
    pairs = [(ours(f"verdict.{outcome}"), say(f"verdict.{outcome}")) for outcome in WORST_FIRST]
    return [(word, own) for word, own in pairs if word != own]


def notices(results: Results, say: Wording) -> list[str]:
    """In the shipped wording, which the user's cannot silence."""
    ours, files = Wording(say.language), replaced_rules(results)
    texts = [ours("report.replaced_rules", files=files)] * bool(files)
    unread = [note.details["found"] for note in results.assessment.notes if note.code in UNREAD]
    texts += [ours("without.notice", found=unread)] * bool(unread)
    texts += [ours("without.guessed")] * any(note.code in GUESSED for note in results.assessment.notes)
    texts += [ours("report.renamed_verdict", word=word, own=own) for word, own in renamed_verdicts(say)]
    counting = ["summary.only", "summary.all_met", "summary.counts", *(f"summary.count.{o}" for o in WORST_FIRST)]
    counting += [f"verdict.qualified.{kind}" for kind in WEAKEST_FIRST]
    return texts + [ours("report.reworded_verdicts")] * any(say(key) != ours(key) for key in counting)
