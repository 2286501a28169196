"""Next month's states at quadrature nodes, as linear maps of a function's values on the grid."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from pricing_kernels.arrays import Floats
from pricing_kernels.nonlinear.equilibrium.model import Economy, Nodes


class Grid(NamedTuple):
    """States at which a function is stored, as an array (expected growth, variance)."""

    growth: Floats
    variance: Floats


def spline_basis(knots: Floats, points: Floats) -> Floats:
    """Return B such that B @ values is the cubic spline at `points`, linear beyond the knots."""
    spline = CubicSpline(knots, np.eye(len(knots)))
    inside = np.clip(points, knots[0], knots[-1])
    return spline(inside) + spline(inside, 1) * (points - inside)[..., None]


def interpolate(values: Floats, grid: Grid, states: Grid) -> Floats:
    """Evaluate a function stored on `grid` at other states."""
    across = spline_basis(grid.variance, states.variance)
    return spline_basis(grid.growth, states.growth) @ values @ across.T


class Transition:
    """One month's move from `states`, for functions stored on `grid`.

    Arrays have, or broadcast to, the axes (expected growth, variance, η_x node, η_c node).
    Dividend growth leaves out its own shock η_d, which is normal and not priced.
    """

    def __init__(
        self, economy: Economy, grid: Grid, states: Grid, growth: Nodes, consumption: Nodes
    ) -> None:
        self.shocks = economy.variance.shocks(consumption)
        self.weights = np.outer(growth.weights, self.shocks.weights)
        expected = states.growth[:, None, None, None]
        volatility = np.sqrt(states.variance)[:, None, None]
        surprise = volatility * self.shocks.consumption
        self.consumption_growth = economy.mean_growth + expected + surprise
        self.dividend_growth = (
            economy.mean_growth + economy.leverage * expected + economy.dividend_exposure * surprise
        )
        self.dividend_noise = economy.dividend_shock_size * volatility
        next_growth = (
            economy.growth_persistence * expected[..., 0]
            + economy.growth_shock_size * volatility[..., 0] * growth.points
        )
        next_variance = economy.variance.step(states.variance[:, None], self.shocks.variance)
        self._growth_basis = spline_basis(grid.growth, next_growth)
        self._variance_basis = spline_basis(grid.variance, next_variance)

    def ahead(self, values: Floats) -> Floats:
        """Evaluate a function at every node next month."""
        return self._growth_basis @ values @ self._variance_basis.transpose(0, 2, 1)

    def log_mean_exp(self, exponent: Floats) -> tuple[Floats, Floats]:
        """Return log E[exp(exponent)] by state, and each node's share of that expectation."""
        largest = exponent.max(axis=(2, 3), keepdims=True)
        terms = self.weights * np.exp(exponent - largest)
        total = terms.sum(axis=(2, 3), keepdims=True)
        return (largest + np.log(total))[..., 0, 0], terms / total

    def matrix(self, shares: Floats) -> Floats:
        """Return the matrix of f -> Σ shares × f(next state), on flattened grids."""
        blocks = self._growth_basis.swapaxes(2, 3) @ shares @ self._variance_basis
        return blocks.reshape(shares.shape[0] * shares.shape[1], -1)
