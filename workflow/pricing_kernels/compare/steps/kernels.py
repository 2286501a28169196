"""Gather one economy's returns, and every kernel's out-of-sample series."""

import json
from collections.abc import Mapping, Sequence

import pandas as pd
import xarray as xr

from pricing_kernels import provenance
from pricing_kernels.compare.information import information_kernel
from pricing_kernels.compare.linear import expanding_linear_kernel
from pricing_kernels.compare.names import TRUE_KERNELS
from pricing_kernels.compare.returns import Returns, Titled, from_panels, from_stocks, model_key
from pricing_kernels.errors import InputError, InsufficientDataError


def gather(
    assets: Mapping[str, xr.Dataset],
    factors: Mapping[str, xr.Dataset],
    stocks: xr.Dataset | None,
    options: xr.Dataset | None,
) -> Returns:
    """Take the simulated stocks alone, or else the panels and any sorts of the user's stocks."""
    given = [*assets.values(), *factors.values(), stocks, options]
    if len({"simulated" in provenance.kinds(each) for each in given if each is not None}) > 1:
        raise InputError("Simulated and real series cannot be compared as one economy.")
    returns = from_panels(assets, factors)
    if stocks is not None:
        sorted_stocks = from_stocks(stocks)
        if "simulated" in provenance.kinds(stocks):
            returns = sorted_stocks
        else:
            for name, each in sorted_stocks.sets.items():
                returns.sets[f"stocks_{name}"] = Titled(f"Your stocks, {each.title}", each.frame)
            returns.models = returns.models or sorted_stocks.models
            returns.omitted += sorted_stocks.omitted
    if not returns.sets:
        raise InsufficientDataError(" ".join(returns.omitted) or "There are no test assets.")
    if options is None:
        returns.omitted.append(
            "The option-based kernels: they need option quotes at month ends, from the same "
            "economy as the assets (datasets.<name>.options, or `extends: public`)."
        )
    else:
        returns.omitted += json.loads(options.attrs["omitted"])
    return returns


def training_set(returns: Returns, name: str | None) -> str:
    """Name the set to which the I-SDF is fitted: by default the first."""
    if name is not None and name not in returns.sets:
        known = ", ".join(returns.sets)
        raise InputError(f"compare.training_assets is {name!r}, but the sets are: {known}.")
    return name or next(iter(returns.sets))


def kernel_series(
    returns: Returns,
    options: xr.Dataset | None,
    fitted_to: str,
    untraded_models: Sequence[str],
    training_months: int,
    window_months: int,
) -> pd.DataFrame:
    """Return a column for each kernel. Each value rests on earlier months and its own payoffs."""
    untraded, training = set(map(model_key, untraded_models)), returns.sets[fitted_to].frame
    if unknown := sorted(untraded - set(returns.models)):
        known = ", ".join(returns.models) or "none"
        raise InputError(
            f"compare.untraded_models has {unknown[0]!r}, but the models are: {known}."
        )
    series = {"isdf": information_kernel(training, window_months, 2 * training_months)}
    if options is not None:
        series |= dict(options["realized"].transpose("time", "kernel").to_pandas().items())
    for name, model in returns.models.items():
        priced = training if name in untraded else None
        series[name] = expanding_linear_kernel(model.frame, training_months, priced)
    kernels = pd.DataFrame(series).sort_index().rename_axis(index="time")
    kernels.insert(0, "constant", 1.0)
    return kernels[sorted(kernels, key=lambda name: name in TRUE_KERNELS)]
