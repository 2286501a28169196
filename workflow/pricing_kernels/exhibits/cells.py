"""The long CSV that holds a table's cells at full precision."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

Key = tuple[str, str, str]

_HARMLESS = re.compile(r"[+-]?[\d.]+(e[+-]?\d+)?%?|-inf")


def as_text(field: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    risky = field.lstrip().startswith(("=", "+", "-", "@")) or field.startswith(("\t", "\r"))
    return f"'{field}" if risky and not _HARMLESS.fullmatch(field) else field


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Write rows as CSV. Numbers keep every digit, and text stays text."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([as_text(x) if isinstance(x, str) else x for x in row] for row in rows)
    return buffer.getvalue()


def read_rows(path: str | Path) -> list[dict[str, str]]:
    """Read a CSV file of this project."""
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def read_cells(path: str | Path) -> dict[Key, float]:
    """Read a table's CSV as a mapping from (panel, row, column) to the value."""
    return {(r["panel"], r["row"], r["column"]): float(r["value"]) for r in read_rows(path)}
