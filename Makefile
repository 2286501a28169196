# `make` needs only Python 3.11 or later with venv. Pass Snakemake's arguments as ARGS="public ...".
PYTHON ?= python3
CORES ?= 8
LOCK := envs/requirements.lock
INSTALLED := .venv/installed.lock
# Jobs call `python`, so the environment goes first on the path.
RUN := PATH="$$PWD/.venv/bin:$$PATH" python -m

.PHONY: all venv test lint benchmarks test-slurm config-docs lock

all: $(INSTALLED)
	$(RUN) snakemake --cores $(CORES) $(ARGS)

venv: $(INSTALLED)

$(INSTALLED): $(LOCK)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet --no-deps --requirement $(LOCK)
	.venv/bin/python -c 'import pathlib, site; pathlib.Path(site.getsitepackages()[0], "pricing_kernels.pth").write_text("../../../../workflow\n")'
	cp $(LOCK) $@

test: $(INSTALLED)
	$(RUN) pytest -n 2 --dist loadgroup $(ARGS)

lint: $(INSTALLED)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(RUN) snakefmt --check Snakefile workflow
	$(RUN) snakemake --lint

benchmarks: $(INSTALLED)
	$(RUN) benchmarks $(ARGS)

test-slurm: $(INSTALLED)
	PATH="$$PWD/.venv/bin:$$PATH" tests/slurm/run.sh $(ARGS)

config-docs: $(INSTALLED)
	$(RUN) pricing_kernels.pipeline.key_reference

# Needs uv. Afterwards bring envs/*.yaml in step; a test says where they differ.
lock:
	uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header --no-annotate pyproject.toml --output-file $(LOCK)
