PYTHON ?= python3

.PHONY: run test bench

run: .venv/.run
	.venv/bin/python app.py $(ARGS)

test: .venv/.test
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/lint-imports
	.venv/bin/mypy
	.venv/bin/python -m pytest $(ARGS)

bench: .venv-bench/.ready
	.venv-bench/bin/python -m benchmarks $(ARGS)

.venv/.run: requirements.txt
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install -r requirements.txt
	touch $@

.venv/.test: .venv/.run tests/requirements.txt
	.venv/bin/python -m pip install -r requirements.txt -r tests/requirements.txt
	touch $@

# The peers bring JAX, so they get an environment of their own.
.venv-bench/.ready: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install -e ".[bench]"
	touch $@
