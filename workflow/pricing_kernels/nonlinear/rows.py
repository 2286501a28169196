"""Results as rows: how estimates store them, and how tables read them back."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
import xarray as xr

Row = dict[str, Any]
_DESCRIPTION = ("group", "name", "weighting", "label", "legs")


def strategy_rows(results: pd.DataFrame, returns: xr.Dataset, **constant: str) -> list[Row]:
    """Join results indexed by strategy with the strategies' descriptions."""
    return [
        {name: returns[name].sel(strategy=key).item() for name in _DESCRIPTION} | constant | row
        for key, row in results.to_dict("index").items()
    ]


def store_rows(rows: Iterable[Row], dimension: str = "row") -> xr.Dataset:
    """Store rows along one dimension. A lacking number is NaN and a lacking text is empty."""
    table = pd.DataFrame(list(rows))
    return xr.Dataset(
        {
            name: (dimension, column.to_numpy(dtype=float))
            if pd.api.types.is_numeric_dtype(column)
            else (dimension, column.fillna("").to_numpy(dtype=str))
            for name, column in table.items()
        }
    )


def select_rows(estimate: xr.Dataset, dimension: str = "row", **wanted: str) -> list[Row]:
    """Return the stored rows whose fields have the wanted values."""
    columns = {
        str(name): x.to_numpy().tolist() for name, x in estimate.items() if x.dims == (dimension,)
    }
    rows = [
        dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)
    ]
    return [row for row in rows if all(row[name] == value for name, value in wanted.items())]
