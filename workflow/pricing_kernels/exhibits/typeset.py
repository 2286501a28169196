"""Compile a LaTeX document with pdflatex."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from pricing_kernels.errors import InputError
from pricing_kernels.files import atomic


def typeset(document: Path, destination: Path) -> str:
    """Write the PDF, free of time stamps, and return what pdflatex printed."""
    if shutil.which("pdflatex") is None:
        raise InputError(f"{destination} needs pdflatex, from TeX Live. Nothing else does.")
    with tempfile.TemporaryDirectory() as scratch:
        options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
        # The second pass fills the table of contents.
        for _ in range(2):
            run = subprocess.run(
                ["pdflatex", *options, f"-output-directory={scratch}", document.name],
                cwd=document.parent,
                env={**os.environ, "SOURCE_DATE_EPOCH": "0"},
                capture_output=True,
                encoding="utf-8",
                errors="replace",
            )
            if run.returncode:
                raise InputError(f"pdflatex could not compile {document}:\n{run.stdout[-1500:]}")
        with atomic(destination) as partial:
            shutil.copyfile(Path(scratch, document.stem + ".pdf"), partial)
    return run.stdout
