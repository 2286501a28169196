"""Two-pass results under the names, and in the units, that the tables print."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from pricing_kernels.inference.two_pass import two_pass
from pricing_kernels.inference.two_pass_intervals import simulated_intervals
from pricing_kernels.isdf.stored import Cells

_SCALES = {"r2_ols": 100, "r2_gls": 100, "r2_gls_standard": 100, "t2": 1, "q": 1}
_PREFIXES = {"premium": "", "t_ols": "t_", "t_fama_macbeth": "t_fm_", "t_shanken": "t_shanken_"}


def fit_cells(returns: ArrayLike, factors: ArrayLike, names: Sequence[str] = ("sdf",)) -> Cells:
    """Run the two passes. R² are in percent, and `p_t2_chi2` is the asymptotic p-value."""
    fit = two_pass(returns, factors, names)
    cells = {"periods": float(fit.attrs["periods"]), "p_t2_chi2": float(fit["p_t2"])}
    terms = ["const", *(f"lambda_{name}" for name in names)]
    for variable, prefix in _PREFIXES.items():
        cells.update(zip([prefix + term for term in terms], fit[variable].values, strict=True))
    return cells | {name: scale * float(fit[name]) for name, scale in _SCALES.items()}


def interval_cells(
    returns: ArrayLike, factors: ArrayLike, rng: np.random.Generator, draws: int, level: float
) -> Cells:
    """Simulate the intervals and the p-value `p_t2`, each with its Monte Carlo error."""
    result = simulated_intervals(returns, factors, rng, draws, level)
    cells = {name: float(result[name]) for name in ("p_t2", "p_t2_mcse")}
    for suffix in ("", "_mcse"):
        for (statistic, end), value in result[f"bound{suffix}"].to_series().items():
            cells[f"{statistic}_{end}{suffix}"] = _SCALES[statistic] * value
    return cells
