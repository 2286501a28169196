"""Run a job inside a script: load its inputs, call the library, and pass the labels on."""

import importlib
import inspect
import json
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import xarray as xr

from pricing_kernels import netcdf, provenance
from pricing_kernels.errors import InsufficientDataError, PricingKernelWarning
from pricing_kernels.files import sha256
from pricing_kernels.pipeline.job import Job, leaves
from pricing_kernels.pipeline.logs import tell


@dataclass(frozen=True)
class Outcome:
    """A function's result, with the sources, warnings and omissions gathered on the way to it."""

    result: Any
    origins: list[provenance.Origin]
    warnings: list[str]
    omitted: list[str]


def _as_paths(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_paths(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_paths(item) for item in value]
    return None if value is None else Path(value)


def _inherited(datasets: list[xr.Dataset], key: str) -> list[str]:
    return [text for dataset in datasets for text in json.loads(dataset.attrs.get(key, "[]"))]


def call(job: Job, **extra: Any) -> Outcome:
    """Call the job's function with its files, datasets and arguments."""
    loaded = {path: netcdf.load(path) for path in leaves(job.inputs)}
    omitted = {path: ds.attrs["not_estimated"] for path, ds in loaded.items() if _is_empty(ds)}
    if reason := job.blocked_by(omitted):
        raise InsufficientDataError(reason)
    usable = {path: dataset for path, dataset in loaded.items() if path not in omitted}
    keywords = {**_as_paths(job.files), **job.arguments, **extra}
    for name, source in job.inputs.items():
        if isinstance(source, dict):
            keywords[name] = {part: usable[path] for part, path in source.items() if path in usable}
        else:
            keywords[name] = usable.get(source or "")

    module, _, name = job.call.partition(":")
    function = getattr(importlib.import_module(f"pricing_kernels.{module}"), name)
    if job.part is not None and "part" in inspect.signature(function).parameters:
        keywords.setdefault("part", job.part)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        result = function(**keywords)
    ours = [str(w.message) for w in caught if issubclass(w.category, PricingKernelWarning)]
    for warning in caught:
        (tell if str(warning.message) in ours else print)(f"Warning: {warning.message}")

    datasets = list(usable.values())
    return Outcome(
        result,
        provenance.origins(*datasets),
        list(dict.fromkeys([*_inherited(datasets, "warnings"), *ours])),
        list(dict.fromkeys([*_inherited(datasets, "omitted_inputs"), *omitted.values()])),
    )


def _is_empty(dataset: xr.Dataset) -> bool:
    return "not_estimated" in dataset.attrs


def store(job: Job, path: str) -> None:
    """Write a panel or an estimate. A lenient job with too little data stores only the reason."""
    try:
        outcome = call(job)
    except InsufficientDataError as error:
        if not job.lenient:
            raise
        print(f"Not estimated: {error}")
        netcdf.save(xr.Dataset(attrs={"not_estimated": str(error)}), path)
        return
    dataset = provenance.with_origins(outcome.result, outcome.origins).assign_attrs(
        warnings=json.dumps(outcome.warnings), omitted_inputs=json.dumps(outcome.omitted)
    )
    if files := list(dict.fromkeys(leaves(job.files))):
        lines = (f"{sha256(file)}  {Path(file).name}" for file in files)
        dataset.attrs["checksum"] = "\n".join(lines)
    netcdf.save(dataset, path)
