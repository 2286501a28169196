"""Our own stochastic-volatility filter, in which growth and variance shocks are independent.

    g_t = μ + φ (g_{t-1} - μ) + σ exp(h_t / 2) η_t,      h_t = ρ h_{t-1} + σ_h ω_t

The mean is fitted by least squares. h lives on a fine grid, so the filter is that of a hidden
Markov chain and the likelihood needs no simulation (Kitagawa's numerical filter).
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.signal import lfilter

from pricing_kernels.arrays import Floats
from pricing_kernels.errors import EstimationError, InsufficientDataError

_LEVELS = np.linspace(-4.5, 4.5, 101)


class Volatility(NamedTuple):
    """σ, ρ and the unconditional standard deviation of h."""

    scale: float
    persistence: float
    spread: float


class Filtered(NamedTuple):
    """The log likelihood, and the shocks η and ω given the data up to each date."""

    log_likelihood: Floats
    consumption_shock: Floats
    variance_shock: Floats


def growth_surprises(growth: Floats) -> Floats:
    """Return the residuals of a first-order autoregression."""
    if len(growth) < 40:
        raise InsufficientDataError(f"An autoregression needs 40 periods; got {len(growth)}.")
    return growth[1:] - np.polyval(np.polyfit(growth[:-1], growth[1:], 1), growth[:-1])


def run_filter(surprises: Floats, model: Volatility) -> Filtered:
    """Filter along the first axis; further columns are separate series.

    ω_t is the revision E_t[h_t] - ρ E_{t-1}[h_{t-1}], in units of σ_h.
    """
    innovation = np.sqrt(1 - model.persistence**2)
    moves = np.exp(-(((_LEVELS - model.persistence * _LEVELS[:, None]) / innovation) ** 2) / 2)
    moves /= moves.sum(axis=1, keepdims=True)
    volatility = model.scale * np.exp(model.spread * _LEVELS / 2)
    belief = np.exp(-(_LEVELS**2) / 2)
    belief /= belief.sum()
    likelihood, level = np.empty((2, *surprises.shape))
    for period, surprise in enumerate(surprises):
        density = np.exp(-((surprise[..., None] / volatility) ** 2) / 2) / volatility
        joint = (belief @ moves) * (density + 1e-300)
        likelihood[period] = joint.sum(axis=-1)
        belief = joint / likelihood[period, ..., None]
        level[period] = belief @ _LEVELS
    return Filtered(
        np.log(likelihood / np.sqrt(2 * np.pi)).sum(axis=0),
        surprises / (model.scale * np.exp(model.spread * level / 2)),
        lfilter([1, -model.persistence], 1, level, axis=0) / innovation,
    )


def fit_volatility(surprises: Floats) -> Volatility:
    """Maximise the likelihood, with ρ at most 0.995 so that the grid resolves one step of h."""

    def model(theta: Floats) -> Volatility:
        return Volatility(surprises.std() * np.exp(theta[0]), np.tanh(theta[1]), theta[2])

    fit = minimize(
        lambda theta: -run_filter(surprises, model(theta)).log_likelihood / len(surprises),
        [0.0, 2.0, 0.6],
        method="SLSQP",
        bounds=[(-3, 1), (0, np.arctanh(0.995)), (0.05, 3)],
        options={"ftol": 1e-10},
    )
    if not fit.success:
        raise EstimationError(f"The stochastic-volatility fit did not converge: {fit.message}.")
    return model(fit.x)


def simulate_surprises(
    model: Volatility, periods: int, series: int, random: np.random.Generator
) -> Floats:
    """Draw series (columns) from the model, each from its stationary distribution."""
    growth, variance = random.standard_normal((2, periods, series))
    variance[1:] *= np.sqrt(1 - model.persistence**2)
    level = lfilter([1], [1, -model.persistence], variance, axis=0)
    return model.scale * np.exp(model.spread * level / 2) * growth
