"""Ranges of the recovered series, for the headline and after-publication tables."""

import xarray as xr

from pricing_kernels.exhibits.table import Column

RANGE_COLUMNS = [
    Column("months", "Months solved", ".0f"),
    Column("equity_premium_min", "Equity premium, lowest (% a year)", ".1f"),
    Column("equity_premium_mean", "Equity premium, mean", ".1f"),
    Column("equity_premium_max", "Equity premium, highest", ".1f"),
    Column("variance_premium_min", "Variance premium, lowest (% a year)", ".2f"),
    Column("variance_premium_mean", "Variance premium, mean", ".2f"),
    Column("volatility_min", "Kernel volatility, lowest (%, annualised)", ".1f"),
    Column("volatility_mean", "Kernel volatility, mean", ".1f"),
    Column("volatility_max", "Kernel volatility, highest", ".1f"),
    Column("u_shaped_search", "U-shaped months, search (%)", ".0f"),
    Column("u_shaped_gauss", "U-shaped months, gauss (%)", ".0f"),
]


def ranges(solutions: xr.Dataset, mode: str) -> dict[str, float]:
    """Summarise one horizon and constraint set over its dates."""
    chosen = solutions.sel(mode=mode)
    cells = {"months": float(chosen["hj_distance"].count())}
    for name in ("equity_premium", "variance_premium", "volatility"):
        series = 100 * chosen[name].to_series()
        cells |= {f"{name}_{key}": series.agg(key) for key in ("min", "mean", "max")}
    shaped = 100 * solutions["u_shaped"].to_series().groupby("mode").mean()
    return cells | shaped.add_prefix("u_shaped_").to_dict()


def percent_below(values: xr.DataArray, threshold: xr.DataArray | float) -> float:
    """Return the percentage of dates on which `values` < `threshold`, among those with both."""
    return 100 * float((values - threshold).to_series().dropna().lt(0).mean())
