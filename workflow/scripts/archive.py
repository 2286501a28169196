"""Pack the archive for a journal."""

import json
from typing import Any

from pricing_kernels.pipeline.logs import logged

snakemake: Any

with logged(snakemake.log[0]):
    from pricing_kernels.archive.pack import write_archive

    write_archive(json.loads(snakemake.params.manifest), snakemake.output[0])
