"""Write one table."""

from typing import Any

from pricing_kernels.pipeline.logs import logged

snakemake: Any

with logged(snakemake.log[0]):
    from pricing_kernels.exhibits.description import describe
    from pricing_kernels.exhibits.table_files import write_table
    from pricing_kernels.pipeline.job import Job
    from pricing_kernels.pipeline.runner import call

    outcome = call(Job.loads(snakemake.params.job))
    write_table(outcome.result, describe(outcome, snakemake.output[0]), *snakemake.output)
