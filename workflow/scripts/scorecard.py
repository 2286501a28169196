"""Grade the tables against the printed numbers."""

import json
from typing import Any

from pricing_kernels.pipeline.logs import logged

snakemake: Any

with logged(snakemake.log[0]):
    from pricing_kernels.exhibits.scorecard import write_scorecard

    outline = json.loads(snakemake.params.outline)
    write_scorecard(list(snakemake.input.published), outline, snakemake.output[0])
