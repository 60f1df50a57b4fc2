PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
INSTALLED := .venv/.installed

# Without cached bytecode, every command spends longer compiling than working.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: bench docs pictures run test test-postgres check requirements

run: export ACCESSTARIFF_HOME ?= $(CURDIR)/.home
run: $(INSTALLED)
	@$(BIN)/python manage.py demo --if-empty
	@$(BIN)/python manage.py serve --port $(PORT)

test: $(INSTALLED)
	$(BIN)/python -m pytest -n auto --maxprocesses 4 $(ARGS)

# The tests that use the database, again, on a throwaway PostgreSQL.
test-postgres: $(INSTALLED)
	$(BIN)/python -m tests.support.servers $(BIN)/python -m pytest -n auto --maxprocesses 4 --database-only $(ARGS)

check: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --cache-dir .cache/imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

# The manual as a site, in site/. A broken link or anchor fails the build.
docs: $(INSTALLED)
	$(BIN)/mkdocs build

# Takes the pictures in docs/images again, from a new demo. Needs Chromium.
pictures: $(INSTALLED)
	$(BIN)/python -m docs.pictures

# See docs/performance.md.
bench: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c requirements.txt -e ".[bench]"
	$(BIN)/python -m benchmarks $(ARGS)

# Needs uv. Run it after changing the dependencies in pyproject.toml.
requirements:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --no-header --no-annotate -q -o requirements.txt

$(INSTALLED): requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps -e .
	@touch $@
