"""One set of test assets priced by the I-SDF, the factor models and the FF-SDF."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import xarray as xr
from tqdm import tqdm

from pricing_kernels import seeds
from pricing_kernels.errors import InputError, InsufficientDataError
from pricing_kernels.inference import checks
from pricing_kernels.isdf import stored
from pricing_kernels.isdf.dominance import dominant_date
from pricing_kernels.isdf.rolling import rolling_linear_kernel
from pricing_kernels.isdf.steps.cells import fit_cells, interval_cells
from pricing_kernels.isdf.steps.models import Models, benchmark_model, factors_on
from pricing_kernels.isdf.windows import naming

# Given one frequency of the kernel estimate and its name, return the factors of one row.
_Row = Callable[[xr.Dataset, str], xr.DataArray]


def estimate(
    kernel: xr.Dataset, factors: Models, part: str, draws: int, level: float, seed: int
) -> xr.Dataset:
    """Return `fit(frequency, model, statistic)`, with simulated intervals.

    The models are `isdf`, each factor model, `isdf_<benchmark>` and `ff_sdf`. A factor model that
    spans only part of the sample is tested on that part.
    """
    title = kernel.attrs["title"]
    with naming(f"Test assets '{part}'"):
        checks.require_more_assets(kernel.sizes["asset"], 2)
    benchmark = benchmark_model(part, factors)
    rows = _rows(factors, benchmark)
    records: stored.Records = {}
    omitted = {name: stored.recall(kernel, "omitted") for name in rows}
    for frequency, series in stored.by_frequency(kernel).items():
        for name, (label, build) in tqdm(rows.items(), desc=f"{part}, {frequency}"):
            place = f"{label} on {title}, {frequency}"
            rng = seeds.stream(seed, "isdf", part, frequency, name)
            try:
                with naming(place):
                    chosen = build(series, frequency)
                    returns = series["excess_returns"].sel(time=chosen["time"])
                    cells = fit_cells(returns, chosen, chosen["factor"].values.tolist())
                records[frequency, name] = cells
                with naming(f"Intervals of {place}"):
                    cells |= interval_cells(returns, chosen, rng, draws, level)
            except InsufficientDataError as error:
                omitted[name].append(str(error))
    result = xr.Dataset({"fit": stored.pack(records, ["frequency", "model"])}, attrs=kernel.attrs)
    result.attrs |= {"draws": draws, "level": level, "benchmark": benchmark or ""}
    labels = {name: label for name, (label, _) in rows.items()}
    dominant = {
        frequency: dominant_date(stored.in_sample(series)["kernel"], f"{title}, {frequency}")
        for frequency, series in stored.by_frequency(kernel).items()
    }
    return stored.remember(result, omitted=omitted, models=labels, dominant=dominant)


def _rows(models: Models, benchmark: str | None) -> dict[str, tuple[str, _Row]]:
    if taken := {"isdf", f"isdf_{benchmark}", "ff_sdf"} & set(models):
        raise InputError(f"The model name '{min(taken)}' is taken. Rename it under `factors`.")
    rows: dict[str, tuple[str, _Row]] = {"isdf": ("I-SDF", _kernel)}
    for name, model in models.items():
        rows[name] = (model.attrs.get("title", name), partial(_factors, model))
    if benchmark is not None:
        label = f"I-SDF + {rows[benchmark][0]}"
        rows[f"isdf_{benchmark}"] = (label, partial(_both, models[benchmark]))
    if "ff3" in models:
        rows["ff_sdf"] = ("FF-SDF", partial(_linear_kernel, models["ff3"]))
    return rows


def _kernel(series: xr.Dataset, frequency: str) -> xr.DataArray:
    return stored.in_sample(series)["kernel"].expand_dims(factor=["sdf"], axis=1)


def _factors(model: xr.Dataset, series: xr.Dataset, frequency: str) -> xr.DataArray:
    chosen = factors_on(model, stored.in_sample(series)["time"], frequency)
    names = ["sdf_factor" if name == "sdf" else str(name) for name in chosen["factor"].values]
    return chosen.assign_coords(factor=names)


def _both(model: xr.Dataset, series: xr.Dataset, frequency: str) -> xr.DataArray:
    parts = [_kernel(series, frequency), _factors(model, series, frequency)]
    return xr.concat(parts, "factor", join="inner")


def _linear_kernel(model: xr.Dataset, series: xr.Dataset, frequency: str) -> xr.DataArray:
    evaluated = stored.in_sample(series)["time"]
    first, last = (pd.Timestamp(date) for date in evaluated.values[[0, -1]])
    chosen = factors_on(model, series["time"].sel(time=slice(None, last)), frequency)
    returns = series["excess_returns"].sel(time=chosen["time"])
    window = int(series.attrs["window_months"]) // (3 if frequency == "quarterly" else 1)
    linear = rolling_linear_kernel(returns, chosen, window, first)
    return linear.sel(time=slice(first, None)).expand_dims(factor=["sdf"], axis=1)
