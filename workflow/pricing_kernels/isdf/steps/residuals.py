"""CAPM residuals priced by their I-SDF and by its linear projection (Table 6)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels.errors import EstimationError, InputError, InsufficientDataError
from pricing_kernels.inference import checks
from pricing_kernels.isdf import stored
from pricing_kernels.isdf.portfolio import mimicking_weights, tradeable_weights
from pricing_kernels.isdf.rolling import rolling_kernel
from pricing_kernels.isdf.steps.cells import fit_cells
from pricing_kernels.isdf.steps.models import Models, factors_on, market_model
from pricing_kernels.isdf.steps.sets import about
from pricing_kernels.isdf.windows import rolling_windows, span


def estimate(kernels: Mapping[str, xr.Dataset], factors: Models) -> xr.Dataset:
    """Return `fit(source, set, model, statistic)`.

    The kernel comes from each set's own residuals (`own`) or from the first set's (`first`).
    `projection` is refitted in each training window. `full_projection` is fitted once to the
    out-of-sample kernel; on the set's own residuals it has the kernel's betas, so it is skipped.
    """
    market = market_model(factors)
    if market is None:
        raise InsufficientDataError(
            "CAPM residuals need the market's excess return: a factor named mkt or Mkt-RF."
        )
    omitted, fitted = [], {}
    for name, kernel in kernels.items():
        try:
            fitted[name] = _fit(stored.by_frequency(kernel)["monthly"], market)
        except (InsufficientDataError, EstimationError) as error:
            omitted.append(f"{kernel.attrs['title']}: {error}")
    first = next(iter(fitted), "")
    cases = [("own", name, name, model) for name in fitted for model in ("isdf", "projection")]
    for name in list(fitted)[1:]:
        cases += [("first", name, first, m) for m in ("isdf", "projection", "full_projection")]

    records: stored.Records = {}
    for source, name, origin, model in cases:
        returns, factor = xr.align(fitted[name]["residuals"], fitted[origin][model])
        try:
            term = "sdf" if model == "isdf" else "projection"
            records[source, name, model] = fit_cells(returns, factor, [term])
        except InsufficientDataError as error:
            omitted.append(f"{kernels[name].attrs['title']}: {error}")
    if not records:
        raise InsufficientDataError(" ".join(dict.fromkeys(omitted)))
    result = xr.Dataset({"fit": stored.pack(records, ["source", "set", "model"])})
    samples = {name: span(each["time"]) for name, each in fitted.items()}
    result = stored.remember(about(result, kernels), omitted=omitted, samples=samples)
    return result.assign_attrs(first=first)


def capm_residuals(excess_returns: xr.DataArray, market: xr.DataArray) -> xr.DataArray:
    """Return α + ε = R − β R_m, with each β fitted to all the complete months."""
    complete = excess_returns.dropna("time")
    regressor = market.sel(time=complete["time"]).values
    try:
        names = ["the market", *complete["asset"].values]
        checks.require_independent(np.column_stack([regressor, complete.values]), names=names)
    except InputError as error:
        raise EstimationError(f"the assets span the market. {error}") from None
    betas = np.polyfit(regressor, complete.values, 1)[0]
    return excess_returns - market.values[:, None] * betas


def _fit(kernel: xr.Dataset, model: xr.Dataset) -> xr.Dataset:
    first, last = (pd.Timestamp(date) for date in stored.in_sample(kernel)["time"].values[[0, -1]])
    market = factors_on(model, kernel["time"].sel(time=slice(None, last)), "monthly")[:, 0]
    window = int(kernel.attrs["window_months"])
    rolling_windows(market["time"], window, first)  # Refuses a market that is too short.
    residuals = capm_residuals(kernel["excess_returns"].sel(time=market["time"]), market)
    known = kernel["conditioning"].rename(known="time") if "conditioning" in kernel else None
    rolling = rolling_kernel(residuals, window, first, conditioning=known)
    weights = tradeable_weights(residuals, rolling, window, known)
    sdf = rolling["kernel"].sel(time=slice(first, None))
    held = residuals.sel(time=sdf["time"])
    return xr.Dataset(
        {
            "residuals": held,
            "isdf": sdf,
            "projection": xr.dot(held, weights, dim="asset"),
            "full_projection": ("time", held.values @ mimicking_weights(sdf.values, held.values)),
        }
    )
