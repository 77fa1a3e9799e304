PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
LOCK := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --generate-hashes --no-header pyproject.toml
CHECK_PYTHON := import sys; sys.exit(None if (3, 11) <= sys.version_info < (3, 15) else \
	"mcapp needs Python 3.11 to 3.14, as OR-Tools has no build for a later one; this is %d.%d. " \
	"Name another, as in: make run PYTHON=python3.14" % sys.version_info[:2])

.PHONY: run test lint docs bench chaos lock

run: .venv/installed
	MCAPP_LOG_LEVEL=warning $(BIN)/mcapp up --port $(PORT) --post examples/orrbeck.json

test: .venv/installed-dev
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/hadolint Dockerfile
	$(BIN)/kubernetes-validate --strict $(filter-out k8s/kustomization.yaml,$(wildcard k8s/*.yaml))

docs: .venv/installed-dev
	$(BIN)/python -m tests.support.field_tables

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(PARTS)

chaos: .venv/installed-dev
	CHAOS_JOBS=1000 CHAOS_FAULTS=50 $(BIN)/pytest -s tests/running/test_chaos.py

lock: .venv/installed-dev
	$(LOCK) --output-file requirements.lock
	$(LOCK) --extra dev --constraints requirements.lock --output-file requirements-dev.lock

# Debian's Python can lack ensurepip; the machine's own pip then fills the environment.
$(BIN)/pip:
	@$(PYTHON) -c '$(CHECK_PYTHON)'
	$(PYTHON) -m venv --without-pip .venv
	$(BIN)/python -m ensurepip --default-pip >/dev/null || $(PYTHON) -m pip --python $(BIN)/python install pip

# pip would compile every file, on one core. No package's tests are imported, and plotly is here for one script.
define install
	$(BIN)/pip install --quiet --no-compile --require-hashes -r $<
	$(BIN)/pip install --quiet --no-deps --editable .
	-$(BIN)/python -m compileall -qq -j0 -x '/(tests|plotly)/' .venv/lib cli ledger schemas service store worker
	touch .venv/installed $@
endef

.venv/installed: requirements.lock pyproject.toml | $(BIN)/pip
	$(install)

.venv/installed-dev: requirements-dev.lock pyproject.toml | $(BIN)/pip
	$(install)
