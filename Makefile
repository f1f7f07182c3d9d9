# Needs only Python 3.11+ and make. Everything is installed into .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run demo test lint openapi

run: .venv/has-server
	$(BIN)/fewlabels serve $(ARGS)

demo: .venv/has-server
	$(BIN)/fewlabels demo $(ARGS)

test: .venv/has-test
	$(BIN)/python -m compileall -q app migrations
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

openapi: .venv/has-test
	$(BIN)/python -m tests.api.openapi_text > openapi.yaml

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Fewlabels needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/has-server: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

# uv is minutes quicker over these many packages. pip is for where only its settings reach an index.
.venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --editable '.[$*]' \
		|| $(BIN)/pip install --quiet --editable '.[$*]'
	touch $@ .venv/has-server
