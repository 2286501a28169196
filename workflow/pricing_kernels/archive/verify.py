"""Compare a rerun with the archived results, cell by cell."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from pricing_kernels.archive.frozen import CELLS, CHECKSUMS, read_frozen
from pricing_kernels.errors import PricingKernelError
from pricing_kernels.exhibits.cells import read_cells
from pricing_kernels.files import sha256

CELL_HEADER = ("dataset", "study", "exhibit", "panel", "row", "column", "value")
_SHOWN = 200

Cells = dict[tuple[str, ...], float]


class MovedError(PricingKernelError):
    """A rerun does not give the archived results."""


def table_cells(dataset: str, files: Iterable[str], folder: str | None = None) -> Cells:
    """Read the tables of one data set that are among `files`, from `results/<folder>`."""
    pattern = re.compile(rf"results/{re.escape(folder or dataset)}/(\w+)/(table_\w+)\.csv")
    tables = filter(None, map(pattern.fullmatch, sorted(files)))
    return {
        (dataset, *table.groups(), *key): value
        for table in tables
        for key, value in read_cells(table[0]).items()
    }


def moved(old: Cells, new: Cells, relative: float, absolute: float) -> list[str]:
    """Name each cell that is gone, is new, or has moved by more than the tolerances."""
    lines = []
    for key in {**old, **new}:
        before, after = old.get(key), new.get(key)
        if before is not None and after is not None:
            gap = 0 if before == after else abs(after - before)
            if math.isfinite(gap) and gap <= absolute + relative * abs(before):
                continue
        dataset, study, exhibit, panel, row, column = key
        values = ("absent" if value is None else repr(value) for value in (before, after))
        place = f"{dataset}/{study}/{exhibit}: panel {panel}, row {row}, column {column}"
        lines.append("{}: was {}, is now {}".format(place, *values))
    return lines


def _changed_figures(checksums: str, reruns: Mapping[str, str]) -> tuple[int, list[str]]:
    figures = re.findall(r"(?m)^(\w+)  results/([^/]+)/(\w+/figure_\w+\.png)$", checksums)
    again = {
        Path("results", reruns[dataset], name): checksum
        for checksum, dataset, name in figures
        if dataset in reruns
    }
    changed = (path for path, old in again.items() if not path.is_file() or sha256(path) != old)
    return len(again), list(map(str, changed))


def verify(
    tarball: str, reruns: Mapping[str, str], files: list[str], relative: float, absolute: float
) -> str:
    """Check the rerun `files` against the archive's record, and against the tables on disk.

    `reruns` maps each data set to the results folder of its rerun.
    """
    _, *rows = csv.reader(io.StringIO(read_frozen(CELLS, tarball)))
    archived = {tuple(row[:-1]): float(row[-1]) for row in rows if row[0] in reruns}
    rerun: Cells = {}
    on_disk: Cells = {}
    for dataset, folder in reruns.items():
        rerun |= table_cells(dataset, files, folder)
        on_disk |= table_cells(dataset, map(str, Path("results", dataset).glob("*/table_*.csv")))
    lines = moved(archived, rerun, relative, absolute)
    present = {key[:3] for key in on_disk}
    recorded = {key: value for key, value in archived.items() if key[:3] in present}
    edited = moved(recorded, on_disk, relative, absolute)
    lines += [f"results/{line} (on disk, against the archive's record)" for line in edited]

    count, changed = _changed_figures(read_frozen(CHECKSUMS, tarball), reruns)
    print(*lines, *(f"{path} has other bytes than the archived one" for path in changed), sep="\n")
    tolerance = f"{absolute:g} plus {relative:g} of the value"
    if lines:
        more = [f"... and {len(lines) - _SHOWN:,} more in logs/verify.log"] * (len(lines) > _SHOWN)
        heading = f"{len(lines):,} of {len(archived):,} cells moved by more than {tolerance}:"
        raise MovedError("\n  ".join([heading, *lines[:_SHOWN], *more]))
    return (
        f"Verified: all {len(archived):,} cells are within {tolerance}. "
        f"{count - len(changed)} of {count} figures have the same bytes."
    )
