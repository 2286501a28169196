"""The search over numbers of bases and moments, and the model that it picks."""

import numpy as np
import xarray as xr

from pricing_kernels.cdi.estimator import Problem, Specification
from pricing_kernels.cdi.fit import flag_nonpositive, invert
from pricing_kernels.cdi.sample import Sample
from pricing_kernels.cdi.selection import search_models
from pricing_kernels.cdi.steps.fit_tests import uniformity_tests
from pricing_kernels.cdi.steps.observed import observed_months, return_grid


def estimate(
    densities: xr.Dataset,
    part: str,
    start: str | None,
    end: str | None,
    penalty: float,
    largest_model: int,
    return_range: list[float],
    seed: int,
) -> xr.Dataset:
    """Fit every pair, and describe the one with the smallest Cramér-von Mises statistic."""
    sample = Sample.from_densities(observed_months(densities, part, start, end))
    search = search_models(sample, penalty, largest_model).rename(cvm="search_cvm")
    row, column = np.unravel_index(np.nanargmin(search["search_cvm"]), search["search_cvm"].shape)
    bases, moments = int(search["bases"][row]), int(search["moments"][column])
    problem = Problem.of(sample, Specification(bases, moments, penalty))
    theta, grid = problem.solve().coefficients[0], return_grid(return_range)
    inverse = problem.basis(grid) @ theta
    flag_nonpositive(grid, inverse, f"the {part} index's selected model")
    tests = uniformity_tests({"selected": problem.design @ theta}, seed)
    result = search.assign(tests).assign(kernel=("gross_return", invert(inverse))).squeeze("model")
    return result.assign_coords(gross_return=grid).assign_attrs(
        selected_bases=bases, selected_moments=moments
    )
