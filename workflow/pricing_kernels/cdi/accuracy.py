"""Monte Carlo: how far each estimator is from a known kernel."""

import numpy as np
import xarray as xr
from scipy.optimize import minimize
from tqdm import trange

from pricing_kernels.arrays import Floats
from pricing_kernels.cdi import economy
from pricing_kernels.cdi.classic import simulated_kernel
from pricing_kernels.cdi.economy import HISTORY
from pricing_kernels.cdi.estimator import DEFAULT, Problem, Specification, fit_cdi, solve_together
from pricing_kernels.cdi.fit import Fit, invert
from pricing_kernels.cdi.legendre import fit_legendre
from pricing_kernels.cdi.logspline import fit_logspline
from pricing_kernels.cdi.sample import Sample
from pricing_kernels.seeds import stream

RETURNS = np.linspace(0.9, 1.1, 41)
ESTIMATORS = ["constant", "classic", "paper_bfgs", "paper_tight", "cdi", "legendre", "logspline"]
_WINDOWS = {"narrow": np.abs(RETURNS - 1) < 0.0501, "wide": np.abs(RETURNS - 1) < 0.1001}
_BATCH = 50


def log_error(kernels: Floats, true_log_kernel: Floats) -> Floats:
    """Return the RMSE of log M along the last axis, level removed; infinite if M is undefined."""
    error = np.std(np.log(kernels) - true_log_kernel, axis=-1)
    return np.where(np.isnan(error), np.inf, error)


def simulate_errors(
    seed: int,
    truth: str,
    lengths: list[int],
    replications: int,
    specification: Specification = DEFAULT,
    cross_check_penalty: float = 10.0,
) -> xr.Dataset:
    """Apply every estimator to the same simulated samples; shorter samples start longer ones."""
    paper = Specification(specification.bases, specification.moments, 0.0)
    kernels = np.ones((len(ESTIMATORS), len(lengths), replications, len(RETURNS)))
    result = dict(zip(ESTIMATORS, kernels, strict=True))
    unpenalised: list[list[Problem]] = [[] for _ in lengths]
    for trial in trange(replications, desc=truth, disable=None):
        rng = stream(seed, "cdi", "accuracy", truth, trial)
        path = economy.simulate(rng, HISTORY + max(lengths), truth)
        for row, months in enumerate(lengths):
            seeded = path.take(slice(HISTORY + months))
            sample = seeded.take(slice(HISTORY, None))
            result["classic"][row, trial] = simulated_kernel(seeded, RETURNS, HISTORY)
            for name, fit in _fits(sample, specification, cross_check_penalty).items():
                result[name][row, trial] = invert(fit.inverse_kernel(RETURNS))
            unpenalised[row].append(Problem.of(sample, paper))
            result["paper_bfgs"][row, trial] = _stopped_early(unpenalised[row][-1])
    result["paper_tight"][:] = [_solved(problems) for problems in unpenalised]
    true_log = economy.TRUTHS[truth](np.log(RETURNS))
    errors = [log_error(kernels[..., inside], true_log[inside]) for inside in _WINDOWS.values()]
    dims = ("estimator", "months", "replication")
    return xr.Dataset(
        {
            "error": (("window", *dims), np.array(errors)),
            "falling": (dims, (np.diff(kernels) <= 0).all(axis=-1)),
        },
        {"window": list(_WINDOWS), "estimator": ESTIMATORS, "months": lengths},
    )


def _fits(sample: Sample, specification: Specification, penalty: float) -> dict[str, Fit]:
    return {
        "cdi": fit_cdi(sample, specification),
        "legendre": fit_legendre(sample, specification.bases, specification.moments, penalty),
        "logspline": fit_logspline(sample, specification.bases, penalty),
    }


def _solved(problems: list[Problem]) -> Floats:
    batches = (problems[first : first + _BATCH] for first in range(0, len(problems), _BATCH))
    thetas = np.concatenate([solve_together(batch).coefficients for batch in batches])
    splines = np.array([problem.basis(RETURNS) for problem in problems])
    return invert(np.matvec(splines, thetas))


def _stopped_early(problem: Problem) -> Floats:
    """Minimise equation 11 as an off-the-shelf optimiser would: BFGS at its default tolerance."""
    months, size = problem.design.shape
    residuals, only = problem.residuals(np.full((1, months), months**-1.5)), np.zeros(1, dtype=int)

    def objective(theta: Floats) -> tuple[float, Floats]:
        (errors,), (jacobian,) = residuals(theta[None], only)
        return float(errors @ errors), 2 * errors @ jacobian

    # Wherever the search ends is the estimate under study, so its status is not checked.
    theta = minimize(objective, np.ones(size), jac=True, method="BFGS").x
    return invert(problem.basis(RETURNS) @ theta)
