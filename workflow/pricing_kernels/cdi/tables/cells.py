"""Keys, columns and cells that several tables use."""

from collections.abc import Mapping

import xarray as xr

from pricing_kernels.cdi import wording
from pricing_kernels.exhibits.table import Column

#: The main index keeps the paper's key on every data set.
PANELS = {"main": "sp500", "second": "second"}
_POINTS = (0.90, 0.95, 1.00, 1.05, 1.10)
_KEYS = {point: f"at_{point:.2f}" for point in _POINTS}

KERNEL_COLUMNS = [
    Column(key, f"M({point:.2f})", ".2f", below=(f"{key}_low", f"{key}_high"))
    for point, key in _KEYS.items()
]
CVM_COLUMN = Column("cvm", "CvM (p)", ".5f", below="p_cvm", below_format=".3f")


def panel_labels(kernels: Mapping[str, xr.Dataset]) -> dict[str, str]:
    """Title each index's panel with its sample."""
    return {PANELS[part]: wording.sample(kernel) for part, kernel in kernels.items()}


def kernel_cells(curve: xr.DataArray, suffix: str = "") -> dict[str, float]:
    """Read a curve at the standard returns that lie on its grid."""
    grid = curve.indexes["gross_return"]
    return {
        key + suffix: float(curve.sel(gross_return=point))
        for point, key in _KEYS.items()
        if point in grid
    }


def banded_cells(estimate: xr.Dataset) -> dict[str, float]:
    """Read a kernel and its band at the standard returns."""
    low, high = kernel_cells(estimate["low"], "_low"), kernel_cells(estimate["high"], "_high")
    return kernel_cells(estimate["kernel"]) | low | high


def scalars(estimate: xr.Dataset, *names: str) -> dict[str, float]:
    """Read the named scalars."""
    return {name: float(estimate[name]) for name in names}
