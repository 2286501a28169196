"""The simulated economy's kernel and densities in each holding period."""

import numpy as np
import xarray as xr

from pricing_kernels.compare.option_kernels import GROSS_RETURNS

_NEGLIGIBLE_DENSITY = 1e-7


def true_months(truth: xr.Dataset, months: xr.Dataset) -> xr.Dataset:
    """Return the true densities of the spot return, and the exact inputs of the recovery."""
    dates = months["date"].values
    known = truth.sel(date=dates, horizon=1)
    spot, nodes = truth["close"].sel(time=dates).values, known["forward_return"].values
    carry = known["forward"].values / spot

    def of_spot_return(name: str) -> tuple[tuple[str, str], list[np.ndarray]]:
        rows = zip(known[name].values, carry, strict=True)
        return ("time", "gross_return"), [
            np.interp(GROSS_RETURNS / c, nodes, r) / c for r, c in rows
        ]

    moments = known["risk_neutral_moment"].sel(order=range(1, 8)).values
    return xr.Dataset(
        {
            "physical": of_spot_return("physical_density"),
            "risk_neutral": of_spot_return("risk_neutral_density"),
            "central_moment": (("time", "order"), np.column_stack([np.ones(len(dates)), moments])),
            "spot": ("time", spot),
            "forward": ("time", known["forward"].values),
            "maturity": ("time", known["maturity"].values),
            "realized_return": ("time", known["realized_return"].values * carry),
        },
        {"time": months["time"].values, "gross_return": GROSS_RETURNS, "order": np.arange(8)},
    )


def density_ratio(risk_neutral: xr.DataArray, physical: xr.DataArray) -> xr.DataArray:
    """Return q / p, or NaN where p is too small to divide by."""
    return risk_neutral / physical.where(physical > _NEGLIGIBLE_DENSITY)


def true_kernels(truth: xr.Dataset, months: xr.Dataset) -> dict[str, xr.Dataset]:
    """Return the month's true kernel times the gross bill return, and its projection q / p."""
    known = true_months(truth, months)
    curve = density_ratio(known["risk_neutral"], known["physical"])
    rows = zip(known["realized_return"].values, curve.values, strict=True)
    projected = [np.interp(realized, GROSS_RETURNS, row) for realized, row in rows]
    total = xr.apply_ufunc(np.log, truth["kernel"] * (1 + truth["riskfree"])).cumsum("time")
    first, last = (total.sel(time=months[side].values).values for side in ("date", "expiry"))
    return {
        "true": xr.Dataset({"curve": curve * np.nan, "realized": ("time", np.exp(last - first))}),
        "true_projected": xr.Dataset({"curve": curve, "realized": ("time", projected)}),
    }
