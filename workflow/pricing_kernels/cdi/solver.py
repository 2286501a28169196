"""Levenberg-Marquardt for many small penalised least-squares problems at once.

A bootstrap solves thousands of problems with nine unknowns. One at a time, nearly all the time
goes to Python's overhead; `benchmarks/bench_cdi.py` measures the difference.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pricing_kernels.arrays import Bools, Floats, Ints

#: Maps coefficients (n, p) and the n problems' positions in the batch to the residuals (n, m)
#: and their Jacobians (n, m, p).
Residuals = Callable[[Floats, Ints], tuple[Floats, Floats]]

#: Maps the same two arguments and the residuals r to Σ_j r_j ∇²r_j, of shape (n, p, p).
Curvature = Callable[[Floats, Ints, Floats], Floats]

MAX_ITERATIONS = 500
_GAUSS_NEWTON_ITERATIONS = 10
TOLERANCE = 1e-12


class Solution(NamedTuple):
    """The last accepted point of each problem, and whether it met the stopping rule."""

    coefficients: Floats
    objective: Floats
    converged: Bools


def minimise(
    residuals: Residuals,
    start: Floats,
    root: Floats,
    weight: float | Floats,
    curvature: Curvature | None = None,
) -> Solution:
    """Minimise |r(θ)|² + weight |Rθ|² from each row of `start`; R is `root`.

    Each problem has its own damping, and leaves the batch once the decrease that its next step
    promises is below `TOLERANCE` times its objective. Gauss-Newton steps crawl where the
    residuals stay large, so problems that outlast the first few take Newton steps if `curvature`
    is given.
    """
    count, size = start.shape
    weights = np.broadcast_to(weight, count)
    ridge, identity = root.T @ root, np.eye(size)

    def expand(theta: Floats, rows: Ints, exact: bool = False) -> tuple[Floats, Floats, Floats]:
        # A trial step may overflow a high power; its objective is then not finite and it fails.
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            errors, jacobian = residuals(theta, rows)
            bends, scale = theta @ root.T, weights[rows]
            transposed = np.ascontiguousarray(jacobian.transpose(0, 2, 1))
            hessian = transposed @ jacobian + scale[:, None, None] * ridge
            if exact and curvature is not None:
                hessian = _positive(hessian + curvature(theta, rows, errors))
            return (
                np.einsum("nm,nm->n", errors, errors) + scale * np.einsum("nk,nk->n", bends, bends),
                np.einsum("npm,nm->np", transposed, errors) + scale[:, None] * (bends @ root),
                hessian,
            )

    rows, theta, damping = np.arange(count), start.astype(float), np.full(count, 1e-4)
    value, gradient, hessian = expand(theta, rows)
    solution = Solution(theta.copy(), value.copy(), np.zeros(count, dtype=bool))
    for iteration in range(MAX_ITERATIONS):
        # The floor keeps the system regular where, without a penalty, the Hessian is singular.
        damping = np.maximum(damping, 1e-15 * np.einsum("npp->n", hessian))
        damped = hessian + damping[:, None, None] * identity
        step = -np.linalg.solve(damped, gradient[:, :, None])[:, :, 0]
        promised = np.einsum("np,np->n", step, damping[:, None] * step - gradient)
        if (done := promised < TOLERANCE * value + 1e-24).any():
            solution.converged[rows[done]] = True
            if done.all():
                break
            state = (rows, theta, damping, value, gradient, hessian, step, promised)
            rows, theta, damping, value, gradient, hessian, step, promised = (
                array[~done] for array in state
            )
        trial = (theta + step, *expand(theta + step, rows, iteration >= _GAUSS_NEWTON_ITERATIONS))
        gain = (value - trial[1]) / promised
        failed = ~(gain > 0)
        for new, old in zip(trial, (theta, value, gradient, hessian), strict=True):
            new[failed] = old[failed]
        theta, value, gradient, hessian = trial
        damping *= np.where(gain > 0.75, 0.2, np.where(gain > 0.25, 1.0, 4.0))
        solution.coefficients[rows], solution.objective[rows] = theta, value
    return solution


def _positive(hessians: Floats) -> Floats:
    """Shift indefinite matrices until they are definite, so that no step heads for a saddle."""
    finite = np.nan_to_num(hessians, posinf=0.0, neginf=0.0)
    shift = np.maximum(-2 * np.linalg.eigvalsh(finite)[:, :1, None], 0.0)
    return finite + shift * np.eye(hessians.shape[1])
