"""The kernels' distributions, and the share of premia due to their tails (Tables 9 and 10)."""

from collections.abc import Mapping
from typing import get_args

import numpy as np
import xarray as xr

from pricing_kernels.arrays import Floats
from pricing_kernels.errors import InsufficientDataError
from pricing_kernels.isdf import stored
from pricing_kernels.isdf.portfolio import shape
from pricing_kernels.isdf.steps.models import Models, factors_on, market_model
from pricing_kernels.isdf.steps.sets import about
from pricing_kernels.isdf.tails import Sides, tail_shares

_TAIL_PERCENTS = (5, 10)


def estimate(kernels: Mapping[str, xr.Dataset], factors: Models) -> xr.Dataset:
    """Return `moments(frequency, set, statistic)` and `tails(sides, target, set, share)`."""
    moments: stored.Records = {}
    tails: stored.Records = {}
    model = market_model(factors)
    lacking = [] if model is not None else ["The market's panel: no factor is named mkt or Mkt-RF."]
    for name, kernel in kernels.items():
        parts = {key: stored.in_sample(part) for key, part in stored.by_frequency(kernel).items()}
        for frequency, part in parts.items():
            moments[frequency, name] = _moments(part["kernel"].values)
        monthly = parts["monthly"]
        targets = {"assets": monthly["excess_returns"]}
        try:
            if model is not None:
                targets = {"market": factors_on(model, monthly["time"], "monthly")} | targets
        except InsufficientDataError as error:
            lacking.append(f"The market with {kernel.attrs['title']}: {error}")
        for sides in get_args(Sides):
            for target, returns in targets.items():
                sdf = monthly["kernel"].sel(time=returns["time"]).values
                tails[sides, target, name] = _tails(sdf, returns.values, sides)
    shares = stored.pack(tails, ["sides", "target", "set"]).rename(statistic="share")
    result = xr.Dataset({"moments": stored.pack(moments, ["frequency", "set"])})
    result["tails"] = shares
    return stored.remember(about(result, kernels), tails_omitted=lacking)


def _moments(kernel: Floats) -> stored.Cells:
    scaled = kernel / kernel.mean()
    skewness, kurtosis = shape(scaled)
    return {
        "median": float(np.median(scaled)),
        "volatility": scaled.std(ddof=1),
        "skewness": skewness,
        "kurtosis": kurtosis - 3,
        "max": scaled.max(),
        "min": scaled.min(),
    }


def _tails(kernel: Floats, returns: Floats, sides: Sides) -> stored.Cells:
    cells = {}
    for percent in _TAIL_PERCENTS:
        for tail, (shares, fractions) in tail_shares(kernel, returns, percent / 100, sides).items():
            key = f"{tail}_{percent}"
            cells[key] = shares.mean()
            if len(shares) > 1:
                cells[f"{key}_sd"] = shares.std(ddof=1)
            else:
                cells[f"{key}_fraction"] = fractions[0]
    return cells
