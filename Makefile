PYTHON ?= python3
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores all
EXPERIMENTS := forty-seeds literal readings ablations sensitivity
RACES := pyvrp-tuning vdba-range modern modern-vdba days weeks tight bounds-random
ON_PUBLIC_SETS := pyvrp-tuning-30s time-windows mixed-fleets homberger second-trips prizes \
	$(if $(shell command -v filo2), x ) $(if $(shell command -v ails), ails )
WITH_DATA := $(if $(wildcard data/Instances),$(ON_PUBLIC_SETS)) $(if $(wildcard data/LiLim), shipments )
CONFIGS := $(EXPERIMENTS:%=config/%.yaml) $(patsubst %,benchmarks/%.yaml,$(RACES) $(WITH_DATA))

.PHONY: quick reproduce verify experiments test fast lint setup lock

quick: setup
	$(SNAKEMAKE) --configfile config/quick.yaml

reproduce: setup
	$(SNAKEMAKE)

verify: setup
	$(SNAKEMAKE) verify

experiments: setup
	$(BIN)/python benchmarks/generate_days.py --seeds 1 2 3 4 5 6 7 8 9 10 1001
	$(BIN)/python benchmarks/generate.py --sizes 60 100 150
	for config in $(CONFIGS); do $(SNAKEMAKE) --configfile $$config || exit; done
	$(SNAKEMAKE) bounds --configfile config/bounds.yaml
	$(SNAKEMAKE)

test: setup
	$(BIN)/python -m pytest -n 2

fast: setup
	$(BIN)/python -m pytest -n 2 -m "not slow"

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakemake --lint

setup: .venv/installed

.venv/installed: pyproject.toml requirements.lock
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint requirements.lock --editable '.[dev]'
	touch $@

lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --no-annotate \
		--custom-compile-command 'make lock' --output-file requirements.lock
