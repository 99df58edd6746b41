PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
CHAPTER ?= two-patch
SAMPLE ?= 300
SEED ?= 1
SINCE ?=
CSL ?=

PIP := $(BIN)/python -m pip install --quiet --constraint requirements.lock --editable
QUARTO := $(BIN)/python -m smallfisheries.render.get_quarto
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# An environment that was moved or copied still runs the code of its old folder, so it is made afresh.
MOVED := $(shell test -s .venv/.for-book && test "$$(cat .venv/.for-book)" != "$$(pwd -P)" && echo --clear)

.PHONY: $(if $(MOVED),.venv/.for-book) book article changes accept preview test repeats notebooks lab install mutants

book: .venv/.for-book
	@$(QUARTO)
	$(BIN)/smallfisheries render

article: .venv/.for-book
	@$(QUARTO)
	$(BIN)/smallfisheries article '$(CHAPTER)' $(if $(CSL),--csl '$(CSL)')

changes: .venv/.for-book
	@$(BIN)/smallfisheries changes $(if $(SINCE),--since '$(SINCE)')

accept: .venv/.for-book
	@$(BIN)/smallfisheries accept

preview: .venv/.for-book
	$(QUARTO) preview

test: .venv/.for-tests
	@$(QUARTO)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(PYTEST) --nbval -m "not repeat"

# The tests that build a book over again, and nbval with the second integrator and no tools/.
repeats: .venv/.for-tests
	@$(QUARTO)
	$(PYTEST) -m repeat
	SMALLFISHERIES_ENGINE=numpy SMALLFISHERIES_WITHOUT_TOOLS=1 $(PYTEST) --nbval tests/notebooks

notebooks: .venv/.for-book
	$(BIN)/python -m smallfisheries.render.notebooks

lab: .venv/.for-lab
	$(BIN)/python -m smallfisheries.render.lab $(CHAPTER)

install: .venv/.for-lab .venv/.for-tests
	@$(QUARTO)

mutants: .venv/.for-tests
	$(BIN)/python -m pip install --quiet --editable ".[mutation]"
	$(BIN)/python benchmarks/mutation/run.py --sample $(SAMPLE) --seed $(SEED) $(IN)

.venv/.for-book: requirements.lock pyproject.toml
	$(PYTHON) -m venv $(MOVED) .venv
	$(PIP) .
	pwd -P > $@

.venv/.for-lab: .venv/.for-book
	$(PIP) ".[jupyter]"
	touch $@

.venv/.for-tests: .venv/.for-book
	$(PIP) ".[test,dask]"
	touch $@
