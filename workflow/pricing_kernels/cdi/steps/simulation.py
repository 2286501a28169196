"""The paper's section 3: one simulated sample of each length, and both estimators on it."""

import numpy as np
import xarray as xr

from pricing_kernels.cdi import economy
from pricing_kernels.cdi.classic import simulated_kernel
from pricing_kernels.cdi.estimator import Specification, fit_cdi
from pricing_kernels.provenance import label
from pricing_kernels.seeds import stream


def estimate(
    simulation_months: list[int], bases: int, moments: int, penalty: float, seed: int, **_: None
) -> xr.Dataset:
    """Estimate the kernel by CDI and by the classic method on independent samples."""
    grid, history = np.linspace(0.9, 1.1, 81), economy.HISTORY
    curves: dict[str, list] = {"cdi": [], "classic": [], "true_kernel": []}
    for months in simulation_months:
        path = economy.simulate(stream(seed, "cdi", "simulation", months), history + months)
        sample = path.take(slice(history, None))
        curves["cdi"].append(fit_cdi(sample, Specification(bases, moments, penalty)).kernel(grid))
        curves["classic"].append(simulated_kernel(path, grid, history))
        curves["true_kernel"].append(economy.true_kernel(sample, "falling", grid))
    result = xr.Dataset(
        {name: (("months", "gross_return"), np.array(rows)) for name, rows in curves.items()},
        {"months": simulation_months, "gross_return": grid},
    )
    return label(result.assign_attrs(penalty=penalty), "simulated", economy.SOURCE)
