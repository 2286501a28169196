"""OptionMetrics' zero curve and dividend yields, interpolated to each chain's maturity."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from pricing_kernels.arrays import Floats
from pricing_kernels.data.batch import Batch
from pricing_kernels.data.quotes import contracts
from pricing_kernels.data.quotes.layouts import Layout
from pricing_kernels.errors import InputError
from pricing_kernels.options import calendar

_MISSING = -99.0
_HIGHEST_PERCENT = 50.0
_STALE = np.timedelta64(7, "D")


def read_curve(batches: Iterable[Batch], layout: Layout, symbol: str | None) -> pd.DataFrame:
    """Return `date`, `days` and `rate` (a continuous decimal), of one underlying if named."""
    columns, frames = layout.columns, []
    for batch in batches:
        if symbol and "symbol" in columns:
            own = batch.apply(columns["symbol"], lambda text: contracts.underlying(text) == symbol)
            batch = batch.take(own)
        if len(batch):
            frames.append(_points(batch, layout))
    if not frames:
        return pd.DataFrame(columns=["date", "days", "rate"])
    return pd.concat(frames).dropna()


def interpolate(curve: pd.DataFrame, quotes: pd.DataFrame) -> Floats:
    """Interpolate linearly in days, flat beyond the ends, on the latest curve of the past week."""
    curve = curve.sort_values(["date", "days"])
    dates, starts = np.unique(calendar.as_days(curve["date"]), return_index=True)
    points = np.split(curve[["days", "rate"]].to_numpy(float), starts[1:])
    days = calendar.days_between(quotes["date"], quotes["settlement"])
    rates = np.full(len(quotes), np.nan)
    for date, rows in quotes.groupby("date").indices.items():
        day = calendar.as_days(date)
        latest = int(np.searchsorted(dates, day, "right")) - 1
        if latest >= 0 and day - dates[latest] <= _STALE:
            rates[rows] = np.interp(days[rows], *points[latest].T)
    return rates


def _points(batch: Batch, layout: Layout) -> pd.DataFrame:
    columns = layout.columns
    dates, percent = batch.dates(columns["date"]), batch.numbers(columns["rate"])
    percent = np.where(percent > _MISSING, percent, np.nan)
    if (wild := np.abs(percent) > _HIGHEST_PERCENT).any() and "days" in columns:
        place = batch.place(int(wild.argmax()), columns["rate"])
        raise InputError(f"{place}: {percent[wild][0]:g} is not an interest rate in percent.")
    days = np.zeros(len(batch))
    if "days" in columns:
        days = batch.numbers(columns["days"])
    elif "expiry" in columns and (dated := batch.apply(columns["expiry"], bool)).any():
        days[dated] = calendar.days_between(
            dates[dated], batch.take(dated).dates(columns["expiry"])
        )
    return pd.DataFrame({"date": dates, "days": days, "rate": percent / 100})
