"""Readers of the Excel workbooks that Verdelhan and AQR publish. Both hold monthly decimals."""

import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from pricing_kernels.errors import InputError


def read_verdelhan(path: Path, sheet: str = "All currencies") -> pd.DataFrame:
    """Return the excess returns of the currency portfolios, from low to high interest rates.

    The default sheet is before transaction costs; "All currencies (net)" is after them.
    """
    return _read_block(Path(path), sheet, r"Portfolio\s?\d+")


def read_aqr(path: Path, sheet: str = "VME Portfolios") -> pd.DataFrame:
    """Return the Value and Momentum Everywhere portfolios, named like `VAL1US` and `MOM3CM`.

    The updated workbook holds excess returns. The original paper's holds total returns for
    stocks. A portfolio is NaN before it starts.
    """
    frame = _read_block(Path(path), sheet, r"(VAL|MOM)\d\w+")
    return frame.rename(columns=lambda name: name.replace("_VME_", "").replace("COM", "CM"))


def _read_block(path: Path, sheet: str, column_pattern: str) -> pd.DataFrame:
    cells = _read_cells(path, sheet)
    place = f"{path}, sheet '{sheet}'"
    first_column = cells.iloc[:, 0].astype(str).str.strip().str.casefold() if cells.size else []
    headers = [row for row, text in enumerate(first_column) if text in ("date", "dates")]
    if not headers:
        raise InputError(f"{place}: no row starts with 'Date' or 'Dates'.")
    names = cells.iloc[headers[0]].astype(str).str.strip()
    wanted = [at for at, name in names.items() if re.fullmatch(column_pattern, str(name))]
    body = cells.iloc[headers[0] + 1 :].dropna(subset=wanted, how="all")
    if not wanted or body.empty:
        raise InputError(f"{place}: no portfolio returns stand under row {headers[0] + 1}.")

    months = _months(body.iloc[:, 0], place)
    returns = body[wanted].apply(pd.to_numeric, errors="coerce").astype(float)
    wrong = body[wanted].notna() & ~(returns.abs() < 1)
    if wrong.any(axis=None):
        row, column = np.argwhere(wrong.to_numpy())[0]
        raise InputError(
            f"{place}, row {body.index[row] + 1}: '{body[wanted].iat[row, column]}' under "
            f"{names[wanted[column]]} is not a monthly return in decimals."
        )
    return pd.DataFrame(returns.to_numpy(), months, names[wanted].tolist()).sort_index()


def _read_cells(path: Path, sheet: str) -> pd.DataFrame:
    try:
        with warnings.catch_warnings():
            # The libraries remark on the workbooks' styles and on the age of the .xls format.
            warnings.simplefilter("ignore")
            with pd.ExcelFile(path) as workbook:
                sheets = {str(name).strip().casefold(): name for name in workbook.sheet_names}
                found = sheets.get(sheet.casefold())
                cells = None if found is None else workbook.parse(found, header=None, dtype=object)
    except Exception as error:  # Each engine has its own errors for a damaged file.
        raise InputError(f"{path} cannot be read as an Excel workbook: {error}") from None
    if cells is None:
        listed = ", ".join(map(str, sheets.values()))
        raise InputError(f"{path} has no sheet '{sheet}'. Its sheets are: {listed}.")
    return cells


def _months(dates: pd.Series, place: str) -> pd.DatetimeIndex:
    """Read Excel dates, or AQR's month/day/year text, as month ends."""
    text = dates.map(
        lambda cell: f"{cell:%m/%d/%Y}" if hasattr(cell, "year") else str(cell).strip()
    )
    parsed = pd.to_datetime(text, format="%m/%d/%Y", errors="coerce") + pd.offsets.MonthEnd(0)
    for faulty, cause in (
        (parsed.isna(), "is not a date"),
        (parsed.duplicated(), "repeats a month"),
    ):
        if faulty.any():
            row = faulty.idxmax()
            raise InputError(f"{place}, row {row + 1}: '{dates[row]}' {cause}.")
    return pd.DatetimeIndex(parsed, name="time").as_unit("ns")
