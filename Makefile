PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
CHAPTER ?= two-patch
SAMPLE ?= 300
SEED ?= 1
READY := .venv/.ready

.PHONY: install book test notebooks lab mutants

install: $(READY)

book: $(READY)
	$(BIN)/smallfisheries render

# nbval runs twice: both integrators must give the recorded values.
test: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/pytest
	$(BIN)/pytest --nbval tests/notebooks
	SMALLFISHERIES_ENGINE=numpy $(BIN)/pytest --nbval tests/notebooks

notebooks: $(READY)
	$(BIN)/python -m smallfisheries.render.notebooks

lab: $(READY)
	$(BIN)/python -m smallfisheries.render.lab $(CHAPTER)

mutants: $(READY)
	$(BIN)/python -m pip install --quiet --editable ".[mutation]"
	$(BIN)/python benchmarks/mutation/run.py --sample $(SAMPLE) --seed $(SEED) $(IN)

$(READY): requirements.lock pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@
