PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo test lint wheel bench sample-data docs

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

# Build the wheel, install it in a clean environment outside the checkout, and run a demo there in the C locale.
wheel: setup
	rm -rf dist && $(BIN)/python -m pip wheel --quiet --disable-pip-version-check --no-deps -w dist .
	work=$$(mktemp -d) && trap 'rm -rf "$$work"' EXIT && $(PYTHON) -m venv "$$work/env" && \
	"$$work/env/bin/pip" install --quiet --disable-pip-version-check -c constraints.txt dist/*.whl && \
	cd "$$work" && LC_ALL=C PYTHONUTF8=0 PYTHONCOERCECLOCALE=0 env/bin/sapflow demo --study starter_prostate

bench: setup
	$(BIN)/python -m compileall -q pipeline
	$(BIN)/python -m benchmarks.run
	$(BIN)/python -m benchmarks.smart

sample-data: setup
	$(BIN)/python -m sample_data.generate

docs: setup
	$(BIN)/python -m docs.make_reference
