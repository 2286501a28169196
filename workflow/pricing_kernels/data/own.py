"""Read a user's file of returns, and settle its units and frequency."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pricing_kernels.data.dialect import open_bytes, readable
from pricing_kernels.data.french import MISSING_CODES, read_french, vintage_of
from pricing_kernels.data.tabular import dated_frame, read_sheet
from pricing_kernels.errors import InputError

RISKFREE_NAMES = {"rf", "riskfree", "risk_free", "risk-free", "risk free"}
_SETTLE = "Give the file's entry `units: percent`, `units: decimal` or `units: gross`."


def riskfree_column(frame: pd.DataFrame) -> str | None:
    """Name the column that holds the risk-free return, if there is one."""
    return next((name for name in frame if name.lower() in RISKFREE_NAMES), None)


def is_daily(frame: pd.DataFrame) -> bool:
    """Say whether the rows are days rather than months."""
    return len(frame) > 1 and np.median(np.diff(frame.index)) < np.timedelta64(5, "D")


def _column_units(values: pd.Series, periods_per_month: int) -> str | None:
    """Tell the units from the size of monthly returns; None where more than one would fit."""
    volatility, mean = values.std() * periods_per_month**0.5, values.mean()
    if values.min() > 0 and abs(mean - 1) < 0.05 and volatility < 0.2:
        return "gross"
    if volatility < 0.2 and abs(mean) * periods_per_month < 0.08:
        return "decimal"
    return "percent" if volatility > 0.8 and values.min() < 0 else None


def _infer_units(frame: pd.DataFrame, path: Path) -> str:
    periods = 21 if is_daily(frame) else 1
    risky = frame.drop(columns=riskfree_column(frame) or [])
    verdicts = {
        _column_units(risky[name], periods): name for name in risky if risky[name].std() > 0
    }
    clear = {units: name for units, name in verdicts.items() if units}
    if len(clear) == 1:
        return next(iter(clear))
    if clear:
        looks = " and ".join(f"{name!r} looks {units}" for units, name in clear.items())
        raise InputError(f"{path} seems to mix units: column {looks}. If it does not: {_SETTLE}")
    if risky.size and risky.min().min() > 0 and risky.median().median() > 3:
        raise InputError(f"{path} seems to hold prices, not returns. If it does not: {_SETTLE}")
    raise InputError(f"{path}: the size of the returns does not show their units. {_SETTLE}")


def _by_period(frame: pd.DataFrame, path: Path) -> pd.DataFrame:
    """Date monthly rows at the month's end, and refuse weekly, quarterly or annual ones."""
    if is_daily(frame):
        return frame
    months = pd.DatetimeIndex(frame.index) + pd.offsets.MonthEnd(0)
    spacing = np.median(np.diff(frame.index) / np.timedelta64(1, "D")) if len(frame) > 1 else 30
    if not 25 <= spacing <= 35:
        raise InputError(f"{path} has a row every {spacing:.0f} days; it must be daily or monthly.")
    if months.has_duplicates:
        raise InputError(f"{path} has two rows for {months[months.duplicated()][0]:%Y-%m}.")
    return frame.set_axis(months.rename("time"))


def _is_french(path: Path) -> bool:
    if path.suffix.lower() not in (".csv", ".txt", ".zip"):
        return False
    with open_bytes(path) as file, readable(path):
        return vintage_of(file.read(300).decode("latin-1")) is not None


def read_returns(
    path: str | Path,
    *,
    units: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    **_: Any,
) -> pd.DataFrame:
    """Read daily or monthly returns as decimal net returns. Takes a whole file entry.

    A file from the French library is recognised, and gives its value-weighted returns.
    """
    path = Path(path)
    if _is_french(path):
        return read_french(path).returns()
    table = read_sheet(path, sheet)
    frame = _by_period(dated_frame(table, date_order, decimal), path)
    frame = frame.mask(frame.isin([*MISSING_CODES, -9999.0]))
    if empty := [name for name in frame if frame[name].isna().all()]:
        raise InputError(f"{path}: column {empty[0]!r} has no values.")
    unsigned = []
    for name in frame:
        cells = [cell for cell in table.text(name) if any(digit in cell for digit in "123456789")]
        signs = {"%" in cell for cell in cells}
        if signs == {True, False}:
            raise InputError(f"{path}: column {name!r} has a percent sign on only some values.")
        unsigned += [] if True in signs else [name]
    if frame[unsigned].any(axis=None):
        units = units or _infer_units(frame[unsigned], path)
        frame[unsigned] = frame[unsigned] / (100 if units == "percent" else 1) - (units == "gross")
    return frame.dropna(how="all")


def monthly_returns(frame: pd.DataFrame) -> pd.DataFrame:
    """Compound daily returns within each month, dropping a partial first or last month."""
    if not is_daily(frame):
        return frame
    days = pd.DatetimeIndex(frame.index)
    monthly = (1 + frame).groupby(days + pd.offsets.MonthEnd(0)).prod(skipna=False) - 1
    first, last = int(days[0].day > 4), int(days[-1].days_in_month - days[-1].day > 3)
    return monthly.iloc[first : len(monthly) - last].rename_axis("time")
