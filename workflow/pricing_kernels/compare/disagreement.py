"""Split the gap between two estimated kernels into method and data."""

import numpy as np
import xarray as xr

from pricing_kernels.compare.shapes import upturn


def split_gap(estimated: xr.DataArray, ideal: xr.DataArray, weights: xr.DataArray) -> xr.Dataset:
    """Compare every `kernel` with every `rival`, on standardised curves.

    The gap is log m_kernel − log m_rival as estimated. Its method part is the same gap between
    the ideal curves, and its data part is the rest. `method_share` is the slope of the method
    part on the gap, so the two parts' shares add to one. `weights` weigh months and returns.
    """

    def gaps(values: xr.DataArray) -> xr.DataArray:
        return values - values.rename(kernel="rival")

    def average(values: xr.DataArray) -> xr.DataArray:
        return values.weighted(weights).mean(["time", "deviations"])

    gap, method = (gaps(xr.apply_ufunc(np.log, curves)) for curves in (estimated, ideal))
    square = average(gap**2)
    return xr.Dataset(
        {
            "gap": square**0.5,
            "method_gap": average(method**2) ** 0.5,
            "data_gap": average((gap - method) ** 2) ** 0.5,
            "method_share": average(gap * method) / square.where(square > 0),
            "upturn_gap": gaps(upturn(estimated).mean("time")),
            "method_upturn_gap": gaps(upturn(ideal).mean("time")),
        }
    )
