PYTHON ?= python3
UV_VERSION := 0.13.15
BIN := .venv/bin
LOWEST := .venv-lowest
SYNC := $(BIN)/uv sync --quiet --frozen --inexact --compile-bytecode --python $(BIN)/python
PYTEST := pytest --numprocesses auto --dist worksteal

.PHONY: install install-dev install-lowest run test test-slow test-postgresql test-lowest \
	test-package lint benchmark

# With bytecode at hand every command starts twice as fast, also where Python may not write it.
install: $(BIN)/uv
	$(SYNC) --no-dev
	$(BIN)/python -m compileall -q access core fuelirp_site network planning solver
	$(BIN)/python manage.py compile_solver

install-dev: install
	$(SYNC)

run: install
	exec $(BIN)/python manage.py up --demo

test: install-dev
	$(BIN)/$(PYTEST) -m "not slow" $(ARGS)

test-slow: install-dev
	ALL_EXAMPLES=1 $(BIN)/$(PYTEST) -m "slow or hypothesis" $(ARGS)

# Debian's pg_virtualenv keeps a throwaway server for the length of a command.
test-postgresql: install-dev
	DATABASE_URL=postgresql:///postgres pg_virtualenv -t \
		$(BIN)/$(PYTEST) -m "database and not browser" $(ARGS)

# The oldest version that pyproject.toml allows of each direct dependency. Another Numba needs
# compiled code of its own.
install-lowest test-lowest: export NUMBA_CACHE_DIR := $(abspath $(LOWEST))/compiled
install-lowest: $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --compile-bytecode --python $(LOWEST) \
		--resolution lowest-direct --editable . --group dev
	$(LOWEST)/bin/python manage.py compile_solver

test-lowest: install-lowest
	$(LOWEST)/bin/$(PYTEST) -m "not slow or browser" $(ARGS)

test-package: $(BIN)/uv
	.ci/package

lint: install-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

benchmark: install-dev
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("FuelIRP needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check uv==$(UV_VERSION)
