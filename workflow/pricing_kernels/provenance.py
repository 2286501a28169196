"""Labels that say which data a result rests on. They travel from panel to estimate to exhibit."""

import json
from collections.abc import Iterable
from typing import Literal, NamedTuple, get_args

import xarray as xr

Kind = Literal["real", "index-implied", "simulated"]


class Origin(NamedTuple):
    """One source of data; `own` marks a file that the user supplied."""

    kind: Kind
    source: str
    own: bool = False


def origins(*datasets: xr.Dataset) -> list[Origin]:
    """List the distinct sources behind the datasets."""
    stored = (json.loads(dataset.attrs.get("provenance", "[]")) for dataset in datasets)
    return sorted({Origin(*entry) for entries in stored for entry in entries})


def with_origins(dataset: xr.Dataset, added: Iterable[Origin]) -> xr.Dataset:
    """Return the dataset with more sources recorded."""
    merged = sorted({*origins(dataset), *added})
    return dataset.assign_attrs(provenance=json.dumps(merged), source=statement(merged))


def label(dataset: xr.Dataset, kind: Kind, source: str, *, own: bool = False) -> xr.Dataset:
    """Record one source. Keep `source` to a few words: every exhibit built on it prints them."""
    return with_origins(dataset, [Origin(kind, source, own)])


def kinds(*datasets: xr.Dataset) -> set[Kind]:
    """Say whether the datasets rest on real, index-implied or simulated data."""
    return {origin.kind for origin in origins(*datasets)}


def is_own(*datasets: xr.Dataset) -> bool:
    """Say whether any of the datasets rests on a user's file."""
    return any(origin.own for origin in origins(*datasets))


def statement(sources: Iterable[Origin]) -> str:
    """Word the sources as the line that every exhibit carries."""
    listed = list(sources)
    sentences = []
    for kind in reversed(get_args(Kind)):
        if names := sorted({origin.source for origin in listed if origin.kind == kind}):
            sentences.append(f"{kind.capitalize()} data: {'; '.join(names)}.")
    return " ".join(sentences) or "No data: computed from stated parameters."


def is_simulated(*datasets: xr.Dataset) -> bool:
    """Say whether any of the datasets rests on simulated data."""
    return "simulated" in kinds(*datasets)
