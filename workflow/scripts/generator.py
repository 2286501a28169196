"""Write simulated input files."""

from pathlib import Path
from typing import Any

from pricing_kernels.pipeline.job import Job
from pricing_kernels.pipeline.logs import logged
from pricing_kernels.pipeline.runner import call

snakemake: Any

with logged(snakemake.log[0]):
    call(Job.loads(snakemake.params.job), folder=Path(snakemake.output[0]).parent)
