"""Solved economies as datasets: the three models of Figure 7, and what the U depends on."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
import xarray as xr

from pricing_kernels.errors import EstimationError
from pricing_kernels.nonlinear.equilibrium.calibration import compared_economies, garch_economy
from pricing_kernels.nonlinear.equilibrium.model import Economy, GarchVariance
from pricing_kernels.nonlinear.equilibrium.projection import project
from pricing_kernels.nonlinear.equilibrium.solution import (
    InfinitePriceError,
    Solution,
    euler_errors,
    solve,
)

_SHIFTS = (-1.0, -0.5, -0.3, 0.0, 0.5)
_VARIANCE_MULTIPLES = (0.4, 1.0, 2.0, 3.0)


def solve_models(
    parameters: dict[str, float], variance: dict[str, float], grid: dict[str, int]
) -> xr.Dataset:
    """Solve and project the three models; keep the GARCH model's functions of the state."""
    economies = compared_economies(garch_economy(parameters, variance))
    solutions = {name: solve(economy, **grid) for name, economy in economies.items()}
    described = [project(each).assign(_accuracy(each)) for each in solutions.values()]
    garch = solutions["garch"]
    states = ("expected_growth", "variance_multiple")
    return (
        xr.concat(described, "model", data_vars="all")
        .assign(
            log_utility=(states, garch.log_utility),
            log_price_dividend=(states, garch.log_price_dividend - np.log(12)),
        )
        .assign_coords(
            model=list(solutions),
            expected_growth=garch.grid.growth,
            variance_multiple=garch.grid.variance / garch.economy.variance.mean,
        )
        .assign_attrs(asdict(garch.economy.variance))
        .assign_attrs(
            leverage=garch.economy.leverage, dividend_exposure=garch.economy.dividend_exposure
        )
    )


def sensitivity(
    parameters: dict[str, float],
    variance: dict[str, float],
    grid: dict[str, int],
    caps: list[float],
) -> xr.Dataset:
    """Vary the cap, the shift h and the current variance, one at a time."""
    economy, process = garch_economy(parameters, variance), GarchVariance(**variance)
    cases = [("cap", cap, summarise(economy, grid, cap=cap)) for cap in caps]
    for shift in _SHIFTS:
        if process.news * (1 + shift**2) <= process.persistence:
            cases.append(("shift", shift, summarise(economy, grid, shift=shift)))
    for multiple in _VARIANCE_MULTIPLES:
        if process.grid(2)[0] <= multiple * process.mean and multiple <= process.cap:
            cases.append(("variance", multiple, summarise(economy, grid, multiple)))
    varied, values, rows = zip(*cases, strict=True)
    names = dict.fromkeys(name for row in rows for name in row)
    return xr.Dataset(
        {name: ("case", [row.get(name, np.nan) for row in rows]) for name in names},
        coords={"varied": ("case", list(varied)), "value": ("case", np.array(values, float))},
        attrs=asdict(process),
    )


def summarise(
    economy: Economy, grid: dict[str, int], variance_multiple: float = 1.0, **changes: Any
) -> dict[str, Any]:
    """Solve with some variance parameters changed. `shape` also reports a failure to solve."""
    try:
        solution = solve(replace(economy, variance=replace(economy.variance, **changes)), **grid)
    except InfinitePriceError as error:
        return {"shape": "infinite price", "spectral_radius": error.spectral_radius}
    except EstimationError:
        return {"shape": "no solution found"}
    projected = project(solution, variance_multiple)
    scalars = {str(name): value.item() for name, value in projected.items() if value.ndim == 0}
    falls = (np.diff(projected["log_kernel"]) < 0).all()
    shape = "U" if scalars["rise"] > 0 else "decreasing" if falls else "wavy"
    return {"shape": shape, **scalars, **_accuracy(solution)}


def _accuracy(solution: Solution) -> dict[str, float]:
    states, wealth, market = euler_errors(solution)
    usual = states.variance <= 2 * solution.economy.variance.mean
    return {
        "spectral_radius": solution.spectral_radius,
        "euler_error_usual": market[:, usual].max(),
        "euler_error": market.max(),
        "euler_error_wealth": wealth.max(),
    }
