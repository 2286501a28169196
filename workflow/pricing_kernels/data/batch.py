"""A block of rows from a large file, whose columns are parsed only when they are asked for."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pricing_kernels.arrays import Bools, Floats, Ints
from pricing_kernels.data.parsing import parse_dates, parse_numbers


@dataclass(frozen=True)
class Batch:
    """Rows of one file, with their `positions` (lines or rows, from 1) for error messages.

    Filter with `take` before calling `numbers`: rows that are not kept then cost almost nothing.
    `date_example` is a date from elsewhere in the file that shows whether day or month is first.
    """

    path: Path
    table: pa.Table
    positions: Ints
    unit: str = "line"
    date_order: str | None = None
    date_example: str | None = None
    decimal: str | None = None

    def __len__(self) -> int:
        return len(self.positions)

    def place(self, row: int, name: str) -> str:
        """Name a cell for an error message."""
        return f"{self.path}, {self.unit} {self.positions[row]}, column {name.strip()}"

    def take(self, keep: Bools) -> "Batch":
        """Return the rows where `keep` is true."""
        if keep.all():
            return self
        return replace(self, table=self.table.filter(keep), positions=self.positions[keep])

    def distinct(self, name: str) -> tuple[list[str], Ints]:
        """Return a column's distinct values as trimmed text, and each row's index into them."""
        column = self.table[name].combine_chunks()
        if pa.types.is_dictionary(column.type):
            column = column.dictionary_decode()
        encoded = pc.dictionary_encode(column, null_encoding="encode")
        values = encoded.dictionary.cast(pa.string()).fill_null("").to_pylist()
        return [value.strip() for value in values], encoded.indices.to_numpy()

    def apply(self, name: str, function: Callable[[str], Any], dtype: Any = bool) -> NDArray[Any]:
        """Evaluate a function of the text of a column, once per distinct value."""
        values, codes = self.distinct(name)
        return np.array([function(value) for value in values], dtype=dtype)[codes]

    def dates(self, name: str) -> NDArray[np.datetime64]:
        """Parse a column of dates into days; a time of day is dropped."""
        values, codes = self.distinct(name)
        example = [self.date_example] if self.date_example else []
        parsed = parse_dates(
            values + example,
            lambda value: self.place(int(np.argmax(codes == value)), name),
            self.date_order,
        )
        return np.asarray(parsed, dtype="datetime64[D]")[codes]

    def numbers(self, name: str) -> Floats:
        """Parse a column of numbers; blanks are NaN."""
        column = self.table[name]
        kind = column.type
        if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
            return column.cast(pa.float64(), safe=False).to_numpy()
        if self.decimal != "," and (plain := _plain_numbers(column)) is not None:
            return plain
        values, codes = self.distinct(name)
        parsed = parse_numbers(
            values, lambda value: self.place(int(np.argmax(codes == value)), name), self.decimal
        )
        return np.asarray(parsed, dtype=float)[codes]


def _plain_numbers(column: pa.ChunkedArray) -> Floats | None:
    """Convert text such as " 1.5" in compiled code, or return None if any is spelt otherwise."""
    try:
        text = pc.utf8_trim_whitespace(column.cast(pa.string()))
        numbers = pc.if_else(pc.equal(text, ""), None, text).cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    return None if np.isinf(numbers).any() else numbers
