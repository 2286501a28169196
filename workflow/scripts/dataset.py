"""Write one panel or estimate."""

from typing import Any

from pricing_kernels.pipeline.job import Job
from pricing_kernels.pipeline.logs import logged
from pricing_kernels.pipeline.runner import store

snakemake: Any

with logged(snakemake.log[0]):
    store(Job.loads(snakemake.params.job), snakemake.output[0])
