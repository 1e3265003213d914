# Needs only Python 3.11 or newer. Pass options like this: make run ARGS="--port 9000"
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test test-wheel lint benchmark

run: $(VENV)/.run
	$(BIN)/rid-lab $(ARGS)

test: $(VENV)/.dev
	$(BIN)/pytest -n 2 --dist worksteal $(ARGS)

test-wheel: $(VENV)/.dev
	$(BIN)/pytest tests/browser/installed.py

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(VENV)/.dev
	$(BIN)/python -m benchmarks.estimators
	$(BIN)/python -m benchmarks.labs
	$(BIN)/python -m benchmarks.checker
	$(BIN)/python -m benchmarks.tables
	$(BIN)/python -m benchmarks.classroom

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "RID Lab needs Python 3.11 or newer. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --editable .
	touch $@

$(VENV)/.dev: requirements.txt pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --editable ".[dev]"
	touch $@ $(VENV)/.run
