"""What the steps read off a fit and its bootstrap band."""

import numpy as np
import xarray as xr

from pricing_kernels.arrays import Floats
from pricing_kernels.cdi.bands import significant_rise
from pricing_kernels.cdi.estimator import Problem
from pricing_kernels.errors import warn


def with_rise(bands: xr.Dataset) -> xr.Dataset:
    """Add the returns between which the kernel rises significantly; NaN if it does not."""
    grid = bands["gross_return"].values

    def locate(low: Floats, high: Floats) -> tuple[float, float]:
        pair = significant_rise(low, high)
        return (np.nan, np.nan) if pair is None else (grid[pair[0]], grid[pair[1]])

    start, end = xr.apply_ufunc(
        locate,
        bands["low"],
        bands["high"],
        input_core_dims=[["gross_return"]] * 2,
        output_core_dims=[[], []],
        vectorize=True,
    )
    return bands.assign(rise_from=start, rise_to=end)


def warn_if_several_minima(problem: Problem, name: str) -> None:
    """Warn if different starts end in different minima of the penalised objective."""
    if problem.roughness_weight == 0:
        return
    solution = problem.explore()
    minima = solution.objective[solution.converged]
    if minima.max() > (1 + 1e-6) * minima.min() + 1e-12:
        warn(
            f"The CDI objective has more than one local minimum in {name}. The lowest one found "
            "is reported, and the bootstrap refits start from it."
        )


def warn_if_unconverged(bands: xr.Dataset, name: str) -> None:
    """Warn if more than one bootstrap refit in a thousand stopped at the iteration limit."""
    count, resamples = int(bands["unconverged"]), bands.attrs["resamples"]
    if count > resamples / 1000:
        warn(
            f"{count:,} of {resamples:,} bootstrap refits did not converge in {name}; the band "
            "uses their last iterates."
        )
