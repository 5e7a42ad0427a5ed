PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench-tools lock
.DELETE_ON_ERROR:

demo: .venv
	@exec $(BIN)/convecta demo $(if $(PORT),--port $(PORT))

test: .venv
	$(BIN)/pytest $(ARGS)

lint: .venv
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The stamp is written last, so an install that was cut short is done again.
.venv: .venv/installed
	@:
.venv/installed: pyproject.toml requirements-dev.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Convecta needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements-dev.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	@touch $@

bench-tools: .venv
	$(BIN)/python -m pip install --quiet --requirement requirements-bench.txt

LOCK := uv pip compile --universal --python-version 3.11 --no-header --no-annotate --quiet pyproject.toml
lock:
	$(LOCK) --extra dev --output-file requirements-dev.txt
	$(LOCK) --constraint requirements-dev.txt --output-file requirements.txt
	$(LOCK) --constraint requirements-dev.txt --extra bench --output-file requirements-bench.txt
