PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
STUBS := $(VENV)/micropython-stubs
NODE := $(VENV)/node
KERNELS := setup.py pyproject.toml $(wildcard host/stethokit/*/*.c) $(wildcard device/c/*/*.h)

.PHONY: demo quick test windows lint packages

demo: $(VENV)/core.done  ## Install the core and walk through it
	$(BIN)/stetho demo

quick: $(VENV)/dev.done  ## Run the tests that are not of a slow kind
	$(BIN)/pytest -n auto --dist worksteal -m "not slow" $(ARGS)

test: packages $(VENV)/dev.done  ## Install everything and run the tests
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

windows: $(VENV)/dev.done  ## Run the quick tests in Python for Windows, under Wine
	@sh tests/packages.sh wine wine64
	$(BIN)/python tests/windows/run.py $(ARGS)

lint: $(VENV)/dev.done $(STUBS) $(NODE)/done
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	MYPYPATH=$(STUBS) $(BIN)/mypy --config-file device/mypy.ini --custom-typeshed-dir $(STUBS)
	$(NODE)/node_modules/.bin/biome check --error-on-warnings
	$(NODE)/node_modules/.bin/tsc

packages:
	@sh tests/packages.sh

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/core.done: $(KERNELS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/dev.done: $(KERNELS) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	@touch $@ $(VENV)/core.done

# Apart from the other packages, whose standard library these would hide.
$(STUBS): | $(BIN)/python
	$(BIN)/python -m pip install --quiet --target $@ "micropython-rp2-stubs==1.25.0.*" \
		"micropython-stdlib-stubs==1.29.0.*"

# They check the web page's source. Building the page needs neither.
$(NODE)/done: Makefile | $(BIN)/python
	@command -v npm >/dev/null || sh tests/packages.sh
	npm install --silent --prefix $(NODE) --no-package-lock --save-exact \
		@biomejs/biome@2.6.11 typescript@7.1.2
	@touch $@
