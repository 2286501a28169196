"""Errors of the option path on the simulated economy, where the true distribution is known."""

import numpy as np
import xarray as xr

from pricing_kernels.arrays import Floats
from pricing_kernels.simulation.truth import forward_prices, true_densities, true_moments

_COMPARED = slice(0.3, 1.9)


def compare(
    truth: xr.Dataset,
    moments: xr.Dataset,
    cdi: xr.Dataset,
    nonlinear: xr.Dataset,
    month_end: xr.Dataset,
) -> xr.Dataset:
    """Return `error(measure, date)`; each measure has a `panel` and a `row` coordinate."""
    errors: dict[tuple[str, str], xr.DataArray] = {}
    for horizon in moments["horizon"].to_numpy():
        found = moment_errors(
            truth, moments.sel(horizon=horizon).dropna("date", subset=["forward"])
        )
        errors |= {(f"moments_{horizon}m", name): values for name, values in found.items()}
    for panel, densities, suffix in (
        ("cdi", cdi, ""),
        ("nonlinear", nonlinear, ""),
        ("nonlinear_gev", nonlinear, "_gev"),
        ("month_end", month_end, ""),
    ):
        found = density_errors(truth, densities, suffix)
        errors |= {(panel, name): values for name, values in found.items()}
    stacked = xr.concat(list(errors.values()), dim="measure", join="outer")
    panels, rows = zip(*errors, strict=True)
    return xr.Dataset(
        {"error": stacked}, {"panel": ("measure", list(panels)), "row": ("measure", list(rows))}
    )


def _by_date(estimate: xr.Dataset, errors: dict[str, Floats]) -> dict[str, xr.DataArray]:
    dates = {"date": estimate["date"].to_numpy()}
    return {name: xr.DataArray(values, dates, "date") for name, values in errors.items()}


def moment_errors(truth: xr.Dataset, moments: xr.Dataset) -> dict[str, xr.DataArray]:
    """Return relative errors of the forward and of E_Q[(R − 1)^k], k = 2 to 4, at one horizon."""
    dates, expiries = moments["date"].to_numpy(), moments["expiry"].to_numpy()
    exact = true_moments(truth, dates, expiries, 4)["risk_neutral_moment"].to_numpy()
    ratio = moments["central_moment"].sel(order=[2, 3, 4]).to_numpy() / exact[:, 1:]
    forward = moments["forward"].to_numpy() / forward_prices(truth, dates, expiries)
    errors = {"forward": forward - 1} | {f"moment_{k}": ratio[:, k - 2] - 1 for k in (2, 3, 4)}
    return _by_date(moments, errors)


def density_errors(
    truth: xr.Dataset, densities: xr.Dataset, suffix: str = ""
) -> dict[str, xr.DataArray]:
    """Return half of ∫|q̂ − q| and the largest error of the CDF, where the estimate is defined."""
    densities = densities.sel(gross_return=_COMPARED)
    dates, expiries = densities["date"].to_numpy(), densities["expiry"].to_numpy()
    grid = densities["gross_return"].to_numpy()
    step = grid[1] - grid[0]
    exact = true_densities(truth, dates, expiries, grid, "spot")["risk_neutral_density"].to_numpy()
    gap = np.abs(densities[f"density{suffix}"].to_numpy() - exact)
    cdf_gap = np.abs(densities[f"cdf{suffix}"].to_numpy() - (exact.cumsum(1) - exact / 2) * step)
    largest = np.fmax.reduce(cdf_gap, axis=1)
    misplaced = np.where(np.isnan(largest), np.nan, np.nansum(gap, axis=1) * step / 2)
    return _by_date(densities, {"misplaced_mass": misplaced, "cdf": largest})
