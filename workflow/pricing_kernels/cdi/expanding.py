"""The CDI kernel out of sample: each date's fit uses only returns that were known by then."""

import numpy as np
import xarray as xr

from pricing_kernels.cdi.estimator import DEFAULT, Specification, fit_cdi
from pricing_kernels.cdi.fit import flag_nonpositive, invert
from pricing_kernels.cdi.sample import Sample


def expanding_kernel(
    densities: xr.Dataset,
    returns: xr.DataArray | None = None,
    minimum_months: int = 60,
    specification: Specification = DEFAULT,
) -> xr.Dataset:
    """Refit on the months that had expired by each date, and evaluate M = 1/g at its return.

    `returns` holds gross index returns along `date`, the day on which each starts, and may have
    further dimensions; the default is the densities' own `realized_return`. The kernel is not
    discounted. It is NaN before `minimum_months` months have expired, and where g ≤ 0.
    """
    returns = densities["realized_return"] if returns is None else returns.transpose("date", ...)
    known = densities.dropna("date", subset=["realized_return"]).sortby("expiry")
    sample = Sample.from_densities(known)
    months = np.searchsorted(known["expiry"].values, returns["date"].values, side="right")
    inverse = np.full(returns.shape, np.nan)
    for count in np.unique(months[months >= minimum_months]):
        fit = fit_cdi(sample.take(slice(count)), specification)
        inverse[months == count] = fit.inverse_kernel(returns.values[months == count])
    flag_nonpositive(returns.values, inverse, "an out-of-sample fit")
    return xr.Dataset(
        {
            "kernel": (returns.dims, invert(inverse)),
            "inverse_kernel": (returns.dims, inverse),
            "months": ("date", months),
        },
        returns.coords,
    )
