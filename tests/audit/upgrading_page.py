"""`python -m tests.audit.upgrading_page` writes the list of corrections into the docs."""

from reportgen.audit.history.corrections import corrections
from tests.support import ROOT

PAGE, MARK = ROOT / "docs" / "upgrading.md", "<!-- corrections -->"
PARTS = {
    "verdict": "Verdicts",
    "rests_on": "Grounds",
    "lower upper": "Bounds",
    "value lower upper": "Figures",
}
INPUT = {"reading": "Values read", "checks": "Input"}


def listed(words):
    return ", ".join(f"`{word}`" for word in words.split())


def row(each):
    what = INPUT.get(each.lies_in) or PARTS.get(each.parts, "Figures")
    what += f" of {listed(each.quantities)}" * (each.quantities != "*")
    return f"| {each.version} | {'any' if each.sheets == '*' else listed(each.sheets)} | {what} | {each.why.en} |"


def page():
    before, _, after = PAGE.read_text("utf-8").split(MARK)
    table = ["| Since | Sheets | Changes | Why |", "|---|---|---|---|", *map(row, corrections())]
    return "\n".join([before + MARK, *table, MARK + after])


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
