# Each target makes the virtual environment that it needs. The environments link to the files of
# the checkout, so edits take effect at once; they are renewed when a file is added or removed.

PYTHON ?= python3
PACKAGED := api pipeline builder site_templates data docs
FILES := $(shell find $(PACKAGED) -type f ! -name '*.pyc' | sort | cksum | cut -d ' ' -f 1)
INSTALL = -m pip install --quiet --disable-pip-version-check \
	--config-settings editable_mode=strict --editable
BIN := .venv/bin

.PHONY: help demo test quick lint wheel benchmark columns figures library clean

help:
	@echo "make demo       build a site from a simulated survey, in demo/"
	@echo "make test       run the tests"
	@echo "make quick      run the linters and the unit tests, in about a minute"
	@echo "make lint       run ruff, mypy, import-linter, ESLint and TypeScript (needs Node)"
	@echo "make wheel      build the wheel, and check that it and a git install run the demo"
	@echo "make benchmark  measure speed and memory (ARGS=--large adds 33,610 sources)"
	@echo "make columns    write docs/columns.md from the declarations of the columns"
	@echo "make figures    draw the manual's pictures from simulated data (needs Chromium)"
	@echo "make library    train the built-in library and the bands' shape on ../shared/data"
	@echo "make clean      remove the environment and build products"

demo: .venv/run-$(FILES)
	@$(BIN)/ideos demo demo

test: .venv/dev-$(FILES)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

quick: lint
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile -m "not slow" $(ARGS)

lint: .venv/dev-$(FILES) node_modules
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy -p ideos
	$(BIN)/lint-imports --no-cache
	npm run --silent lint

wheel: .venv/dev-$(FILES)
	.ci/check-install $(BIN)/python

benchmark: .venv/dev-$(FILES)
	@$(BIN)/python $(INSTALL) '.[benchmark]'
	$(BIN)/python benchmarks/run.py $(ARGS)

columns: .venv/run-$(FILES)
	PYTHONUTF8=1 $(BIN)/python -m ideos.builder.site.columns_page >docs/columns.md

figures: .venv/dev-$(FILES)
	$(BIN)/python docs/img/draw.py

library: .venv/run-$(FILES)
	$(BIN)/ideos train ../shared/data/reference/sources.csv --out data/library.npz --name built-in \
		--galactic ../shared/data/galactic/kinds.csv \
		--credit "Spectra: Brown et al. 2014, ApJS 212, 18; Lyu & Rieke 2022; Suárez & Metchev 2022, MNRAS 513, 5701; CASSIS, Lebouteiller et al. 2011, ApJS 196, 8"
	$(BIN)/python data/train_bands.py ../shared/data/reference/sources.csv

clean:
	rm -rf .venv node_modules build dist *.egg-info

node_modules: package.json
	npm install --silent --no-package-lock --no-audit --no-fund --ignore-scripts
	@touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run-$(FILES): pyproject.toml | $(BIN)/python
	@echo "Installing into .venv"
	@$(BIN)/python $(INSTALL) .
	@rm -f .venv/run-* && touch $@

.venv/dev-$(FILES): pyproject.toml | $(BIN)/python
	@echo "Installing into .venv, with the development tools"
	@$(BIN)/python $(INSTALL) '.[dev]'
	@rm -f .venv/run-* .venv/dev-* && touch $@ .venv/run-$(FILES)
