"""What version 0.2 stores keeps opening: rule files as modules, and the keys that the other formats gained.

The files in `version-0.2` must never be regenerated. The worked examples say why their numbers are right.
"""

import gzip
import json
import shutil
from pathlib import Path

import msgspec
import pytest

from reportgen.audit.history.corrections import changes
from reportgen.audit.history.releases import RELEASES
from reportgen.audit.numbers import changed, figures
from reportgen.monthly.archive import Archive
from reportgen.monthly.catching_up import RECORD, owed_months
from reportgen.monthly.mail import Receipt
from reportgen.rulebook import Rulebook
from tests.audit.tampering import cli
from tests.frozen.test_promises import SIMULATED, built, key_paths

FROZEN = Path(__file__).with_name("version-0.2")


def test_a_workbook_gives_the_same_keys_and_numbers(tmp_path):
    stored = json.loads(gzip.decompress((FROZEN / "results.json.gz").read_bytes()))
    results = json.loads(built(FROZEN / "workbook.xlsx", tmp_path, formats=["json"])[0])
    assert key_paths(stored) - key_paths(results) == set()
    found = changes(stored, results, "0.2.0", replay=lambda: None)
    assert [change for change in found if not (change.correction or SIMULATED.search(str(change.name)))] == []


def test_own_rules_with_a_family_a_finding_and_a_job(tmp_path):
    own = FROZEN / "own"
    (verdict,) = json.loads(built(own / "pins.toml", tmp_path, own / "my-rules", formats=["json"])[0])["requirements"]
    assert verdict["value"] == pytest.approx((5.1 - 5) / 0.02)
    assert (verdict["verdict"], verdict["overruled"][0]["code"]) == ("met", "few_values")
    assert "margin" in Rulebook.open(own / "my-rules").jobs


@pytest.mark.parametrize("name", ["own-rules.pdf", "archive"])
def test_it_verifies(name):
    outcome = cli("verify", FROZEN / name)
    assert outcome.exit_code == 0, outcome.output


def test_a_mail_receipt_with_a_refusal():
    receipt = msgspec.json.decode((FROZEN / "receipt.json").read_bytes(), type=Receipt)
    assert receipt.refused == {"gone@example.org": "550 no such user"}


def test_the_record_of_owed_months(tmp_path):
    shutil.copy(FROZEN / "catch-up.json", tmp_path / RECORD)
    assert owed_months(Archive(tmp_path), {"line": {"2026-11"}}, "2026-12") == {"line": ["2026-10"]}


def test_copies_of_all_its_rule_files_give_its_numbers(tmp_path):
    shutil.unpack_archive(RELEASES["0.2.0"], tmp_path / "rules")
    stored = json.loads(gzip.decompress((FROZEN / "results.json.gz").read_bytes()))
    results = json.loads(built(FROZEN / "workbook.xlsx", tmp_path, tmp_path / "rules", formats=["json"])[0])
    assert [name for name in changed(figures(stored), figures(results)) if not SIMULATED.search(str(name))] == []
