"""Kernel curves on a common footing: in calm and crisis months, and in standard deviations."""

import numpy as np
import xarray as xr

DEVIATIONS = np.arange(-20, 21) / 10
_CALM_SHARE, _CRISIS_SHARE = 0.25, 0.10


def states(volatility: xr.DataArray) -> xr.DataArray:
    """Mark the quarter of months with the lowest volatility and the tenth with the highest."""
    calm, crisis = np.quantile(volatility, [_CALM_SHARE, 1 - _CRISIS_SHARE])
    marks = xr.concat([volatility <= calm, volatility >= crisis], "state")
    return marks.assign_coords(state=["calm", "crisis"])


def standardise(curves: xr.DataArray, volatility: xr.DataArray) -> xr.DataArray:
    """Read each month's curves at R = 1 + k s, for k from −2 to 2 and that month's s."""
    grid = curves["gross_return"].values
    result = xr.apply_ufunc(
        lambda curve, s: np.interp(1 + DEVIATIONS * s, grid, curve),
        curves,
        volatility,
        input_core_dims=[["gross_return"], []],
        output_core_dims=[["deviations"]],
        vectorize=True,
    )
    return result.assign_coords(deviations=DEVIATIONS)


def upturn(standardised: xr.DataArray) -> xr.DataArray:
    """Return log m(1 + 2s) − log m(1 + s), which is positive if the kernel rises on the right."""
    outer, inner = (standardised.sel(deviations=k, drop=True) for k in (2.0, 1.0))
    return xr.apply_ufunc(np.log, outer / inner)


def summarise(standardised: xr.DataArray) -> xr.Dataset:
    """Return the median curve, the mean upturn and the share of months in which it is positive."""
    rise = upturn(standardised)
    return xr.Dataset(
        {
            "median_curve": standardised.median("time"),
            "upturn": rise.mean("time"),
            "turns_up": (rise > 0).where(rise.notnull()).mean("time"),
        }
    )
