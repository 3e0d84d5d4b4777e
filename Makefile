PYTHON ?= python3

.PHONY: test figures notebooks benchmark simulate

test: .venv/ready
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	OMP_NUM_THREADS=1 .venv/bin/pytest -q -n 2

figures: .venv-figures/ready
	.venv-figures/bin/python figures/regenerate.py

notebooks: .venv/ready
	.venv/bin/python tools/run_notebooks.py

benchmark: .venv/ready
	.venv/bin/python tools/benchmark.py

simulate: .venv/ready
	.venv/bin/python tools/simulate.py
	.venv/bin/python tools/calibrate.py

.venv/ready: EXTRAS = [dev]
.venv/ready .venv-figures/ready: pyproject.toml
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --editable ".$(EXTRAS)"
	touch $@
