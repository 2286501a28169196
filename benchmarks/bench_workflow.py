"""Whole runs at full replication counts, beside as many jobs that only import the stack.

The public run needs PRICING_KERNELS_DATA (see docs/development.md).
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import Result

SNAKEFILE = Path(__file__).resolve().parents[1] / "Snakefile"
# The baseline gets the same two remedies for scheduling overhead as the workflow.
BASELINE = """
onstart:
    workflow.scheduler.job_rate_limiter = None

rule all:
    input: expand("{job}.done", job=range(config["jobs"]))

rule imports:
    output: touch("{job}.done")
    script: "imports.py"
"""


def _wall_seconds(folder: Path, *arguments: str) -> float:
    command = [sys.executable, "-m", "snakemake", "--cores", "8", *arguments]
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def _baseline(jobs: int) -> float:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "Snakefile").write_text(BASELINE)
        Path(scratch, "imports.py").write_text("import numpy, scipy, pandas, xarray, matplotlib\n")
        return _wall_seconds(Path(scratch), "--scheduler", "greedy", "--config", f"jobs={jobs}")


def _measure(dataset: str, *config: str) -> list[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        arguments = (dataset, "--snakefile", str(SNAKEFILE), "--config", "download=false", *config)
        seconds = _wall_seconds(Path(scratch), *arguments)
        texts = [(path.stem, path.read_text()) for path in Path(scratch, "logs").rglob("*.log")]
    peak, name = max((int(re.findall(r"memory (\d+) MB", text)[-1]), job) for job, text in texts)
    baseline = _baseline(len(texts))
    detail = f"{seconds:.0f} s against {baseline:.0f} s of wall time, {len(texts)} jobs"
    return [
        Result(
            f"Whole {dataset} run over imports alone", seconds / baseline, "×", detail, at_most=3
        ),
        Result(f"Largest job of the {dataset} run", peak, "MB", name, at_most=1000),
    ]


def run() -> list[Result]:
    """Time the demo, and the public run if its files are at hand."""
    data = os.environ.get("PRICING_KERNELS_DATA")
    public = _measure("public", f"raw_dir={Path(data, 'raw').resolve()}") if data else []
    return [*_measure("demo"), *public]
