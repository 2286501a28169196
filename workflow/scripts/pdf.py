"""Compile a data set's LaTeX document."""

from pathlib import Path
from typing import Any

from pricing_kernels.pipeline.logs import logged

snakemake: Any

with logged(snakemake.log[0]):
    from pricing_kernels.exhibits.typeset import typeset

    print(typeset(Path(snakemake.input.document), Path(snakemake.output[0])))
