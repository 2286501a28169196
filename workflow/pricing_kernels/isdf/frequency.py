"""From monthly to quarterly returns."""

import numpy as np
import xarray as xr

from pricing_kernels.isdf.factor_names import standard_name


def compound(returns: xr.DataArray) -> xr.DataArray:
    """Compound consecutive monthly returns within calendar quarters.

    A quarter that the dates cover only in part is left out; one with a missing month is NaN.
    """
    returns = returns.transpose("time", ...)
    months = returns["time"].dt.month.values
    first = int((1 - months[0]) % 3)
    count = max(len(months) - first, 0) // 3
    whole = returns.isel(time=slice(first, first + 3 * count))
    gross = (1 + whole.values).reshape(count, 3, *returns.shape[1:])
    return whole.isel(time=slice(2, None, 3)).copy(data=np.prod(gross, axis=1) - 1)


def quarterly_excess(excess_returns: xr.DataArray, riskfree: xr.DataArray | None) -> xr.DataArray:
    """Compound the returns and the bill rate separately, then subtract.

    Without a bill rate the excess returns themselves are compounded.
    """
    if riskfree is None:
        return compound(excess_returns)
    bills = riskfree.reindex(time=excess_returns["time"])
    return compound(excess_returns + bills) - compound(bills)


def quarterly_factors(factors: xr.DataArray, riskfree: xr.DataArray | None) -> xr.DataArray:
    """Treat the market as an excess return, and compound the others as they are."""
    names = factors["factor"]
    is_market = names.copy(data=[standard_name(name) == "mkt" for name in names.values])
    return quarterly_excess(factors, riskfree).where(is_market, compound(factors))
