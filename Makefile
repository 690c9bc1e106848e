PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check $(PIP_OPTIONS)
# Else each of the many processes that the tests start compiles its imports again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint benchmarks pins

run: .venv/installed
	$(BIN)/zancudo serve $(OPTIONS)

test: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist loadgroup --no-loadscope-reorder $(OPTIONS)

# Needs Node.js, which nothing else does.
lint: .venv/installed-dev node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/eslint --max-warnings 0 assets/web tests/browser

benchmarks: .venv/installed-dev
	$(INSTALL) -c requirements-dev.txt -e ".[benchmarks]"
	for file in benchmarks/[a-z]*.py; do $(BIN)/python -m benchmarks.$$(basename $$file .py) || exit; done

# Needs uv. The lists name versions only, so they work with any package index.
PIN := uv pip compile --quiet --universal --no-header --no-annotate --python-version 3.11 pyproject.toml
pins:
	$(PIN) -o requirements.txt
	$(PIN) --extra dev -c requirements.txt -o requirements-dev.txt

.venv/installed: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) -r requirements.txt -e .
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(INSTALL) -r requirements-dev.txt
	touch $@

node_modules/installed: package.json package-lock.json
	npm ci --include=dev --no-audit --no-fund --loglevel=error
	touch $@
