"""What an estimate over several sets of assets records about them."""

from collections.abc import Mapping

import xarray as xr

from pricing_kernels.isdf import stored


def about(result: xr.Dataset, kernels: Mapping[str, xr.Dataset]) -> xr.Dataset:
    """Record the sets' titles and samples, their training window, and remarks on their data."""
    return stored.remember(
        result.assign_attrs(window_months=next(iter(kernels.values())).attrs["window_months"]),
        titles={name: kernel.attrs["title"] for name, kernel in kernels.items()},
        samples={name: kernel.attrs["sample"] for name, kernel in kernels.items()},
        remarks=stored.gather(kernels.values(), "remarks"),
        omitted=stored.gather(kernels.values(), "omitted"),
    )
