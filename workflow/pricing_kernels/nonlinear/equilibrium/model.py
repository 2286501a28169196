"""Preferences and dynamics of the long-run risks economy (Sichert 2023, eqs. 20-24).

The state is expected growth x and next month's variance s², which is known today:

    x'  = ρ x + ρ_e s η_x
    g_c = μ + x + s η_c
    g_d = μ + φ x + π s η_c + ρ_d s η_d
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pricing_kernels.arrays import Floats
from pricing_kernels.errors import InputError

MEAN_VARIANCE = 0.0078**2


class Nodes(NamedTuple):
    """A quadrature rule for one standard normal shock."""

    points: Floats
    weights: Floats


class Shocks(NamedTuple):
    """A joint rule for the consumption shock and the shock that moves the variance."""

    consumption: Floats
    variance: Floats
    weights: Floats


def hermite_nodes(count: int) -> Nodes:
    """Return the Gauss-Hermite rule, which suits smooth integrands."""
    points, weights = np.polynomial.hermite_e.hermegauss(count)
    return Nodes(points, weights / weights.sum())


def even_nodes(count: int) -> Nodes:
    """Return the trapezoid rule on ±8, which copes better with the kink at the variance cap."""
    points = np.linspace(-8, 8, count)
    weights = np.exp(-(points**2) / 2)
    return Nodes(points, weights / weights.sum())


@dataclass(frozen=True)
class GarchVariance:
    """s²' = min(w + s² (b + a (η_c - h)²), cap × mean): eq. 23, bounded above.

    `news` is a and `shift` is h. The persistence b + a (1 + h²) sets b, and the mean sets w.
    """

    news: float = 0.04
    shift: float = -0.5
    persistence: float = 0.992
    cap: float = 5.0
    mean: float = MEAN_VARIANCE

    def __post_init__(self) -> None:
        if not (self.news > 0 and self.decay >= 0 and self.persistence < 1 and self.cap > 1):
            raise InputError(
                "The GARCH variance needs 0 < news × (1 + shift²) ≤ persistence < 1 and cap > 1; "
                f"got news {self.news:g}, shift {self.shift:g}, persistence {self.persistence:g} "
                f"and cap {self.cap:g}."
            )

    @property
    def decay(self) -> float:
        """Return b."""
        return self.persistence - self.news * (1 + self.shift**2)

    def grid(self, points: int) -> Floats:
        """Span every variance that can be reached, from w / (1 - b) to the cap."""
        lowest = self.mean * (1 - self.persistence) / (1 - self.decay)
        return np.geomspace(lowest, self.cap * self.mean, points)

    def step(self, variance: ArrayLike, shock: ArrayLike) -> Floats:
        """Return next month's variance after a consumption shock."""
        growth = self.decay + self.news * (np.asarray(shock) - self.shift) ** 2
        uncapped = self.mean * (1 - self.persistence) + np.asarray(variance) * growth
        return np.minimum(uncapped, self.cap * self.mean)

    def shocks(self, nodes: Nodes) -> Shocks:
        """The consumption shock moves the variance too."""
        return Shocks(nodes.points, nodes.points, nodes.weights)


@dataclass(frozen=True)
class StochasticVariance:
    """s²' = mean + persistence (s² - mean) + shock_size ω, as in Bansal and Yaron (2004).

    The process is held between 1% and 250% of its mean, so that it stays positive.
    """

    persistence: float = 0.987
    shock_size: float = 2.3e-6
    mean: float = MEAN_VARIANCE

    def grid(self, points: int) -> Floats:
        """Span every variance that can be reached."""
        return np.linspace(0.01 * self.mean, 2.5 * self.mean, points)

    def step(self, variance: ArrayLike, shock: ArrayLike) -> Floats:
        """Return next month's variance after its own shock."""
        expected = self.mean + self.persistence * (np.asarray(variance) - self.mean)
        return np.clip(expected + self.shock_size * np.asarray(shock), *self.grid(2))

    def shocks(self, nodes: Nodes) -> Shocks:
        """The variance has a shock of its own, independent of consumption."""
        own = hermite_nodes(5)
        consumption, variance = np.meshgrid(nodes.points, own.points, indexing="ij")
        weights = np.outer(nodes.weights, own.weights)
        return Shocks(consumption.ravel(), variance.ravel(), weights.ravel())


@dataclass(frozen=True)
class Economy:
    """Monthly parameters. The defaults are Bansal and Yaron's, but for φ, π and the variance."""

    variance: GarchVariance | StochasticVariance = field(default_factory=GarchVariance)
    discount: float = 0.998  # δ
    risk_aversion: float = 10.0  # γ
    substitution: float = 1.5  # ψ
    mean_growth: float = 0.0015  # μ
    growth_persistence: float = 0.979  # ρ
    growth_shock_size: float = 0.044  # ρ_e
    leverage: float = 1.0  # φ
    dividend_exposure: float = 2.6  # π
    dividend_shock_size: float = 4.5  # ρ_d

    def __post_init__(self) -> None:
        if 1 in (self.risk_aversion, self.substitution):
            raise InputError(
                "The utility recursion is not defined where risk_aversion or substitution is "
                "exactly 1. Use a value next to it, such as 1.001."
            )


def simulate_consumption(economy: Economy, months: int, random: np.random.Generator) -> Floats:
    """Draw log consumption growth and its conditional variance (two rows), from the mean state."""
    consumption, growth, own = random.standard_normal((3, months))
    moves = consumption if isinstance(economy.variance, GarchVariance) else own
    path = np.empty((2, months))
    expected, variance = 0.0, economy.variance.mean
    for month in range(months):
        volatility = variance**0.5
        path[:, month] = economy.mean_growth + expected + volatility * consumption[month], variance
        expected *= economy.growth_persistence
        expected += economy.growth_shock_size * volatility * growth[month]
        variance = float(economy.variance.step(variance, moves[month]))
    return path
