PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PATHENS := $(BIN)/pathens

.PHONY: demo test lint
.DELETE_ON_ERROR:

demo: $(VENV)/has-base
	$(PATHENS) run configs/demo.yaml --force

test: $(VENV)/has-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/has-dev $(VENV)/has-plot: $(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@

include configs/figures/figures.mk
