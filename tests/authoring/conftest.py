import pytest
from click.testing import CliRunner

from reportgen.cli import commands
from reportgen.rulebook import Rulebook
from reportgen.workbook.reading import read_workbook


@pytest.fixture
def new_from(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def written(content, name, *options):
        (tmp_path / "export.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        done = CliRunner().invoke(commands, ["new", name, "--from", "export.csv", *options])
        return done, read_workbook(tmp_path / name, Rulebook.open()) if done.exit_code == 0 else None

    return written
