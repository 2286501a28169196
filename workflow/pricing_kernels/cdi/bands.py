"""Pointwise bootstrap bands for the CDI kernel, and the paper's reading of such bands."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from pricing_kernels.arrays import Bools, Floats
from pricing_kernels.cdi.estimator import Problem
from pricing_kernels.cdi.fit import invert
from pricing_kernels.inference.bootstrap import bca_interval, jackknife_weights, weight_batches

BATCH = 2000


def refit(problem: Problem, start: Floats, batches: Iterable[Floats]) -> tuple[Floats, Bools]:
    """Return θ for every row of weights in `batches`, and which refits converged."""
    solutions = [problem.solve(weights, start) for weights in batches]
    return (
        np.concatenate([solution.coefficients for solution in solutions]),
        np.concatenate([solution.converged for solution in solutions]),
    )


def kernel_bands(
    problem: Problem,
    coefficients: Floats,
    returns: Floats,
    rng: np.random.Generator,
    resamples: int = 20_000,
    level: float = 0.95,
    states: Floats | None = None,
) -> xr.Dataset:
    """Resample months with the knots fixed, and return the kernel with its BCa band.

    The band is computed for g and then inverted, so `high` is infinite where g may be zero. A
    conditional problem is evaluated at each of `states`. Refits that have not converged stay in,
    at their last point, and `unconverged` counts them.
    """
    months = len(problem.design)
    replicates, converged = refit(
        problem, coefficients, weight_batches(rng, months, resamples, batch=BATCH)
    )
    left_out = np.array_split(jackknife_weights(months), -(-months // BATCH))
    jackknife, _ = refit(problem, coefficients, left_out)

    def band(design: Floats) -> xr.Dataset:
        inverse = design @ coefficients
        low, high = bca_interval(inverse, replicates @ design.T, jackknife @ design.T, level)
        curves = {
            "inverse_kernel": inverse,
            "kernel": invert(inverse),
            "low": invert(high),
            "high": invert(low, otherwise=np.inf),
        }
        return xr.Dataset(
            {name: ("gross_return", curve) for name, curve in curves.items()},
            {"gross_return": returns},
        )

    splines = problem.basis(returns)
    if states is None:
        bands = band(splines)
    else:
        each = [band(np.hstack([splines, state * splines])) for state in states]
        bands = xr.concat(each, "state").assign_coords(state=states)
    return bands.assign(unconverged=int((~converged).sum())).assign_attrs(
        resamples=resamples, level=level
    )


def significant_rise(low: Floats, high: Floats) -> tuple[int, int] | None:
    """Apply the paper's rule (section 5.1) to a band on increasing returns.

    A non-monotonicity is significant if the lower bound at some return exceeds the upper bound at
    a smaller one. Return the positions of the pair with the widest gap, or None if there is none.
    """
    gaps = np.triu(low[None, :] - high[:, None], k=1)
    if not (gaps > 0).any():
        return None
    start, end = np.unravel_index(np.nanargmax(gaps), gaps.shape)
    return int(start), int(end)
