"""Grade the tables against the printed numbers."""

import json

from snakemake.script import snakemake

from pricing_kernels.exhibits.scorecard import write_scorecard
from pricing_kernels.pipeline.logs import logged

with logged(snakemake.log[0]):
    outline = json.loads(snakemake.params.outline)
    write_scorecard(list(snakemake.input.published), outline, snakemake.output[0])
