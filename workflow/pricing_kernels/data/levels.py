"""Read a history of index levels, and build the `index` and `vix` panels from a user's data."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels.data.dates import looks_like_date
from pricing_kernels.data.tabular import Sheet, dated_frame, read_sheet
from pricing_kernels.errors import InputError, InsufficientDataError
from pricing_kernels.provenance import label

_CLOSE_NAMES = ("close", "close/last", "spindx", "px_last", "last", "price", "level", "vix")
_MAX_DAILY_GAP_DAYS = 4
_MAX_INDEX_RATIO = 2.0


def read_levels(
    path: str | Path,
    *,
    sheet: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    skip_zeros: bool = False,
    **_: Any,
) -> pd.DataFrame:
    """Read `close`, and `settlement` if the file has it, by date. Days without a close go."""
    table = read_sheet(path, sheet)
    names = {"close": _close_column(table), "settlement": table.find("settlement", "set")}
    wanted = {name: key for key, name in names.items() if name is not None}
    dated = [n for n, cell in zip(table.names, table.rows[0], strict=True) if looks_like_date(cell)]
    date = table.find("date", "caldt") or next((n for n in dated if n not in wanted), None)
    if date is None:
        raise InputError(f"{path} has no column of dates, only: {', '.join(table.names)}.")
    positions = [i for i, name in enumerate(table.names) if name == date or name in wanted]
    table = replace(
        table,
        names=[table.names[i] for i in positions],
        rows=[[row[i] for i in positions] for row in table.rows],
    )
    frame = dated_frame(table, date_order, decimal).rename(columns=wanted)
    frame = (frame.mask(frame == 0) if skip_zeros else frame).dropna(subset="close")
    if frame.empty:
        raise InputError(f"{path} has no value in the column {names['close']!r}.")
    if (wrong := ((frame <= 0) | np.isinf(frame)).any(axis=1)).any():
        raise InputError(
            f"{path}: the level on {wrong.idxmax():%Y-%m-%d} is not a positive number. "
            "The file must hold index levels, not returns."
        )
    return frame


def _close_column(table: Sheet) -> str:
    name = table.find(*_CLOSE_NAMES)
    if name is None and len(table.names) != 2:
        raise InputError(f"{table.path} has no column `close`, only: {', '.join(table.names)}.")
    return name or table.names[0 if table.names[1].lower() == "date" else 1]


def _panel(frame: pd.DataFrame) -> xr.Dataset:
    gaps = frame.index.to_series().diff().dt.days.dropna()
    daily = len(gaps) > 0 and (gaps <= _MAX_DAILY_GAP_DAYS).mean() > 0.95
    panel = xr.Dataset.from_dataframe(frame.rename_axis("time"))
    return panel.assign_attrs(daily=int(daily), units="index points")


def index_panel(path: Path, entry: dict[str, Any]) -> xr.Dataset:
    """Build `index` or `second_index` from the user's file."""
    frame = read_levels(path, **entry)
    panel = _panel(frame)
    jumps = np.abs(np.log(frame["close"]).diff()) > np.log(_MAX_INDEX_RATIO)
    if panel.attrs["daily"] and jumps.any():
        raise InputError(
            f"{path}: the index halves or doubles on {jumps.idxmax():%Y-%m-%d}. Check the unit."
        )
    return label(panel, "real", f"index history ({path.name})", own=True)


def vix_panel(path: Path, entry: dict[str, Any]) -> xr.Dataset:
    """Build `vix` from the user's file."""
    vix = read_levels(path, **entry)["close"]
    if not 2 < vix.median() < 150:
        raise InputError(
            f"{path}: the median level is {vix.median():g}. A volatility index must be in percent "
            "a year, such as 20."
        )
    panel = xr.Dataset.from_dataframe(vix.to_frame("vix")).assign_attrs(units="percent a year")
    return label(panel, "real", f"volatility index ({path.name})", own=True)


def underlying_panel(quotes: xr.Dataset) -> xr.Dataset:
    """Build `index` or `second_index` from the underlying prices in the quotes."""
    prices = quotes["underlying"].to_series().groupby(quotes["date"].to_numpy()).median().dropna()
    if prices.empty:
        raise InsufficientDataError(
            "The quotes have no underlying price, so realised returns need an index history "
            "(datasets.<name>.index)."
        )
    return _panel(prices.to_frame("close"))
