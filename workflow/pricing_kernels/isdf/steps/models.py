"""Factor models, lined up with a kernel's dates."""

from collections.abc import Mapping

import xarray as xr

from pricing_kernels.data import sample
from pricing_kernels.errors import InsufficientDataError
from pricing_kernels.isdf.factor_names import standard_name
from pricing_kernels.isdf.frequency import quarterly_factors
from pricing_kernels.isdf.steps.history import trimmed
from pricing_kernels.isdf.windows import span

Models = Mapping[str, xr.Dataset]

# The paper adds the momentum factor wherever the assets include a sort on momentum.
_WITHOUT_MOMENTUM = ("ff25", "reversal", "size_value", "industries")


def benchmark_model(asset_set: str, models: Models) -> str | None:
    """Name the model that a set's kernel is held against; failing the paper's, the largest."""
    usual = "ff3" if asset_set in _WITHOUT_MOMENTUM else "carhart"
    if usual in models:
        return usual
    return max(models, key=lambda name: models[name].sizes["factor"], default=None)


def market_model(models: Models) -> xr.Dataset | None:
    """Return the market's excess return as a model with the one factor `mkt`, if any has it."""
    for name in sorted(models, key=lambda name: name != "capm"):
        for factor in models[name]["factor"].values:
            if standard_name(factor) == "mkt":
                return models[name].sel(factor=[factor]).assign_coords(factor=["mkt"])
    return None


def factors_on(model: xr.Dataset, time: xr.DataArray, frequency: str) -> xr.DataArray:
    """Return the factors on those of the dates that the model spans; a gap is an error."""
    what = f"Factors of {model.attrs.get('title', 'the model')}"
    factors = trimmed(model["factors"], what)
    covered = span(factors["time"])
    if frequency == "quarterly":
        factors = quarterly_factors(factors, model.get("riskfree"))
    shared = factors.isel(time=factors["time"].isin(time.values).values)
    if not shared.sizes["time"]:
        raise InsufficientDataError(f"the factors cover {covered}, and none of the sample.")
    if shared.isnull().any():
        first, last = shared.indexes["time"][[0, -1]]
        sample.complete(model["factors"], first, last, what)
    return shared.dropna("time")


def uncovered(place: str, factors: xr.DataArray, time: xr.DataArray) -> list[str]:
    """Say so if the factors cover only part of the dates."""
    if factors.sizes["time"] == len(time):
        return []
    return [f"{place}: dates outside {span(factors['time'])}, which the factors do not cover."]
