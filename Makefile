# Each target works alone on a fresh machine.
#   PYTHON=python3.12   the Python that .venv is made from
#   MIRROR=URL          a Debian mirror, where apt's configuration names none
PYTHON ?= python3
MIRROR ?=

BIN := .venv/bin
SETUP := $(BIN)/fdtdgnss setup $(if $(MIRROR),--mirror '$(MIRROR)')
# Written last, so that an interrupted install is done again.
INSTALLED := .venv/installed

.PHONY: demo test test-slow test-lowest lint wheel manual benchmark gallery solver openems compiled

demo: solver
	@mkdir -p out
	$(BIN)/fdtdgnss run gps-l1-patch -o out/gps-l1-patch.h5 --figure out/gps-l1-patch.png

test: openems
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m 'not slow'

test-slow: openems
	$(BIN)/pytest --numprocesses 2 --dist loadfile -m slow

test-lowest: openems
	PYTHON=$(BIN)/python .ci/try-lowest

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Builds the wheel, and uses it from a new environment outside the checkout.
wheel: openems
	PYTHON=$(BIN)/python .ci/try-wheel

# Runs every example of the manual to its end.
manual: openems
	FDTDGNSS_SOLVE_EXAMPLES=1 $(BIN)/pytest tests/manual

benchmark: openems
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/stepping.py
	$(BIN)/python benchmarks/cost.py
	$(BIN)/python benchmarks/batch.py

# Runs every shipped model against its goal.
gallery: openems
	$(BIN)/fdtdgnss batch runs/catalogue.toml -o out/catalogue
	$(BIN)/python docs/make_gallery.py out/catalogue/results/*.h5

# openEMS, or the native engine where that cannot be had.
solver: compiled
	@$(SETUP)

# The checks need openEMS itself, and leave the user's default engine alone.
test test-slow test-lowest wheel manual benchmark gallery openems: export FDTDGNSS_CONFIG = $(CURDIR)/.venv/config
openems: compiled
	@$(SETUP) --engine openems

# pip compiles no editable package, and Python may be told not to. Every command would start late.
compiled: $(INSTALLED)
	@$(BIN)/python -m compileall -q fdtdgnss

$(INSTALLED): pyproject.toml hatch_build.py fdtdgnss/engines/native/stepping.c
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
		echo "fdtdgnss needs Python 3.11 or newer, and '$(PYTHON)' is older or missing." >&2; \
		echo "Name another, as in: make demo PYTHON=python3.12" >&2; exit 1; }
	@$(PYTHON) -c 'import ensurepip, venv' 2>/dev/null || { \
		echo "'$(PYTHON)' cannot make a virtual environment." >&2; \
		echo "On Debian and Ubuntu, install the package python3-venv." >&2; exit 1; }
	@# pip takes a package that it left half written for a whole one, so start afresh after that.
	@if [ -e .venv/installing ] || ! $(BIN)/python -m pip --version >/dev/null 2>&1; then \
		echo "$(PYTHON) -m venv --clear .venv"; $(PYTHON) -m venv --clear .venv; fi
	@rm -f $@; touch .venv/installing
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[dev]'
	@mv .venv/installing $@; touch $@
