"""PDFs that other processes set."""

import multiprocessing
import subprocess
import sys

import pytest

from reportgen.errors import InputError
from reportgen.report.documents import document, documents, in_detail
from reportgen.report.pdf import workers
from reportgen.report.pdf.precompiled import compile_into, take_from
from reportgen.report.templates import Templates
from tests.support import assess, toml


def test_a_refused_page_spoils_no_later_one_and_the_bytes_are_those_of_one_process(monkeypatch):
    monkeypatch.setattr(workers, "multiprocessing", multiprocessing.get_context("spawn"))  # as on Windows
    results = in_detail(assess(toml("tests", trials=10, failures=1)), "summary")
    holed = Templates({"report/title.html.j2": b'<img src="absent.png">'})
    with workers.Workers(1) as pool:
        with pytest.raises(InputError, match=r"absent\.png"):
            documents(results, holed, ["en"], ["pdf"], pool)
        made, _ = documents(results, Templates.open(), ["de", "en"], ["pdf"], pool)
    assert made["test.de.pdf"] == document(results, Templates.open(), "de", "pdf") != made["test.en.pdf"]


def test_a_worker_starts_before_numpy_is_loaded_and_never_needs_it():
    code = "import sys, reportgen.cli.build, reportgen.report.pdf.typesetting, reportgen.report.pdf.precompiled"
    code += "; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_what_a_worker_compiled_serves_only_the_same_template(tmp_path, monkeypatch):
    results, own = assess(toml("tests", trials=10, failures=1)), {"report/title.html.j2": b"My own title"}
    expected, templates, compiled = document(results, Templates(own), "en", "html"), Templates(own), []
    compile_into(str(tmp_path))
    take_from(str(tmp_path), templates)
    usual = templates.environment.compile
    monkeypatch.setattr(templates.environment, "compile", lambda *given: compiled.append(given[1]) or usual(*given))
    assert document(results, templates, "en", "html") == expected
    assert compiled == list(own)
