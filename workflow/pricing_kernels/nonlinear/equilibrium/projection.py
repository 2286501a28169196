"""The model's kernel as a function of the market return, and moments at one state."""

import numpy as np
import xarray as xr

from pricing_kernels.arrays import Floats
from pricing_kernels.nonlinear.equilibrium.model import even_nodes, hermite_nodes
from pricing_kernels.nonlinear.equilibrium.solution import Solution, log_kernel
from pricing_kernels.nonlinear.equilibrium.transition import Grid, Transition, interpolate

_SCORES = np.linspace(-4, 4, 321)
_CONSUMPTION_NODES = 321


def project(solution: Solution, variance_multiple: float = 1.0) -> xr.Dataset:
    """Describe the economy at x = 0 and a multiple of the mean variance.

    Given the priced shocks, the log return (eq. 28) is normal with standard deviation ρ_d s.
    E[M | R] is therefore the average of M over the nodes, each weighted by that density.
    `score` is the log return in standard deviations from its mean. Rates are annualised.
    """
    economy = solution.economy
    state = Grid(np.zeros(1), np.array([variance_multiple * economy.variance.mean]))
    nodes = even_nodes(_CONSUMPTION_NODES)
    move = Transition(economy, solution.grid, state, hermite_nodes(15), nodes)
    log_price = interpolate(solution.log_price_dividend, solution.grid, state).item()
    payoff = move.dividend_growth + np.logaddexp(0, move.ahead(solution.log_price_dividend))
    centre = payoff[0, 0] - log_price
    kernel = np.exp(log_kernel(economy, move, solution.log_utility))[0, 0]
    weights, noise = move.weights, move.dividend_noise.item()
    gross = np.exp(centre + noise**2 / 2)

    mean = np.sum(weights * centre)
    spread = np.sqrt(np.sum(weights * (centre - mean) ** 2) + noise**2)
    log_returns = mean + spread * _SCORES
    density, projected = _conditional_mean(kernel, centre, weights, noise, log_returns)
    discount = np.sum(weights * kernel)
    explained = np.sum(density * (projected - discount) ** 2) / density.sum()

    def by_shock(values: Floats) -> Floats:
        total = (weights * values).sum(axis=0).reshape(_CONSUMPTION_NODES, -1).sum(axis=1)
        return total / nodes.weights

    lowest = int(projected.argmin())
    return xr.Dataset(
        {
            "log_return": ("score", log_returns),
            "log_kernel": ("score", np.log(projected)),
            "kernel_given_shock": ("shock", by_shock(kernel)),
            "return_given_shock": ("shock", by_shock(gross) - 1),
            "price_dividend": np.exp(log_price) / 12,
            "riskfree": -12 * np.log(discount),
            "premium": 12 * np.log(np.sum(weights * gross) * discount),
            "volatility": np.sqrt(12) * spread,
            "minimum_at": np.expm1(_minimum(log_returns, projected)),
            "rise": np.log(projected[-1] / projected[lowest]),
            "correlation": np.sqrt(explained / np.sum(weights * (kernel - discount) ** 2)),
        },
        coords={"score": _SCORES, "shock": nodes.points},
    )


def _minimum(points: Floats, values: Floats) -> float:
    """Locate the minimum by a parabola through the three lowest points; NaN if it lies beyond."""
    lowest = int(values.argmin())
    if not 0 < lowest < len(points) - 1:
        return np.nan
    near = slice(lowest - 1, lowest + 2)
    bend, slope, _ = np.polyfit(points[near], values[near], 2)
    return float(-slope / (2 * bend))


def _conditional_mean(
    kernel: Floats, centre: Floats, weights: Floats, noise: float, log_returns: Floats
) -> tuple[Floats, Floats]:
    """Return the density of the log return, up to scale, and the mean kernel given it."""
    likelihood = np.exp(-(((log_returns[:, None] - centre.ravel()) / noise) ** 2) / 2)
    density = likelihood @ weights.ravel()
    return density, likelihood @ (weights * kernel).ravel() / density
