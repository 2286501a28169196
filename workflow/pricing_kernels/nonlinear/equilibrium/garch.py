"""Gaussian quasi-maximum likelihood for the variance of consumption growth.

Growth is a constant plus e = s η. Next month's variance is (Sichert 2023, eqs. 23 and 25)

    shifted:   w + b s² + a (e - h s)²
    by sign:   w + b s² + a⁺ e² 1(e > 0) + a⁻ e² 1(e < 0)

`arch` has no shifted (Engle-Ng) model, and stores the second under other parameters.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
import xarray as xr
from scipy.optimize import minimize
from statsmodels.tools.numdiff import approx_fprime, approx_hess

from pricing_kernels.arrays import Floats
from pricing_kernels.errors import EstimationError, InsufficientDataError

_MAX_PERSISTENCE = 0.9999


class _Form(NamedTuple):
    names: tuple[str, str]
    impact: Callable[[float, float, float, float], float]
    mean_impact: Callable[[float, float], float]
    start: tuple[float, float]
    second_bounds: tuple[float, float]


_FORMS = {
    "shifted": _Form(
        ("news", "shift"),
        lambda e, s, a, h: a * (e - h * s) ** 2,
        lambda a, h: a * (1 + h**2),
        (0.05, 0.0),
        (-3.0, 3.0),
    ),
    "by_sign": _Form(
        ("news_positive", "news_negative"),
        lambda e, s, up, down: (up if e > 0 else down) * e**2,
        lambda up, down: (up + down) / 2,
        (0.05, 0.05),
        (0.0, 1.0),
    ),
}


def fit_garch(growth: Floats, form: Literal["shifted", "by_sign"] = "shifted") -> xr.Dataset:
    """Return `estimate` and sandwich `standard_error` by parameter, and `log_likelihood`.

    The recursion starts at the sample variance. Standard errors are left out when a parameter
    is at a bound, where they have no meaning.
    """
    if len(growth) < 120:
        raise InsufficientDataError(f"A GARCH fit needs 120 months of growth; got {len(growth)}.")
    model, scale = _FORMS[form], growth.std()
    scaled = (growth / scale).tolist()

    def persistence(theta: Floats) -> float:
        return theta[2] + model.mean_impact(theta[3], theta[4])

    def terms(theta: Floats) -> Floats:
        return _log_densities(scaled, model, *theta.tolist())

    bounds = np.array([(-10, 10), (1e-6, 2), (0, 1), (0, 1), model.second_bounds])
    fits = [
        minimize(
            lambda theta: -terms(theta).mean(),
            [np.mean(scaled), 0.95 - decay, decay, *model.start],
            method="SLSQP",
            bounds=bounds,
            constraints={
                "type": "ineq",
                "fun": lambda theta: _MAX_PERSISTENCE - persistence(theta),
            },
            options={"ftol": 1e-12, "maxiter": 500},
        )
        for decay in (0.94, 0.85, 0.5)
    ]
    if not any(fit.success for fit in fits):
        raise EstimationError(f"The GARCH likelihood was not maximised: {fits[0].message}.")
    theta = min((fit for fit in fits if fit.success), key=lambda fit: fit.fun).x
    slack = min(np.abs(theta[:, None] - bounds).min(), _MAX_PERSISTENCE - persistence(theta))
    errors = np.full(6, np.nan)
    if slack > 1e-7:
        influence = np.linalg.solve(
            approx_hess(theta, lambda values: terms(values).sum(), epsilon=1e-5),
            approx_fprime(theta, terms, centered=True).T,
        )
        influence = np.vstack([influence, approx_fprime(theta, persistence) @ influence])
        errors = np.linalg.norm(influence, axis=1)
    units = np.array([scale, scale**2, 1, 1, 1, 1])
    return xr.Dataset(
        {
            "estimate": ("parameter", np.append(theta, persistence(theta)) * units),
            "standard_error": ("parameter", errors * units),
            "log_likelihood": terms(theta).sum() - len(growth) * np.log(scale),
        },
        coords={"parameter": ["mean", "constant", "decay", *model.names, "persistence"]},
    )


def _log_densities(
    growth: list[float],
    model: _Form,
    mean: float,
    constant: float,
    decay: float,
    first: float,
    second: float,
) -> Floats:
    variances = [1.0]
    for value in growth[:-1]:
        last = variances[-1]
        news = model.impact(value - mean, last**0.5, first, second)
        # The optimiser may try parameters under which the variance explodes or turns negative.
        variances.append(min(max(constant + decay * last + news, 1e-10), 1e10))
    variance = np.array(variances)
    return -(np.log(2 * np.pi * variance) + (np.array(growth) - mean) ** 2 / variance) / 2
