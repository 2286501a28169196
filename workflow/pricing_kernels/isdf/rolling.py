"""Out-of-sample kernels: each year's values use parameters fitted to earlier returns alone."""

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels.arrays import Floats
from pricing_kernels.errors import EstimationError, InputError
from pricing_kernels.inference import checks
from pricing_kernels.isdf.entropy import Divergence, kernel_values, multipliers
from pricing_kernels.isdf.windows import Window, naming, rolling_windows


def rolling_kernel(
    excess_returns: xr.DataArray,
    window: int = 360,
    start: str | pd.Timestamp | None = None,
    *,
    divergence: Divergence = "entropy",
    conditioning: xr.DataArray | None = None,
    month: int = 7,
) -> xr.Dataset:
    """Estimate the information SDF of monthly or quarterly `excess_returns(time, asset)`.

    Each July (or `month`) θ is fitted to the last `window` periods, and gives `kernel(time)` for
    the next year. The kernel is exp(θ'R) and is not divided by anything, as in the paper's tables;
    `kernel / training_mean` is equation (4), whose mean in the training window is one.
    `multipliers(time, constraint)` is the θ in force at each date.

    `conditioning(time, variable)` is dated when it is known. Each asset's return times each
    variable's value in the previous period is then priced too.

    A training period with a missing value is left out of its window.
    """
    payoffs = managed_returns(excess_returns, conditioning)
    values, names = payoffs.values, payoffs["constraint"].values.tolist()
    windows = rolling_windows(payoffs["time"], window, start, month)
    held = slice(windows[0].holding.start, None)
    complete = np.isfinite(values).all(axis=1)
    if not complete[held].all():
        date = payoffs["time"].values[held][~complete[held]][0].astype("datetime64[M]")
        raise InputError(f"The kernel of {date} needs a value that is missing.")

    theta = np.empty(values.shape)
    kernel, training_mean = np.empty((2, len(values)))
    for each in windows:
        training = values[each.training][complete[each.training]]
        with naming(f"In the {each.name}"):
            fitted = multipliers(training, divergence, names, each.unit)
        theta[each.holding] = fitted
        kernel[each.holding] = kernel_values(values[each.holding], fitted, divergence)
        training_mean[each.holding] = kernel_values(training, fitted, divergence).mean()
        if np.isinf(kernel[each.holding]).any():
            raise EstimationError(f"The kernel overflows in the year after the {each.name}.")
    return xr.Dataset(
        {
            "kernel": ("time", kernel[held]),
            "training_mean": ("time", training_mean[held]),
            "multipliers": (("time", "constraint"), theta[held]),
        },
        coords={"time": payoffs["time"].values[held], "constraint": names},
    )


def managed_returns(
    excess_returns: xr.DataArray, conditioning: xr.DataArray | None = None
) -> xr.DataArray:
    """Return the payoffs to be priced, (1, Z_(t−1)) ⊗ R_t, along `constraint`."""
    returns = excess_returns.transpose("time", "asset")
    assets = [str(name) for name in returns["asset"].values]
    blocks, names = [returns.values], list(assets)
    if conditioning is not None:
        known = conditioning.transpose("time", ...).to_pandas()
        known = pd.DataFrame(known).set_axis(known.index.to_period("M"))
        months = returns.indexes["time"].to_period("M")
        step = (months[1] - months[0]).n if len(months) > 1 else 1
        for variable, lagged in known.reindex(months - step).items():
            blocks.append(returns.values * lagged.to_numpy()[:, None])
            names += [f"{asset} × {variable}" for asset in assets]
    return xr.DataArray(
        np.hstack(blocks),
        dims=("time", "constraint"),
        coords={"time": returns["time"].values, "constraint": names},
    )


def rolling_linear_kernel(
    excess_returns: xr.DataArray,
    factors: xr.DataArray,
    window: int = 360,
    start: str | pd.Timestamp | None = None,
) -> xr.DataArray:
    """Estimate M = γ₀ + γ'f out of sample: the FF-SDF of equations (10) and (11).

    The Euler equations fix γ only up to scale, and outnumber it. Here M has mean one in the
    training window and minimises the sum of squared Euler errors: with D = Cov(R, f),
    M = 1 − (f − E f)'(D'D)⁻¹D' E R.
    """
    returns = excess_returns.transpose("time", "asset").values
    regressors = factors.reindex(time=excess_returns["time"]).transpose("time", "factor").values
    windows = rolling_windows(excess_returns["time"], window, start)
    checks.require_more_assets(returns.shape[1], regressors.shape[1])
    kernel = []
    for each in windows:
        past_returns, past = training_rows(each, returns, regressors)
        with naming(f"In the {each.name}"):
            checks.require_independent(past, "factor", factors["factor"].values, unit=each.unit)
        centre = past.mean(axis=0)
        covariances = past_returns.T @ (past - centre) / len(past)
        slopes = np.linalg.lstsq(covariances, past_returns.mean(axis=0))[0]
        kernel.append(1 - (regressors[each.holding] - centre) @ slopes)
    time = excess_returns["time"].values[windows[0].holding.start :]
    return xr.DataArray(np.concatenate(kernel), dims="time", coords={"time": time})


def training_rows(window: Window, *series: Floats) -> list[Floats]:
    """Cut each matrix to the window's training periods in which none has a missing value."""
    parts = [values[window.training] for values in series]
    complete = np.isfinite(np.column_stack(parts)).all(axis=1)
    return [part[complete] for part in parts]
