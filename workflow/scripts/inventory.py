"""List the estimates for which a user's data proved too short, with the reasons."""

from typing import Any

from pricing_kernels.pipeline.logs import logged

snakemake: Any

with logged(snakemake.log[0]):
    from pricing_kernels.files import write_json
    from pricing_kernels.netcdf import load

    reasons = {path: load(path).attrs.get("not_estimated") for path in snakemake.input}
    write_json(snakemake.output[0], {path: reason for path, reason in reasons.items() if reason})
