"""Compare a rerun with the archived results."""

from typing import Any

from pricing_kernels.pipeline.logs import logged, tell

snakemake: Any

with logged(snakemake.log[0]):
    from pricing_kernels.archive.verify import verify

    params = snakemake.params
    tell(verify(params.archive, params.reruns, list(snakemake.input), **params.tolerances))
