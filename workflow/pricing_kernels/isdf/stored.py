"""How the study's estimates are laid out in their files, for the steps and exhibits that read them.

Monthly series lie along `time`. Their quarterly twins have the prefix `quarterly_` and lie along
`quarter`. Statistics are labelled arrays whose last dimension is `statistic`.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

FREQUENCIES = ("monthly", "quarterly")
_PREFIX = "quarterly_"

Cells = dict[str, float]
Records = dict[tuple[str, ...], Cells]


def with_quarterly(monthly: xr.Dataset, quarterly: xr.Dataset) -> xr.Dataset:
    """Add the quarterly twins to a monthly dataset."""
    names = {name: f"{_PREFIX}{name}" for name in quarterly.data_vars}
    return monthly.assign(quarterly.rename(names).rename(time="quarter").data_vars)


def by_frequency(dataset: xr.Dataset) -> dict[str, xr.Dataset]:
    """Split a dataset by frequency; each part has plain names and lies along `time`."""
    twins = {
        name: str(name).removeprefix(_PREFIX)
        for name in dataset.data_vars
        if str(name).startswith(_PREFIX)
    }
    if not twins:
        return {"monthly": dataset}
    return {
        "monthly": dataset.drop_vars([*twins, "quarter"]),
        "quarterly": dataset[list(twins)].rename(twins).rename(quarter="time"),
    }


def in_sample(kernel: xr.Dataset) -> xr.Dataset:
    """Cut one frequency of a kernel estimate to the out-of-sample period that the study uses."""
    return kernel.isel(time=kernel["evaluated"].values.astype(bool))


def pack(records: Records, dims: Sequence[str]) -> xr.DataArray:
    """Arrange records as an array over `dims` and `statistic`, with NaN where there is none."""
    flat = {(*key, name): value for key, cells in records.items() for name, value in cells.items()}
    names = [*dims, "statistic"]
    labels = [list(dict.fromkeys(key[axis] for key in flat)) for axis in range(len(names))]
    values = np.full([len(each) for each in labels], np.nan)
    for key, value in flat.items():
        values[tuple(each.index(part) for each, part in zip(labels, key, strict=True))] = value
    coords = {name: np.array(each, dtype=str) for name, each in zip(names, labels, strict=True)}
    return xr.DataArray(values, dims=names, coords=coords)


def unpack(array: xr.DataArray) -> Records:
    """Undo `pack`."""
    return {key: cells for key, cells in _records(array) if cells}


def _records(array: xr.DataArray) -> Iterator[tuple[tuple[str, ...], Cells]]:
    *labels, statistics = ([str(label) for label in array[dim].values] for dim in array.dims)
    values = array.values
    for place in np.ndindex(values.shape[:-1]):
        pairs = zip(statistics, values[place].tolist(), strict=True)
        key = tuple(each[at] for each, at in zip(labels, place, strict=True))
        yield key, {name: value for name, value in pairs if not np.isnan(value)}


def remember(dataset: xr.Dataset, **facts: Mapping[str, Any] | Sequence[Any]) -> xr.Dataset:
    """Store lists and mappings as JSON attributes."""
    return dataset.assign_attrs({name: json.dumps(fact) for name, fact in facts.items()})


def recall(dataset: xr.Dataset, name: str) -> Any:
    """Read what `remember` stored."""
    return json.loads(dataset.attrs[name])


def gather(datasets: Iterable[xr.Dataset], name: str) -> list[str]:
    """Join the lists that several datasets remember, without repeats."""
    return list(dict.fromkeys(item for dataset in datasets for item in recall(dataset, name)))
