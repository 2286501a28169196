"""The crash dates marked in Figures 2 and 3."""

import pandas as pd
import xarray as xr

from pricing_kernels import provenance
from pricing_kernels.isdf.crashes import MONTHS, TRADING_DAYS, crash_onsets, crash_signals


def estimate(market: xr.Dataset, index: xr.Dataset | None = None) -> xr.Dataset:
    """Date crashes on the real daily index where there is one, else on the monthly market."""
    total_return = (market["factors"].sel(factor="mkt") + market["riskfree"]).to_series().dropna()
    signals = crash_signals((1 + total_return).cumprod(), MONTHS)
    rule = "the market's monthly total return index falls by 20% over 1, 3 or 12 months"
    if index is not None and "simulated" not in provenance.kinds(index):
        close = index["close"].to_series().dropna()
        if len(close) > max(TRADING_DAYS):
            first, last = close.index[[max(TRADING_DAYS), -1]]
            outside = signals[(signals < first) | (signals > last)]
            signals = crash_signals(close, TRADING_DAYS).append(outside)
            daily = "the daily index falls by 20% over a day, a week, a month, a quarter or a year"
            beyond = f"{daily} (before {first:%Y} and after {last:%Y-%m}, when {rule})"
            covered = first <= pd.Timestamp("1933") and last >= total_return.index[-1]
            rule = daily if covered else beyond
    return xr.Dataset({"onset": ("crash", crash_onsets(signals).values)}, attrs={"rule": rule})
