import re

from reportgen.report.html import html_report
from reportgen.report.templates import Templates
from tests.support import assess, toml


def test_alike_subjects_share_a_derivation_and_the_worst_come_first():
    ids = [f"lot-{index}" for index in range(200)]
    lots = toml("tests", id=ids, trials=1000, failures=[0] * 198 + [40, 50])
    asked = "".join(toml("requirements", id=f"R-{i}", subject=i, quantity="failure_probability", max=0.01) for i in ids)
    page = html_report(assess(lots + asked), Templates.open(), "en", for_pdf=True)
    assert page.count("Exact binomial bounds") == 1
    listing = page.partition('class="listing')[2].partition("</section>")[0]
    assert len(re.findall("<td>lot-", listing)) == 120
    assert re.search(r'id="section-1">.*?lot-199</h2>', page)
    assert re.search(r'(R-lot-\d+): <span class="verdict (\w+)">', listing).groups() == ("R-lot-198", "not_met")
    assert "79 more" in listing


def test_a_listed_subject_keeps_its_warning():
    samples = "".join(toml("damages", id=f"d{i}", amount=[2, 3, 4 + i], threshold=1, method="pareto") for i in range(8))
    page = html_report(assess(samples), Templates.open(), "en", for_pdf=True)
    assert page.partition('class="listing')[2].count("Fewer than ten amounts") == 7
