"""Read the files of Kenneth French's data library, by their structure."""

import re
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np
import pandas as pd

from pricing_kernels.data.dates import parse_dates
from pricing_kernels.data.parsing import parse_numbers
from pricing_kernels.data.tabular import read_text
from pricing_kernels.errors import InputError

MISSING_CODES = (-99.99, -999.0)
_ROW = re.compile(r"\s*\"?(\d{6}|\d{8})\"?\s*([,;\t]|\s[-\d])")


@dataclass(frozen=True)
class _Section:
    """A run of dated rows, and the non-empty lines between it and the run before."""

    heading: list[str]
    rows: list[tuple[int, str]]


def _fields(line: str) -> list[str]:
    delimiter = next((mark for mark in ";\t," if mark in line), None)
    fields = [field.strip(' "') for field in line.split(delimiter)]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _names(heading: list[str], width: int) -> list[str]:
    """Read the column names. The text files align them by position, on one line or two."""
    line = heading[-1] if heading else ""
    if re.search("[,;\t]", line):
        names = _fields(line)[1:]
    else:
        spaced = re.split(r"\s{2,}", line.strip())
        names = spaced if len(spaced) == width else line.split()
        groups = re.split(r"\s{2,}", heading[-2].strip()) if len(heading) > 1 else []
        if len(set(names)) < len(names) == width and groups and width % len(groups) == 0:
            names = [f"{groups[i * len(groups) // width]} {name}" for i, name in enumerate(names)]
    # A spreadsheet turned `Dec 2` into the date `2-Dec` in some vintages.
    return [re.sub(r"^(\d)-Dec$", r"Dec \1", name) for name in names]


@dataclass(frozen=True)
class FrenchFile:
    """One file of the library. `vintage` is the month of the database it was made from."""

    path: Path
    vintage: str
    _sections: list[_Section]

    @property
    def source(self) -> str:
        """Name the file's origin for an exhibit."""
        return f"French library ({self.vintage} vintage)"

    def _section(self, weighting: str) -> _Section:
        if weighting not in ("value", "equal"):
            raise InputError(f"The weighting is `value` or `equal`, not {weighting!r}.")
        titles = [
            re.findall(r"(?im)^\W*(?:average )?(value|equal)\w* weight\w* returns", "\n".join(h))
            for h in (section.heading[-3:] for section in self._sections)
        ]
        for section, title in zip(self._sections, titles, strict=True):
            if [word.lower() for word in title] == [weighting]:
                return section
        if weighting == "value" and not any(titles):
            return self._sections[0]
        raise InputError(f"{self.path} has no section of {weighting}-weighted returns.")

    def returns(self, weighting: str = "value") -> pd.DataFrame:
        """Return the monthly or daily returns in decimals, dated at the end of each period."""
        section = self._section(weighting)
        rows = [_fields(text) for _, text in section.rows]

        def place(row: int) -> str:
            return f"{self.path}, line {section.rows[row][0]}"

        names = _names(section.heading, len(rows[0]) - 1)
        for position, row in enumerate(rows):
            if len(row) != len(names) + 1:
                raise InputError(
                    f"{place(position)}: {len(row) - 1} values for {len(names)} names."
                )
        cells = [cell for row in rows for cell in row[1:]]
        try:
            values = np.array(cells, dtype=float)
        except ValueError:
            values = parse_numbers(cells, lambda cell: place(cell // len(names)))
        values[np.isin(values, MISSING_CODES)] = np.nan
        index = parse_dates([row[0] for row in rows], place).rename("time")
        if index.has_duplicates:
            raise InputError(f"{place(int(np.argmax(index.duplicated())))}: a repeated date.")
        return pd.DataFrame(values.reshape(-1, len(names)) / 100, index, names).sort_index()


def vintage_of(text: str) -> str | None:
    """Find the vintage, as YYYY-MM, in the opening of a French file."""
    match = re.search(r"using the (\d{4})(\d\d) \w+ database", text[:2000])
    return f"{match[1]}-{match[2]}" if match else None


def read_french(path: str | Path) -> FrenchFile:
    """Read a zip, CSV or whitespace file of the library."""
    path = Path(path)
    text = read_text(path)
    lines = ((n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip(" ,;\t"))
    sections: list[_Section] = []
    heading: list[str] = []
    for is_row, run in groupby(lines, key=lambda line: bool(_ROW.match(line[1]))):
        if is_row:
            sections.append(_Section(heading, list(run)))
        else:
            heading = [line for _, line in run]
    if not sections:
        raise InputError(f"{path} has no rows that start with a date such as 196307.")
    return FrenchFile(path, vintage_of(text) or "unknown", sections)
