"""Read a table that a user saved: CSV, TSV, Excel or Parquet."""

import zipfile
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pricing_kernels.arrays import Floats
from pricing_kernels.data import dialect
from pricing_kernels.data.dates import Place, looks_like_date, parse_dates
from pricing_kernels.data.parsing import MISSING, decimal_mark, parse_numbers
from pricing_kernels.errors import InputError, warn

MAX_MEGABYTES = 200
MAX_COLUMNS = 5_000
MAX_CELLS = 25_000_000
_DATE_NAMES = ("date", "dates", "time", "month", "yyyymm", "caldt", "observation_date", "period")

Rows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Sheet:
    """A table as text, which remembers the line of each row for its error messages."""

    path: Path
    names: list[str]
    lines: list[int]
    rows: list[list[str]]

    def find(self, *candidates: str) -> str | None:
        """Return the first of these columns that the sheet has, in any letter case."""
        present = {name.lower(): name for name in reversed(self.names)}
        return next((present[name.lower()] for name in candidates if name.lower() in present), None)

    def place(self, name: str) -> Place:
        """Return a function that names the file, line and column of a row."""
        return lambda row: f"{self.path}, line {self.lines[row]}, column {name!r}"

    def text(self, name: str) -> np.ndarray:
        """Return a column as it is written."""
        if name not in self.names:
            raise InputError(f"{self.path} has no column {name!r}, only: {', '.join(self.names)}.")
        position = self.names.index(name)
        return np.array([row[position] for row in self.rows], dtype=object)

    @cached_property
    def _decimal(self) -> str | None:
        return decimal_mark(cell for row in self.rows for cell in row if not looks_like_date(cell))

    def numbers(self, name: str, decimal: str | None = None) -> Floats:
        """Return a column of numbers. The decimal mark is the sheet's, unless one is given."""
        return parse_numbers(self.text(name), self.place(name), decimal or self._decimal)

    def dates(self, name: str, order: str | None = None) -> pd.DatetimeIndex:
        """Return a column of dates."""
        return parse_dates(self.text(name), self.place(name), order)


def _too_large(path: Path, what: str) -> InputError:
    return InputError(f"{path} has more than {what}, the limit for a table of this kind.")


def _frame_rows(frame: pd.DataFrame, first_line: int) -> Rows:
    text = frame.astype(object).where(frame.notna(), "").to_numpy()
    return [
        (line, [str(cell).strip() for cell in row]) for line, row in enumerate(text, first_line)
    ]


def _workbook_rows(path: Path, sheet: str | None) -> Rows:
    try:
        with path.open("rb") as file:
            sheets = pd.read_excel(file, None, header=None, dtype=object, keep_default_na=False)
    except Exception as error:  # The Excel libraries have no common error class.
        raise InputError(f"{path} cannot be read as a workbook ({error}).") from None
    tables = [name for name, frame in sheets.items() if min(frame.shape) > 1]
    if sheet not in sheets and (sheet is not None or len(tables) != 1):
        raise InputError(
            f"{path} has the sheets {', '.join(sheets)}. Name the one with the data as `sheet`."
        )
    return _frame_rows(sheets[sheet or tables[0]], 1)


def _parquet_rows(path: Path) -> Rows:
    import pyarrow.parquet

    try:
        shape = pyarrow.parquet.read_metadata(path)
        if shape.num_rows * shape.num_columns > MAX_CELLS:
            raise _too_large(path, f"{MAX_CELLS:,} cells")
        frame = pd.read_parquet(path)
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{path} cannot be read as Parquet ({error}).") from None
    if frame.index.name is not None or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index()
    return [(1, [str(name).strip() for name in frame.columns]), *_frame_rows(frame, 2)]


def _unpacked_megabytes(path: Path) -> tuple[float, bool]:
    """Return a file's size, unpacked if it is a zip, and whether that zip is a workbook."""
    if not zipfile.is_zipfile(path):
        return path.stat().st_size / 1e6, False
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        return size / 1e6, "xl/workbook.xml" in archive.namelist()


def read_text(path: Path) -> str:
    """Unpack and decode a whole text file, within the limit on size."""
    with dialect.open_bytes(path) as file, dialect.readable(path):
        data = file.read(MAX_MEGABYTES * 10**6 + 1)
    if len(data) > MAX_MEGABYTES * 10**6:
        raise _too_large(path, f"{MAX_MEGABYTES} MB")
    return dialect.decode(data, path)


def _rows(path: Path, sheet: str | None) -> Rows:
    with dialect.readable(path), path.open("rb") as file:
        start = file.read(4)
        megabytes, is_xlsx = _unpacked_megabytes(path)
    if megabytes > MAX_MEGABYTES:
        raise _too_large(path, f"{MAX_MEGABYTES} MB")
    if start == b"PAR1":
        return _parquet_rows(path)
    if is_xlsx or start == b"\xd0\xcf\x11\xe0":
        return _workbook_rows(path, sheet)
    text = read_text(path)
    delimiter = dialect.detect_delimiter(text, path)
    if text.count(delimiter) > MAX_CELLS:
        raise _too_large(path, f"{MAX_CELLS:,} cells")
    return dialect.split(text, delimiter, path)


def _body(rows: Rows, header: list[str], path: Path) -> Rows:
    """Drop empty rows, comments, repeated headers, units and a closing remark; square the rest."""
    body = [(n, row) for n, row in rows if any(row) and row != header and row[0][:1] != "#"]
    while body and not any(looks_like_date(cell) or cell[:1].isdigit() for cell in body[-1][1]):
        if sum(map(bool, body[-1][1])) > 2:
            break
        body.pop()
    if body[1:] and not any(character.isdigit() for cell in body[0][1] for character in cell):
        body = body[1:]
    if not body:
        raise InputError(f"{path} has a header but no rows of data.")
    width = len(header)
    for line, row in body:
        cut_off = line == body[-1][0] and len(row) < min(width, len(body[0][1]))
        if any(row[width:]) or cut_off:
            raise InputError(f"{path}, line {line}: {len(row)} fields, but {width} in the header.")
    return [(line, row[:width] + [""] * (width - len(row))) for line, row in body]


def read_sheet(path: str | Path, sheet: str | None = None) -> Sheet:
    """Read a table, passing over a title above its header and over empty rows and columns."""
    path = Path(path)
    rows = _rows(path, sheet)
    if max((len(row) for _, row in rows), default=0) > MAX_COLUMNS + 1:
        raise _too_large(path, f"{MAX_COLUMNS:,} columns")
    position = dialect.find_header([row for _, row in rows], path)
    header = rows[position][1]
    body = _body(rows[position + 1 :], header, path)
    kept = [i for i, name in enumerate(header) if name or any(row[i] for _, row in body)]
    names = [" ".join(header[i].split()) for i in kept]
    return Sheet(path, names, [n for n, _ in body], [[row[i] for i in kept] for _, row in body])


def _date_column(sheet: Sheet) -> str:
    dated = (n for n, cell in zip(sheet.names, sheet.rows[0], strict=True) if looks_like_date(cell))
    name = sheet.find(*_DATE_NAMES)
    return name if name is not None else next(dated, sheet.names[0])


def _only_words(cells: np.ndarray) -> bool:
    filled = [cell for cell in cells if cell.lower() not in MISSING]
    return bool(filled) and all(cell[0].isalpha() for cell in filled)


def dated_frame(sheet: Sheet, date_order: str | None, decimal: str | None) -> pd.DataFrame:
    """Turn a sheet into numbers indexed by date, oldest first."""
    repeated = [name for name, count in Counter(sheet.names).items() if count > 1]
    if repeated:
        raise InputError(f"{sheet.path} has more than one column named {repeated[0]!r}.")
    date = _date_column(sheet)
    names = [name for name in sheet.names if name != date]
    # pandas and R write their row numbers as a first column without a name.
    if names and names[0] in ("", "Unnamed: 0") and all(map(str.isdigit, sheet.text(names[0]))):
        names = names[1:]
    if words := [name for name in names if _only_words(sheet.text(name))]:
        message = f"{sheet.path.name}: columns of text were passed over ({', '.join(words)})."
        warn(message)
        names = [name for name in names if name not in words]
    if "" in names or not names:
        problem = (
            "a column of data without a name" if names else "no column of numbers beside the dates"
        )
        raise InputError(f"{sheet.path} has {problem}.")
    index = sheet.dates(date, date_order).rename("time")
    frame = pd.DataFrame({name: sheet.numbers(name, decimal) for name in names}, index=index)
    if index.has_duplicates:
        row = int(np.argmax(index.duplicated()))
        raise InputError(f"{sheet.place(date)(row)}: {index[row]:%Y-%m-%d} is there twice.")
    return frame.sort_index()


def read_dated(
    path: str | Path,
    *,
    sheet: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    **_: Any,
) -> pd.DataFrame:
    """Read a date column and columns of numbers. Takes a whole file entry of the config."""
    return dated_frame(read_sheet(path, sheet), date_order, decimal)
