PYTHON ?= python3
BIN := .venv/bin

.PHONY: run check test lint versions api bench screenshots browser

run: .venv/runtime
	$(BIN)/qpoly serve $(ARGS)

check: lint
	$(BIN)/pytest -n 2 --dist loadfile -m "not slow" --ignore tests/browser $(ARGS)

test: lint browser
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/test
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

versions: browser
	$(PYTHON) -m tests.versions $(ARGS)

api: .venv/test
	$(BIN)/python -m tests.api_page

bench: .venv/bench browser
	$(BIN)/python -m tests.benchmarks $(ARGS)

screenshots: .venv/test browser
	$(BIN)/python -m tests.browser.screenshots

browser: .venv/test
	$(BIN)/python -m tests.browser.chromium

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/runtime: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m pip install --quiet --editable '.[device]' || echo "Qiskit could not be installed. All but the devices will work."
	touch $@

.venv/test .venv/bench: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$(@F)]'
	touch $@ .venv/runtime
