"""The minimum-entropy pricing kernels of one sample of excess returns.

Both solve a convex dual problem in the Lagrange multipliers θ of the Euler equations
E[M R] = 0. Equation numbers are those of Ghosh, Julliard and Taylor (2018).
"""

from collections.abc import Callable, Sequence
from typing import Literal, NoReturn

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg.lapack import dposv

from pricing_kernels.arrays import Floats
from pricing_kernels.errors import EstimationError, InputError
from pricing_kernels.inference import checks

Divergence = Literal["entropy", "likelihood"]

_MOST_STEPS = 100
# Newton's error is squared at each step, so a last step this small leaves rounding error alone.
_LAST_STEP = 1e-7
# Below this Newton decrement the objective's change is lost in rounding: take the full step.
_FULL_STEP = 1e-10


def multipliers(
    excess_returns: ArrayLike,
    divergence: Divergence = "entropy",
    names: Sequence[str] | None = None,
    unit: str = "month",
) -> Floats:
    """Return the θ whose kernel prices `excess_returns` (T by N), by damped Newton from zero.

    `entropy` minimises log mean exp(θ'R), which has the minimiser of equation (5).
    `likelihood` minimises −mean log(1 + θ'R), the dual of Appendix A.1.

    No minimiser exists if some portfolio never loses in the sample; that is an error.
    `names` (of the assets) and `unit` (of time) serve the messages.
    """
    returns = np.asarray(excess_returns, dtype=float)
    if divergence not in _PROBLEMS:
        raise InputError(f"The divergence is 'entropy' or 'likelihood'; got {divergence!r}.")
    if returns.ndim != 2 or returns.shape[1] == 0:
        raise InputError(f"Expected one column of returns per asset; got shape {returns.shape}.")
    if len(returns) <= returns.shape[1] or not np.isfinite(returns).all():
        _explain_failure(returns, names, unit, 0)
    objective, derivatives = _PROBLEMS[divergence]
    theta, payoff, value = np.zeros(returns.shape[1]), np.zeros(len(returns)), 0.0
    for steps in range(1, _MOST_STEPS + 1):  # noqa: B007
        gradient, hessian = derivatives(returns, payoff)
        root, step, failed = dposv(hessian, -gradient)
        if failed or (root.diagonal() ** 2 / hessian.diagonal()).min() < 1e-13:
            break
        change = returns @ step
        if np.abs(change).max() < _LAST_STEP:
            return theta + step
        length, value = _backtrack(objective, payoff, change, value, -gradient @ step)
        theta, payoff = theta + length * step, payoff + length * change
    _explain_failure(returns, names, unit, steps)


def kernel_values(
    excess_returns: ArrayLike, theta: Floats, divergence: Divergence = "entropy"
) -> Floats:
    """Return M = exp(θ'R), the numerator of equation (4), or M = 1/(1 + θ'R), equation (9).

    The second is NaN where 1 + θ'R ≤ 0, which can happen outside the sample that gave θ.
    """
    payoff = np.asarray(excess_returns, dtype=float) @ theta
    if divergence == "entropy":
        return np.exp(payoff)
    return 1 / np.where(payoff > -1, 1 + payoff, np.nan)


def _log_mean_exp(payoff: Floats) -> float:
    top = payoff.max()
    return top + np.log(np.exp(payoff - top).sum() / len(payoff))


def _entropy_derivatives(returns: Floats, payoff: Floats) -> tuple[Floats, Floats]:
    """The mean and covariance of returns under the risk-neutral probabilities."""
    weights = np.exp(payoff - payoff.max())
    weights /= weights.sum()
    gradient = weights @ returns
    scaled = (returns - gradient) * np.sqrt(weights)[:, None]
    return gradient, scaled.T @ scaled


def _mean_log_loss(payoff: Floats) -> float:
    return -np.log1p(payoff).mean() if payoff.min() > -1 else np.inf


def _likelihood_derivatives(returns: Floats, payoff: Floats) -> tuple[Floats, Floats]:
    scaled = returns / (1 + payoff)[:, None]
    return -scaled.mean(axis=0), scaled.T @ scaled / len(returns)


_PROBLEMS = {
    "entropy": (_log_mean_exp, _entropy_derivatives),
    "likelihood": (_mean_log_loss, _likelihood_derivatives),
}


def _backtrack(
    objective: Callable[[Floats], float],
    payoff: Floats,
    change: Floats,
    value: float,
    decrement: float,
) -> tuple[float, float]:
    """Halve the step until the objective falls by enough (Armijo's rule)."""
    length = 1.0
    while True:
        trial = objective(payoff + length * change)
        negligible = length * decrement < _FULL_STEP and np.isfinite(trial)
        if negligible or trial <= value - 1e-4 * length * decrement:
            return length, trial
        length /= 2
        if length == 0:
            return 0.0, value


def _explain_failure(
    returns: Floats, names: Sequence[str] | None, unit: str, steps: int
) -> NoReturn:
    checks.require_independent(returns, "asset", names, demean=False, unit=unit)
    if _has_arbitrage(returns):
        raise EstimationError(
            f"The {returns.shape[1]} assets allow an in-sample arbitrage: a portfolio of them "
            f"loses in none of the {len(returns)} {unit}s, so no positive kernel prices them."
        )
    raise EstimationError(
        f"The kernel did not converge in {steps} Newton steps: the assets are nearly collinear, "
        "or nearly allow an arbitrage."
    )


def _has_arbitrage(returns: Floats) -> bool:
    """Look for a portfolio whose payoffs are non-negative and average one."""
    from scipy.optimize import linprog  # Slow to import, and needed only after a failure.

    scaled = returns / np.abs(returns).max(axis=0)
    program = linprog(
        np.zeros(scaled.shape[1]),
        A_ub=-scaled,
        b_ub=np.zeros(len(scaled)),
        A_eq=scaled.mean(axis=0, keepdims=True),
        b_eq=[1.0],
        bounds=(None, None),
    )
    return bool(program.success)
