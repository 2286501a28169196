"""Write simulated input files."""

from pathlib import Path
from typing import Any

from pricing_kernels.pipeline.logs import logged

snakemake: Any

with logged(snakemake.log[0]):
    from pricing_kernels.pipeline.job import Job
    from pricing_kernels.pipeline.runner import call

    call(Job.loads(snakemake.params.job), folder=Path(snakemake.output[0]).parent)
