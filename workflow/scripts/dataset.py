"""Write one panel or estimate."""

from snakemake.script import snakemake

from pricing_kernels.pipeline.job import Job
from pricing_kernels.pipeline.logs import logged
from pricing_kernels.pipeline.runner import store

with logged(snakemake.log[0]):
    store(Job.loads(snakemake.params.job), snakemake.output[0])
