# Each target sets up what it needs in .venv, from Python 3.11 or later alone.
PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
NEWEST_PYTHON := 3.15
NEWEST := build/python$(NEWEST_PYTHON)

include tests/long.mk

# The sweeps over every example, kind or field, and the largest models, are slow, so only `make test` runs them.
SLOW := analysis/test_open_analysis.py endpoints/test_every_kind.py endpoints/base/test_imputed.py \
	stats/test_imputation.py stats/test_many_sites.py
QUICK_PLACES := $(addprefix tests/,analysis calculators endpoints language plans rules stats test_shape.py)
NOT_LONG := $(foreach test,$(LONG),--deselect '$(test)')
QUICK := $(QUICK_PLACES) $(addprefix --ignore=tests/,$(SLOW)) $(NOT_LONG)
# CI has no time to run the quick tests twice, so it runs them on the newest Python and these on the oldest.
# The folders with the slowest files come first, so that no process is left with one of them at the end.
FIRST := tests/web tests/trials
PLACES := $(patsubst %/,%,$(wildcard tests/*/ tests/test_*.py))
NOT_QUICK := $(FIRST) $(sort $(filter-out $(FIRST) $(QUICK_PLACES) tests/support tests/__pycache__,$(PLACES)) \
	$(addprefix tests/,$(SLOW)))

.PHONY: demo reference pictures quick quick-newest test test-all lint install install-newest lock

demo: $(INSTALLED)
	$(BIN)/interlock demo $(ARGS)

# The manual's pages that are generated from the code.
reference: $(INSTALLED)
	$(BIN)/python -m tools.reference

# The manual's screenshots. Needs Chromium.
pictures: $(INSTALLED)
	$(BIN)/python -m tools.pictures

# Files go out in the order of their names. xdist would put those with few tests last, and they are the slowest.
# Three processes keep two cores busy, since a test often waits for a browser or the disk.
PYTEST := $(BIN)/python -m pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

test: $(INSTALLED)
	$(PYTEST) $(NOT_LONG) $(if $(WITHOUT_QUICK),$(NOT_QUICK)) $(ARGS)

test-all: $(INSTALLED)
	$(PYTEST) $(ARGS)

quick: lint
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --quiet $(QUICK)

# In one process, since CI runs it beside everything else. It has a temporary folder of its own, because pytest makes
# the usual one private again, and so would shut out the other tests' PostgreSQL, which as root runs as another user.
quick-newest: $(NEWEST)/.installed
	$(NEWEST)/bin/python --version
	$(NEWEST)/bin/python -m pytest -p no:cacheprovider --basetemp "$$(mktemp -d)" --quiet $(QUICK) $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install: $(INSTALLED)

install-newest: $(NEWEST)/.installed

$(INSTALLED): pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Interlock needs Python 3.11 or later. Name one with: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	@echo "Installing the dependencies, which takes a minute or two the first time."
	$(BIN)/python -m pip install --quiet --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

$(NEWEST)/.installed: requirements.lock .ci/install-python
	.ci/install-python $(NEWEST_PYTHON) $(NEWEST)
	touch $@

# Needs uv. The lock holds no URL, so it installs from any index.
lock:
	uv pip compile --quiet --universal --python-version 3.11 --extra dev --no-header --no-annotate pyproject.toml --output-file requirements.lock
