"""No wording may be missing in either language."""

import re

from msgspec import Struct

from reportgen.language.wording import PLACEHOLDER, Wording, shipped_wording
from reportgen.problems import LANGUAGES
from reportgen.rulebook import Rulebook
from tests.support import ROOT

WORDING = shipped_wording()
KEYS = {key.rpartition(".")[0] for key in WORDING}
GLOSSARIES = {key for key in KEYS if key.startswith("terms.")}  # each language has its own phrases
SOURCES = {
    path: path.read_text("utf-8")
    for pattern in ("reportgen/**/*.py", "templates/**/*.j2")
    for path in ROOT.glob(pattern)
}


def pairs_in(part):
    if isinstance(part, Struct):
        if hasattr(part, "en"):
            yield part.en, part.de
        part = [getattr(part, key) for key in part.__struct_fields__]
    for item in part.values() if isinstance(part, dict) else part if isinstance(part, list | tuple) else ():
        yield from pairs_in(item)


def test_every_entry_has_both_languages():
    assert {key for key in KEYS for language in LANGUAGES if not WORDING.get(f"{key}.{language}")} == set()


def test_both_languages_name_the_same_figures():
    rulebook = Rulebook.open()
    pairs = [(WORDING[f"{key}.en"], WORDING[f"{key}.de"]) for key in KEYS - {"locale.date"} - GLOSSARIES]
    pairs += pairs_in([*rulebook.sheets.values(), *rulebook.all_rules()])
    assert [
        en for en, de in pairs if not (en and de) or set(PLACEHOLDER.findall(en)) != set(PLACEHOLDER.findall(de))
    ] == []


def test_every_key_that_the_code_or_a_template_names_exists():
    text = "\n".join(SOURCES.values())
    said = set(re.findall(r"""\b(?:say|wording)\(\s*["'](\w+\.[\w.]*\w)["']\s*[,)]""", text))
    raised = set(
        re.findall(r"""\b(?:Problem|_refusal|Unreadable|findings\.error|findings\.note)\(\s*"(\w+)"\s*[,)]""", text)
    )
    assert len(said) > 50 and len(raised) > 30
    assert (said | {f"problems.{code}" for code in raised - {"rule_says"}}) - KEYS == set()


def test_a_sentence_ends_in_one_full_stop():
    assert Wording("de")("export.unread", found=["Los", "n.i.O."]) == "Nicht gelesen: Los, n.i.O."
    assert Wording("de")("export.unread", found=["n.i.O.", "Los"]) == "Nicht gelesen: n.i.O., Los."
