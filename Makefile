PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo test lint bench sample-data docs

setup: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	$(BIN)/python -m compileall -q pipeline
	touch $@

demo: setup
	$(BIN)/sapflow run specs/mcrpc_phase2.yaml --crosscheck

test: setup
	$(BIN)/python -m pytest -n 2 --dist loadgroup

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: setup
	$(BIN)/python -m compileall -q pipeline
	$(BIN)/python -m benchmarks.run

sample-data: setup
	$(BIN)/python -m sample_data.generate

docs: setup
	$(BIN)/python -m docs.make_reference
