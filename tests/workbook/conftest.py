import pytest

from tests.workbook.support import read


@pytest.fixture
def pull(tmp_path):
    """Writes the files, and reads a workbook of one entry that names them."""

    def pulled(sheet, lines, *contents, suffix="csv", reader=read):
        for old in tmp_path.iterdir():
            old.unlink()
        for number, content in enumerate(contents):
            (tmp_path / f"e{number}.{suffix}").write_bytes(content.encode() if isinstance(content, str) else content)
        return reader(f'[[{sheet}]]\nfile = "e*.{suffix}"\n{lines}', folder=tmp_path)

    return pulled
