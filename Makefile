PYTHON ?= python3
VENV ?= .venv
# The tools that `make bench` compares with get an environment of their own.
PEERS ?= .venv-peers
BIN := $(VENV)/bin
PATHENS := $(BIN)/pathens

.PHONY: demo test lint docs bench
.DELETE_ON_ERROR:

demo: $(VENV)/has-base
	$(PATHENS) run configs/demo.yaml --force

test: $(VENV)/has-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: $(VENV)/has-base
	$(BIN)/python docs/tabulate_statistics.py

bench: $(VENV)/has-base $(PEERS)/has-peers
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/profile_walks.py
	$(BIN)/python benchmarks/chains.py
	$(BIN)/python benchmarks/cluster.py
	$(PEERS)/bin/python benchmarks/peers.py

$(PEERS)/has-peers: benchmarks/peers.txt pyproject.toml
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --quiet --editable . --requirement $<
	@touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/has-dev $(VENV)/has-plot: $(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@

include configs/figures/figures.mk
