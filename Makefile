PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
OLDEST := build/oldest
TYPES := build/types/solvarme
LAYERS := base model optimizer readers scenarios studies

.PHONY: help setup serve test test-quick test-oldest lint format docs site images smoke fuzz bench validate studies dashboard

help: ## List the targets
	@grep -hE '^[a-z%-]+:.*## ' Makefile | sed -E 's/:.*## /\t/; s/%/NAME/' | expand -t 14

setup: $(READY) ## Create .venv and install solvarme into it

$(READY): pyproject.toml
	@echo "Installing solvarme into .venv (a minute or two, once)"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	@touch $@

serve: $(READY) ## Design a plant in the browser
	$(BIN)/solvarme serve $(ARGS)

study-%: $(READY) ## Run a bundled study, such as study-storage
	$(BIN)/solvarme run $* $(ARGS)

studies: $(addprefix study-,storage storage-sweep max-yield orientation demand fuel-price ptc-price pareto) ## Run the paper's studies: published against computed

dashboard: $(READY) ## Open Optuna's dashboard on DIR (results/storage)
	$(BIN)/solvarme dashboard $(or $(DIR),results/storage)

test: $(READY) ## Run all tests
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile $(ARGS)

test-quick: $(READY) ## Run the tests that are not marked slow, after each step of work
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile -m "not slow" $(ARGS)

$(OLDEST)/.ready: pyproject.toml
	$(PYTHON) -m venv $(OLDEST)
	$(PYTHON) tests/lowest_versions.py > $(OLDEST)/lowest.txt
	$(OLDEST)/bin/python -m pip install --quiet --constraint $(OLDEST)/lowest.txt --editable ".[dev]"
	@touch $@

test-oldest: $(OLDEST)/.ready ## Run the tests on the lowest versions that pyproject.toml allows
	$(OLDEST)/bin/pytest --numprocesses=auto --maxprocesses=4 --dist=loadfile $(ARGS)

# Type checkers cannot follow the package-dir mapping, so the layers are linked into one tree.
lint: $(READY) ## Check style, types and the import rule
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python tests/import_rule.py
	@mkdir -p $(TYPES) && find $(TYPES) -maxdepth 1 -type l -delete
	@for item in $(filter-out app/__pycache__,$(wildcard app/*)) $(LAYERS); do ln -s ../../../$$item $(TYPES)/; done
	cd build/types && ../../$(BIN)/mypy --config-file ../../pyproject.toml -p solvarme

format: $(READY) ## Format the code
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

docs: $(READY) ## Write the generated pages, and build the manual's site
	for part in keys warnings tutorial; do $(BIN)/python docs/write_$$part.py || exit 1; done
	@$(MAKE) --no-print-directory site

site: $(READY) ## Build the manual into build/site; a broken link fails
	$(BIN)/mkdocs build --strict

images: .venv/.validate ## Redraw every picture; needs Chromium, and installs two measured years
	PYTHONPATH=tests $(BIN)/python docs/images/draw.py

smoke: $(READY) ## A small real optimisation that must beat the as-built plant
	$(BIN)/python tests/smoke.py

fuzz: $(READY) ## Feed damaged files to every parser for MINUTES (10)
	PYTHONPATH=tests $(BIN)/python -m fuzz --minutes $(or $(MINUTES),10) $(ARGS)

.venv/.bench: $(READY)
	$(BIN)/python -m pip install --quiet --editable ".[bench]"
	@touch $@

bench: .venv/.bench ## Measure speed and memory; ONLY=kernel picks one benchmark
	@status=0; for script in benchmarks/bench_$(or $(ONLY),*).py; do $(BIN)/python $$script || status=1; done; exit $$status

.venv/.validate: $(READY)
	$(BIN)/python -m pip install --quiet --editable ".[validate]"
	@touch $@

validate: .venv/.validate ## Print the figures of docs/validation.md; installs two measured years (200 MB)
	$(BIN)/python tests/validate_model.py $(ARGS)
	$(BIN)/python tests/validate_plants.py $(PITS)
	$(BIN)/python tests/validate.py $(ARGS)
