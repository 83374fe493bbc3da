PYTHON ?= python3
BIN := .venv/bin

.PHONY: build test test-all test-spark lint bench study versions lock

build: .venv/installed
	$(BIN)/dbt build

# Two workers fill two cores, so BLAS's own threads would only spin.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

test: .venv/installed-dev
	$(PYTEST) -m "not slow"

# Adds installs, a host project, histories of releases, real data and the browser (Chromium, on the PATH).
test-all: .venv/installed-dev
	$(PYTEST)

# Needs Java 17. `make test-spark ALL=1` adds the sample, Seattle, a host project and a longer history.
test-spark: .venv/installed-spark
	$(if $(ALL),PROPINDEX_TEST_ALL=1) $(BIN)/pytest tests/spark

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=python_models $(BIN)/lint-imports --no-cache
	$(BIN)/sqlfluff lint models tests/gates

# `make bench BENCH=all` runs every scenario.
bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(BENCH)

study: .venv/installed
	$(BIN)/python -m study
	$(BIN)/python -m study.aggregates
	$(BIN)/python -m study.local

# Needs uv and a package index.
versions:
	tests/versions.sh

# Needs uv. The locks hold names and versions only, so that they work with any package index.
LOCK := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
lock:
	$(LOCK) --extra dev --output-file requirements-dev.lock
	$(LOCK) --constraint requirements-dev.lock --output-file requirements.lock
	$(LOCK) --extra spark --constraint requirements-dev.lock | grep -vxFf requirements-dev.lock > requirements-spark.lock

.venv/installed: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14) and "Python 3.11 to 3.13 is needed: make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-deps --requirement requirements.lock
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

.venv/installed-dev: requirements-dev.lock .venv/installed
	$(BIN)/pip install --quiet --no-deps --requirement requirements-dev.lock
	touch $@

.venv/installed-spark: requirements-spark.lock .venv/installed-dev
	$(BIN)/pip install --quiet --no-deps --no-compile --requirement requirements-spark.lock
	touch $@
