"""The crash dates marked in Figures 2 and 3."""

import pandas as pd
import xarray as xr

from pricing_kernels import provenance
from pricing_kernels.isdf.crashes import MONTHS, TRADING_DAYS, crash_onsets, crash_signals

_EARLIEST = pd.Timestamp("1933")  # No sample of the public portfolios starts before this.


def estimate(market: xr.Dataset, index: xr.Dataset | None = None) -> xr.Dataset:
    """Date crashes on the real daily index where there is one, else on the monthly market."""
    total_return = (market["factors"].sel(factor="mkt") + market["riskfree"]).to_series().dropna()
    signals = crash_signals((1 + total_return).cumprod(), MONTHS)
    rule = "the market's monthly total return index falls by 20% over 1, 3 or 12 months"
    if index is not None and not provenance.is_simulated(index):
        close = index["close"].to_series().dropna()
        if len(close) > max(TRADING_DAYS):
            first, last = close.index[[max(TRADING_DAYS), -1]]
            outside = signals[(signals < first) | (signals > last)]
            signals = crash_signals(close, TRADING_DAYS).append(outside)
            daily = "the S&P 500 falls by 20% over a day, a week, a month, a quarter or a year"
            covered = first <= _EARLIEST and last >= total_return.index[-1]
            rule = daily if covered else f"{daily} ({first:%Y} to {last:%Y}; otherwise when {rule})"
    return xr.Dataset({"onset": ("crash", crash_onsets(signals).values)}, attrs={"rule": rule})
