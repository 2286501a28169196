"""Write a simulated table as vendors do."""

from pathlib import Path

import pyarrow as pa
from pyarrow import csv


def write_csv(table: pa.Table, path: Path) -> None:
    """Write a CSV file without quotation marks."""
    csv.write_csv(table, path, csv.WriteOptions(quoting_style="none", quoting_header="none"))
