"""Read chosen columns of a large CSV or Parquet file in batches, in constant memory."""

import codecs
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv, parquet

from pricing_kernels.data.batch import Batch
from pricing_kernels.data.dialect import Dialect, open_bytes, readable, sniff
from pricing_kernels.data.parsing import decimal_mark
from pricing_kernels.data.tabular import read_sheet
from pricing_kernels.errors import InputError

_BLOCK_BYTES = 8 * 2**20
_PARQUET_ROWS = 2**17
_SAMPLE_ROWS = 1000
_REMARK = re.compile(r'\s*"?(#|[A-Za-z]+:? )')
_WORKBOOKS = (".xlsx", ".xlsm", ".xls")
_DAY_AND_MONTH = re.compile(r"(\d{1,2})[/.-](\d{1,2})[/.-]\d{2}")


def column_names(path: Path, sheet: str | None = None) -> list[str]:
    """Return the header of a CSV (compressed or not), Parquet or Excel file."""
    if _is_parquet(path):
        return list(_open_parquet(path).schema_arrow.names)
    if path.suffix.lower() in _WORKBOOKS:
        return list(read_sheet(path, sheet).names)
    return list(sniff(path).names)


def is_text(path: Path) -> bool:
    """Say whether a file is neither Parquet nor a workbook."""
    return not _is_parquet(path) and path.suffix.lower() not in _WORKBOOKS


def read_batches(
    path: Path,
    columns: Sequence[str],
    *,
    dates: Sequence[str] = (),
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Iterator[Batch]:
    """Yield the named columns, without empty rows and repeats of the header.

    Name the date columns in `dates`, so that day or month first is settled once for the file.
    """
    wanted = list(dict.fromkeys(columns))
    example = None if date_order or not dates else _date_example(path, list(dates), sheet)
    for batch in _batches(path, wanted, sheet):
        decimal = decimal or _decimal_mark(batch)
        yield replace(batch, date_order=date_order, date_example=example, decimal=decimal)


def _decimal_mark(batch: Batch) -> str | None:
    """Look for a number that can be read only one way among the first rows."""
    columns = batch.table.slice(0, _SAMPLE_ROWS).columns
    cells = (cell for column in columns for cell in column.to_pylist())
    return decimal_mark(str(cell) for cell in cells if isinstance(cell, str | float))


def _batches(path: Path, columns: list[str], sheet: str | None) -> Iterator[Batch]:
    if _is_parquet(path):
        batches = _parquet_batches(path, columns)
    elif path.suffix.lower() in _WORKBOOKS:
        batches = _workbook_batches(path, columns, sheet)
    else:
        batches = _text_batches(path, columns)
    return filter(len, map(_without_filler, batches))


def _date_example(path: Path, columns: list[str], sheet: str | None) -> str | None:
    """Find a date like 01/20/1996 that settles the order; None at once if dates start by year."""
    for batch in _batches(path, list(dict.fromkeys(columns)), sheet):
        texts = [text for name in columns for text in batch.distinct(name)[0]]
        matches = [match for text in texts if (match := _DAY_AND_MONTH.match(text))]
        if not matches:
            return None
        for match in matches:
            if max(int(match[1]), int(match[2])) > 12:
                return match.string
    return None


def _without_filler(batch: Batch) -> Batch:
    """Drop the rows in which every column is blank or repeats its own name."""
    filler = np.ones(len(batch), dtype=bool)
    for name, column in zip(batch.table.column_names, batch.table.columns, strict=True):
        if not filler.any():
            break
        if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
            text = pc.ascii_trim_whitespace(column).fill_null("")
            filler &= pc.or_(pc.equal(text, ""), pc.equal(text, name.strip())).to_numpy()
        else:
            filler &= column.is_null().to_numpy()
    return batch.take(~filler)


def _is_parquet(path: Path) -> bool:
    with readable(path), path.open("rb") as file:
        return file.read(4) == b"PAR1"


def _open_parquet(path: Path) -> parquet.ParquetFile:
    try:
        return parquet.ParquetFile(path, pre_buffer=False, buffer_size=2**20)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{path}: this Parquet file is damaged or cut short: {error}") from error


def _parquet_batches(path: Path, columns: list[str]) -> Iterator[Batch]:
    row = 1
    with _open_parquet(path) as file, readable(path):
        for block in file.iter_batches(_PARQUET_ROWS, columns=columns, use_threads=False):
            yield Batch(path, pa.table(block), np.arange(row, row + len(block)), unit="row")
            row += len(block)


def _workbook_batches(path: Path, columns: list[str], sheet: str | None) -> Iterator[Batch]:
    cells = read_sheet(path, sheet)
    table = pa.table({name: pa.array(list(cells.text(name)), pa.string()) for name in columns})
    yield Batch(path, table, np.array(cells.lines), unit="row")


def _text_batches(path: Path, columns: list[str]) -> Iterator[Batch]:
    dialect = sniff(path)
    line, to_skip = 1, dialect.header_line + 1
    for block in _blocks(path, dialect.encoding):
        if to_skip:
            block = b"".join(block.split(b"\n", to_skip)[to_skip:])
            line, to_skip = line + to_skip, 0
        if block:
            batch, lines = _parse_block(path, block, dialect, columns, line)
            line += lines
            yield batch


def _blocks(path: Path, encoding: str) -> Iterator[bytes]:
    """Yield the text as UTF-8, cut at line ends that are not inside quotation marks."""
    pending = b""
    for chunk in _chunks(path, encoding):
        pending += chunk
        end = pending.rfind(b"\n") + 1
        if end and (b'"' not in pending or pending.count(b'"', 0, end) % 2 == 0):
            yield pending[:end]
            pending = pending[end:]
        elif len(pending) > 4 * _BLOCK_BYTES:
            raise InputError(f"{path}: a line never ends, or a quotation mark is never closed.")
    if pending:
        yield pending


def _chunks(path: Path, encoding: str) -> Iterator[bytes]:
    """Pass UTF-8 through untouched; translate other encodings and bare carriage returns."""
    with open_bytes(path) as file, readable(path):
        plain = codecs.lookup(encoding).name.startswith("utf-8") and b"\n" in file.read(2**16)
    with open_bytes(path) as file, readable(path):
        if plain:
            yield from iter(lambda: file.read(_BLOCK_BYTES), b"")
        else:
            text = io.TextIOWrapper(file, encoding, errors="replace")
            yield from iter(lambda: text.read(_BLOCK_BYTES).encode(), b"")


def _parse_block(
    path: Path, block: bytes, dialect: Dialect, columns: list[str], line: int
) -> tuple[Batch, int]:
    """Split a block into text columns; return them and the number of lines that it held."""
    names = list(dialect.names)
    keys = [str(names.index(name)) for name in columns]
    uneven: list[csv.InvalidRow] = []

    def on_uneven_row(row: csv.InvalidRow) -> str:
        uneven.append(row)
        blank = not row.text.strip(f" \t\x1a{dialect.delimiter}")
        remark = row.actual_columns <= 2 and _REMARK.match(row.text)
        return "skip" if blank or remark else "error"

    try:
        table = csv.read_csv(
            pa.BufferReader(block),
            csv.ReadOptions(
                use_threads=False,
                block_size=len(block) + 1,
                column_names=[str(position) for position in range(len(names))],
            ),
            csv.ParseOptions(
                delimiter=dialect.delimiter,
                ignore_empty_lines=False,
                invalid_row_handler=on_uneven_row,
            ),
            csv.ConvertOptions(include_columns=keys, column_types=dict.fromkeys(keys, pa.string())),
        )
    except pa.ArrowInvalid as error:
        if not uneven or "Expected" not in str(error):
            raise InputError(f"{path}: cannot be read after line {line - 1}: {error}") from error
        row = uneven[-1]
        raise InputError(
            f"{path}, line {line + row.number - 1}: {row.actual_columns} fields where the header"
            f" has {row.expected_columns}: {row.text[:60]!r}."
        ) from error
    lines = len(table) + len(uneven)
    positions = np.delete(np.arange(line, line + lines), [row.number - 1 for row in uneven])
    return Batch(path, table.rename_columns(columns), positions), lines
