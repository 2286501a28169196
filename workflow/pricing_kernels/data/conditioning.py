"""The panel of a user's conditioning variables."""

from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from pricing_kernels.data.tabular import read_dated
from pricing_kernels.errors import InputError
from pricing_kernels.provenance import label


def conditioning_panel(path: Path, entry: dict[str, Any]) -> xr.Dataset:
    """Keep each variable's last value in each month. Units do not matter, so none are inferred."""
    frame = read_dated(path, **entry).sort_index()
    monthly = frame.groupby(pd.DatetimeIndex(frame.index) + pd.offsets.MonthEnd(0)).last()
    for name, values in monthly.items():
        if values.nunique() < 2:
            raise InputError(f"{path}: column {name!r} is empty or constant. Remove it.")
    variables = xr.DataArray(
        monthly.to_numpy(float),
        coords={"time": monthly.index.to_numpy(), "variable": [str(name) for name in monthly]},
        attrs={"units": "as in the file"},
    )
    return label(xr.Dataset({"variables": variables}), "real", f"your file {path.name}", own=True)
