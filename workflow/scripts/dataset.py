"""Write one panel or estimate."""

from typing import Any

from pricing_kernels.pipeline.logs import logged

snakemake: Any

with logged(snakemake.log[0]):
    from pricing_kernels.pipeline.job import Job
    from pricing_kernels.pipeline.runner import store

    store(Job.loads(snakemake.params.job), snakemake.output[0])
