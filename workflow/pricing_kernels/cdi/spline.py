"""Cubic B-splines on equally spaced knots, and their roughness."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.interpolate import BSpline

from pricing_kernels.arrays import Floats
from pricing_kernels.errors import InputError


@dataclass(frozen=True)
class Basis:
    """`size` clamped cubic B-splines on [low, high], each constant beyond those ends."""

    low: float
    high: float
    size: int

    def __post_init__(self) -> None:
        if self.size < 4:
            raise InputError(f"A cubic spline needs at least 4 basis functions; got {self.size}.")
        if not self.low < self.high:
            raise InputError("The realised returns are all equal, so no spline can span them.")

    def __call__(self, returns: Floats) -> Floats:
        """Evaluate the basis; the functions run along a new last axis."""
        position = (np.asarray(returns) - self.low) / (self.high - self.low)
        return _unit_splines(self.size)(np.clip(position, 0.0, 1.0))

    def roughness_weight(self, penalty: float, volatility: float) -> float:
        """Return w such that λ s³ ∫ g″(y)² dy = w |Rθ|², where R is `roughness_root(size)`.

        The factor s³, a cubed volatility, frees the penalty λ of the units of returns.
        """
        return penalty * (volatility / (self.high - self.low)) ** 3


@cache
def roughness_root(size: int) -> Floats:
    """Return R such that |Rθ|² = ∫ g″(y)² dy for the spline g with coefficients θ on [0, 1].

    g″ is linear between knots, so two Gauss-Legendre nodes per interval are exact.
    """
    intervals = size - 3
    nodes = (np.arange(intervals)[:, None] + 0.5 + np.array([-1, 1]) / np.sqrt(12)) / intervals
    return _unit_splines(size)(nodes.ravel(), nu=2) / np.sqrt(2 * intervals)


@cache
def _unit_splines(size: int) -> BSpline:
    knots = np.pad(np.linspace(0.0, 1.0, size - 2), 3, mode="edge")
    return BSpline(knots, np.eye(size), 3)
