"""The Euler error of every test asset under every kernel."""

import xarray as xr

from pricing_kernels.compare import stored
from pricing_kernels.exhibits.table import Column, Table


def build(pricing: xr.Dataset) -> Table:
    """Give a row to each asset and a column to each kernel."""
    table = Table(
        title="Euler errors of every test asset",
        note=(
            "The mean of m × excess return, in percent a year; under the constant kernel it is the "
            f"mean excess return. {stored.design(pricing)}"
        ),
        columns=[Column(key, label, ".1f") for key, label in stored.kernel_labels(pricing).items()],
        panel_labels=stored.set_labels(pricing),
        stub="Asset",
        omitted=stored.omitted(pricing),
        max_rows=150,
    )
    for name, part in stored.by_set(pricing):
        errors = stored.PERCENT_A_YEAR * part["euler_error"].values
        for asset, row in zip(part["portfolio_name"].values, errors, strict=True):
            table.add(name, asset, dict(zip(part["kernel"].values.tolist(), row, strict=True)))
    return table
