PYTHON ?= python3
export DENO_NO_UPDATE_CHECK = 1

.PHONY: run test checks kernels platforms bench

run: .venv/.run
	.venv/bin/python app.py $(ARGS)

test: .venv/.test
	$(MAKE) --no-print-directory -j2 checks kernels
	.venv/bin/python -m pytest -n auto --maxprocesses 4 --dist loadfile $(ARGS)

checks: .venv/.test
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/lint-imports
	.venv/bin/deno fmt --check
	.venv/bin/deno lint
	.venv/bin/deno check assets/
	.venv/bin/mypy

# Once, or every test process and server would compile them for itself.
kernels: .venv/.run
	.venv/bin/python -c "from components.server.startup import warm_up; warm_up()"

platforms: .venv/.test
	.venv/bin/python -m pytest tests/deployment/check_platforms.py

bench: .venv-bench/.ready
	.venv-bench/bin/python -m benchmarks $(ARGS)

# A .venv that an unfit Python left behind is made anew.
.venv/.run: requirements.txt
	@.venv/bin/python check_python.py 2>/dev/null || { $(PYTHON) check_python.py && $(PYTHON) -m venv --clear .venv; }
	@.venv/bin/python -m pip --version >/dev/null 2>&1 || $(PYTHON) -m venv .venv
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
