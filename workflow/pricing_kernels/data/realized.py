"""Read a file of daily realized measures, such as Oxford-Man's or Bollerslev, Patton and
Quaedvlieg's. Measures from intraday prices are in `intraday`.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels.data.dates import looks_like_date
from pricing_kernels.data.tabular import Sheet, read_sheet
from pricing_kernels.errors import InputError
from pricing_kernels.provenance import Kind, label

_NAMES = {
    "realized_variance": ("realized_variance", "realized variance", "rv5", "rv"),
    "bipower": ("bipower_variation", "bipower variation", "bpv5", "bv5", "bpv", "bv"),
    "jump": ("jump", "rj", "j"),
    "quarticity": ("realized_quarticity", "realized quarticity", "quarticity", "rq5", "rq"),
}
# Median daily variances that fit an annual volatility between about 2% and 70%.
_TYPICAL = {"decimal": (2e-6, 2e-3), "percent": (2e-2, 2e1)}


def _one_symbol(sheet: Sheet, symbol: str | None) -> Sheet:
    column = sheet.find("symbol", "ticker")
    if column is None:
        return sheet
    symbols = sheet.text(column)
    present = list(dict.fromkeys(symbols))
    if symbol is None and len(present) == 1:
        return sheet
    if symbol not in present:
        raise InputError(
            f"{sheet.path} holds the symbols {', '.join(present[:40])}. "
            "Name one of them as `symbol` in the file's entry."
        )
    kept = np.flatnonzero(symbols == symbol)
    return replace(sheet, lines=[sheet.lines[i] for i in kept], rows=[sheet.rows[i] for i in kept])


def _days(sheet: Sheet, date_order: str | None) -> pd.DatetimeIndex:
    dated = (n for n, cell in zip(sheet.names, sheet.rows[0], strict=True) if looks_like_date(cell))
    column = sheet.find("date", "day") or next(dated, sheet.names[0])
    days = sheet.dates(column, date_order).rename("time")
    if days.has_duplicates:
        row = int(np.argmax(days.duplicated()))
        raise InputError(f"{sheet.place(column)(row)}: {days[row]:%Y-%m-%d} is there twice.")
    if len(days) < 2 or np.median(np.diff(days.sort_values())) > np.timedelta64(4, "D"):
        raise InputError(f"{sheet.path} must have a row for each trading day.")
    return days


def _measure(sheet: Sheet, column: str, decimal: str | None) -> np.ndarray:
    values = sheet.numbers(column, decimal)
    if (values < 0).any():
        row = int(np.argmax(values < 0))
        raise InputError(f"{sheet.place(column)(row)}: {values[row]:g} is a negative variance.")
    if np.isnan(values).all():
        raise InputError(f"{sheet.path}: column {column!r} has no values.")
    return values


def _infer_units(variance: pd.Series, path: Path) -> str:
    median = variance.median()
    for units, (low, high) in _TYPICAL.items():
        if low <= median <= high:
            return units
    raise InputError(
        f"{path}: the median realized variance, {median:.3g}, does not look like a daily variance "
        "of returns in decimals or in percent. If it is one, give the file's entry "
        "`units: decimal` or `units: percent`."
    )


def read_measures(
    path: str | Path,
    *,
    units: str | None = None,
    symbol: str | None = None,
    sheet: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    **_: Any,
) -> pd.DataFrame:
    """Return `realized_variance` by day, in decimals, and `jump` and `quarticity` if known.

    Bipower variation must already carry its factor π/2, as it does in the published files. The
    jump is then max(RV - BV, 0) (eq. 35), unless the file states it.
    """
    table = _one_symbol(read_sheet(path, sheet), symbol)
    columns = {name: table.find(*spellings) for name, spellings in _NAMES.items()}
    if columns["realized_variance"] is None:
        raise InputError(
            f"{path} has no column of realized variance (RV, rv5 or realized_variance), only: "
            f"{', '.join(table.names[:30])}."
        )
    values = {name: _measure(table, x, decimal) for name, x in columns.items() if x is not None}
    frame = pd.DataFrame(values, index=_days(table, date_order)).sort_index()
    if "bipower" in frame:
        gap = frame["realized_variance"] - frame.pop("bipower")
        frame["jump"] = frame.get("jump", gap.clip(lower=0.0))
    if (units or _infer_units(frame["realized_variance"], Path(path))) == "percent":
        frame /= [1e8 if name == "quarticity" else 1e4 for name in frame]
    if frame.dropna().empty:
        raise InputError(f"{path} has no day on which every measure is given.")
    return frame.dropna()[[name for name in _NAMES if name in frame]]


def measures_panel(measures: pd.DataFrame, kind: Kind, source: str) -> xr.Dataset:
    """Turn daily measures into a panel; real ones always come from the user."""
    panel = xr.Dataset.from_dataframe(measures.rename_axis("time"))
    for name, array in panel.items():
        array.attrs["units"] = f"daily decimal log return^{4 if name == 'quarticity' else 2}"
    return label(panel, kind, source, own=kind == "real")


def realized_panel(path: Path, entry: dict[str, Any], simulated: str | None = None) -> xr.Dataset:
    """Build the panel from a user's file, or from that of the `simulated` source."""
    measures = read_measures(path, **entry)
    if simulated:
        return measures_panel(measures, "simulated", simulated)
    return measures_panel(measures, "real", f"your file {path.name}")
