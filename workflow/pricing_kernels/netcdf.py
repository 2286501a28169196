"""Store and load panels and estimates. Every file carries the version of its format."""

import os
from pathlib import Path

import xarray as xr

from pricing_kernels.errors import InputError
from pricing_kernels.files import atomic

FORMAT_VERSION = 1

# Each file is written once and then only read, and HDF5's locks fail on network file systems.
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")


def save(dataset: xr.Dataset, path: str | Path) -> None:
    """Write a dataset atomically. The same dataset always gives the same bytes."""
    stored = dataset.drop_encoding().assign_attrs(format_version=FORMAT_VERSION)
    stored.attrs = {
        key: int(value) if isinstance(value, bool) else value
        for key, value in stored.attrs.items()
        if value is not None
    }
    with atomic(path) as partial:
        try:
            stored.to_netcdf(partial, engine="netcdf4")
        except (RuntimeError, OSError) as error:
            # HDF5 reports a full disk as a denied permission or as a failure of its own.
            raise OSError(f"could not write {path} ({error}); is the disk full?") from None


def load(path: str | Path) -> xr.Dataset:
    """Read a whole file into memory and close it."""
    try:
        dataset = xr.load_dataset(path, engine="netcdf4", decode_timedelta=True)
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"{path} cannot be read ({cause}). Delete it and run again.") from None
    version = dataset.attrs.get("format_version")
    if version is None:
        raise InputError(f"{path} has no format version, so pricing-kernels did not write it.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade pricing-kernels."
        )
    return dataset
