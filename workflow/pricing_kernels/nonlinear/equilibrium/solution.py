"""Utility and the price-dividend ratio on a grid, by Newton's method.

With v = log(V/C), r = 1 - 1/ψ and primes for next month (Sichert 2023, eq. 26):

    k     = log E[exp((1 - γ)(v' + g_c))] / (1 - γ)
    v     = log(1 - δ + δ exp(r k)) / r
    log M = log δ - γ g_c - (γ - 1/ψ)(v' - k)
    P/D   = E[M exp(g_d) (1 + P'/D')]
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from pricing_kernels.arrays import Floats
from pricing_kernels.errors import EstimationError
from pricing_kernels.nonlinear.equilibrium.model import Economy, even_nodes, hermite_nodes
from pricing_kernels.nonlinear.equilibrium.transition import Grid, Transition, interpolate

_TOLERANCE = 1e-11
_MAX_STEPS = 40


class InfinitePriceError(EstimationError):
    """Discounted dividends do not shrink with the horizon, so they have no finite sum."""

    def __init__(self, spectral_radius: float) -> None:
        super().__init__(
            "The price-dividend ratio is infinite: the value of a dividend changes by a factor "
            f"of {spectral_radius:.5f} with each further month, which must be below 1. "
            "Try a lower variance cap, persistence or discount factor."
        )
        self.spectral_radius = spectral_radius


@dataclass(frozen=True)
class Solution:
    """log(V/C) and log(P/D) on the grid; D is one month's dividend."""

    economy: Economy
    grid: Grid
    log_utility: Floats
    log_price_dividend: Floats
    spectral_radius: float


def solve(
    economy: Economy,
    growth_points: int = 7,
    variance_points: int = 40,
    consumption_nodes: int = 21,
) -> Solution:
    """Solve the economy, or raise `InfinitePriceError`.

    Up to 40 nodes for the consumption shock are Gauss-Hermite; more are evenly spaced.
    """
    grid = Grid(np.linspace(-0.02, 0.02, growth_points), economy.variance.grid(variance_points))
    rule = hermite_nodes if consumption_nodes <= 40 else even_nodes
    move = Transition(economy, grid, grid, hermite_nodes(5), rule(consumption_nodes))
    zeros = np.zeros((growth_points, variance_points))

    def utility_step(values: Floats) -> tuple[Floats, Floats]:
        updated, shares = _utility(economy, move, values)
        return updated, move.matrix(shares)

    log_utility = _fixed_point(utility_step, zeros, "utility")
    discounted = _discounted_dividend(economy, move, log_utility)
    radius = _spectral_radius(move, discounted)
    if radius >= 1:
        raise InfinitePriceError(radius)

    def price_step(values: Floats) -> tuple[Floats, Floats]:
        updated, shares = _price(move, discounted, values)
        return updated, move.matrix(shares)

    log_price = _fixed_point(price_step, zeros + 5, "the price-dividend ratio")
    return Solution(economy, grid, log_utility, log_price, radius)


def log_kernel(economy: Economy, move: Transition, log_utility: Floats) -> Floats:
    """Return the unprojected log M at every node."""
    gamma = economy.risk_aversion
    future = move.ahead(log_utility)
    certain, _ = move.log_mean_exp((1 - gamma) * (future + move.consumption_growth))
    surprise = future - certain[..., None, None] / (1 - gamma)
    timing = gamma - 1 / economy.substitution
    return np.log(economy.discount) - gamma * move.consumption_growth - timing * surprise


def euler_errors(solution: Solution) -> tuple[Grid, Floats, Floats]:
    """Return states between the grid's, and |E[M R] - 1| there for wealth and for the market.

    The expectation uses a finer rule than the solver, so the errors cover both interpolation
    and quadrature. Wealth is W/C = (V/C)^r / (1 - δ), which the solver never prices.
    """
    economy, grid = solution.economy, solution.grid
    states = Grid(*((axis[1:] + axis[:-1]) / 2 for axis in grid))
    move = Transition(economy, grid, states, hermite_nodes(7), even_nodes(161))

    log_wealth = (1 - 1 / economy.substitution) * solution.log_utility - np.log1p(-economy.discount)
    kernel = log_kernel(economy, move, solution.log_utility)
    payoff, _ = move.log_mean_exp(kernel + move.consumption_growth + move.ahead(log_wealth))
    wealth = np.exp(payoff) / np.expm1(interpolate(log_wealth, grid, states)) - 1

    discounted = _discounted_dividend(economy, move, solution.log_utility)
    price, _ = _price(move, discounted, solution.log_price_dividend)
    market = np.expm1(price - interpolate(solution.log_price_dividend, grid, states))
    return states, np.abs(wealth), np.abs(market)


def _utility(economy: Economy, move: Transition, values: Floats) -> tuple[Floats, Floats]:
    """Apply the utility recursion once; also return its derivative by node."""
    delta, gamma, r = economy.discount, economy.risk_aversion, 1 - 1 / economy.substitution
    scaled, shares = move.log_mean_exp((1 - gamma) * (move.ahead(values) + move.consumption_growth))
    future = np.log(delta) + r * scaled / (1 - gamma)
    total = np.logaddexp(np.log1p(-delta), future)
    return total / r, shares * np.exp(future - total)[..., None, None]


def _discounted_dividend(economy: Economy, move: Transition, log_utility: Floats) -> Floats:
    """Return log(M exp(g_d)) with the dividend's own shock integrated out."""
    kernel = log_kernel(economy, move, log_utility)
    return kernel + move.dividend_growth + move.dividend_noise**2 / 2


def _price(move: Transition, discounted: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Apply the pricing equation to log(P/D) once; also return its derivative by node."""
    future = move.ahead(values)
    updated, shares = move.log_mean_exp(discounted + np.logaddexp(0, future))
    return updated, shares * expit(future)


def _spectral_radius(move: Transition, discounted: Floats) -> float:
    """Return the largest eigenvalue λ of f -> E[M exp(g_d) f'], solving for log f and log λ."""
    log_function = np.zeros(discounted.shape[:2])
    for _ in range(_MAX_STEPS):
        updated, shares = move.log_mean_exp(discounted + move.ahead(log_function))
        log_ratio = (updated - log_function).ravel()
        if np.ptp(log_ratio) < _TOLERANCE:
            return float(np.exp(log_ratio.mean()))
        # f has no scale, so its first value stays put and that column solves for log λ.
        system = np.eye(log_ratio.size) - move.matrix(shares)
        system[:, 0] = 1
        try:
            change = np.linalg.solve(system, log_ratio)
        except np.linalg.LinAlgError:
            break
        change[0] = 0
        log_function += change.reshape(log_function.shape)
    raise EstimationError(f"The check for a finite price failed within {_MAX_STEPS} steps.")


def _fixed_point(
    step: Callable[[Floats], tuple[Floats, Floats]], start: Floats, what: str
) -> Floats:
    values = start
    for count in range(1, _MAX_STEPS + 1):  # noqa: B007
        updated, jacobian = step(values)
        residual = (updated - values).ravel()
        if np.abs(residual).max() < _TOLERANCE:
            return values
        try:
            change = np.linalg.solve(np.eye(values.size) - jacobian, residual)
        except np.linalg.LinAlgError:
            break
        values = values + change.reshape(values.shape)
        if not np.abs(values).max() < 1e4:
            break
    raise EstimationError(
        f"Newton's method for {what} stopped after {count} steps without converging. "
        "It may not be finite at these parameters."
    )
