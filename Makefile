PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed .venv/kernels
PYTEST := $(BIN)/python -m pytest -n 2 --dist loadscope

.PHONY: book test quick lint lab bench clean

book: $(READY)
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going

test: lint book
	$(PYTEST) --nbval-lax --nbval-current-env tests book

quick: $(READY)
	$(PYTEST) -m "not slow" tests --ignore tests/book --ignore tests/assignments

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(READY)
	$(BIN)/jupyter lab --notebook-dir=book book/welcome.ipynb

bench: $(READY)
	$(BIN)/python benchmarks/speed.py

clean:
	rm -rf _build

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or later is needed: name it with PYTHON=...")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	$(BIN)/jupyter labextension disable --level=sys_prefix @jupyter/nbgrader
	touch $@

# numba's cache misses a change to a kernel that is called from another file.
.venv/kernels: .venv/installed $(wildcard bbcore/simulation/*.py)
	rm -rf bbcore/simulation/__pycache__
	touch $@
