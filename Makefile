PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# The tests start many processes, and each would compile the package anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: report test simulations lint docs figures benchmark system

report: system $(VENV)/product
	$(BIN)/reportgen build inputs/dosing-station.toml inputs/dosierstation.xlsx --out out

test: system $(VENV)/development
	$(BIN)/pytest -q -n auto --dist loadfile -m "not simulation"

simulations: $(VENV)/development
	$(BIN)/pytest -q -n auto -m simulation

lint: $(VENV)/development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The pages that are generated from the rules.
docs: $(VENV)/development
	$(BIN)/python -m tests.docs.generate

# The tables of wrong verdicts and of coverage. They take about a quarter of an hour on two cores.
figures: $(VENV)/development
	$(BIN)/python -m tests.docs.generate figures

benchmark: system $(VENV)/development
	$(BIN)/pip install -q -e ".[benchmark]"
	$(BIN)/python -m benchmarks

system:
	@sh scripts/install-pango.sh

$(VENV)/product: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e .
	@touch $@

$(VENV)/development: $(VENV)/product
	$(BIN)/pip install -q -e ".[dev]"
	@touch $@
