__use_yte__: true

__definitions__:
  - import shutil, sys
  - from pathlib import Path

# Use the per-rule conda environments when conda is there, unless Snakemake was started from the
# .venv that `make` builds from the lock file. `--sdm conda` forces them.
?if shutil.which("conda") and not Path(sys.prefix).resolve().parent.joinpath("envs", "requirements.lock").exists():
  software-deployment-method: conda

# A killed run must resume with the same command. Snakemake's lock would outlive it, so the
# workflow holds a lock of its own that the system releases (see rules/frame/run.smk).
rerun-incomplete: true
nolock: true

# The default scheduler starts an integer-program solver for each job, which gains nothing here.
scheduler: greedy
