"""The paper's choice of the numbers of bases and moments (section 2.6)."""

from dataclasses import replace

import numpy as np
import xarray as xr
from tqdm import tqdm

from pricing_kernels.cdi.estimator import DEFAULT, Problem, Specification
from pricing_kernels.cdi.sample import Sample
from pricing_kernels.cdi.uniformity import cramer_von_mises

_SMALLEST = 5


def search_models(
    sample: Sample, penalty: float = DEFAULT.penalty, largest: int = 50
) -> xr.Dataset:
    """Fit every pair 5 ≤ b ≤ m ≤ `largest`, and return its Cramér-von Mises statistic.

    Each fit starts from g = 1 alone. Pairs with more bases than the sample has months are NaN.
    """
    sample.require_months(_SMALLEST)
    sizes = np.arange(_SMALLEST, largest + 1)
    statistics = np.full((len(sizes), len(sizes)), np.nan)
    converged = np.zeros(statistics.shape, dtype=bool)
    for row, bases in enumerate(tqdm(sizes[sizes <= len(sample)], desc="Bases", disable=None)):
        problem = Problem.of(sample, Specification(int(bases), int(bases), penalty))
        for column in range(row, len(sizes)):
            solution = replace(problem, moments=int(sizes[column])).solve()
            statistics[row, column] = cramer_von_mises(problem.design @ solution.coefficients[0])
            converged[row, column] = solution.converged[0]
    dims = ("bases", "moments")
    return xr.Dataset(
        {"cvm": (dims, statistics), "converged": (dims, converged)},
        {"bases": sizes, "moments": sizes},
    )
