"""What every estimator here takes: one risk-neutral distribution and one return per month."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import xarray as xr

from pricing_kernels.arrays import Bools, Floats, Ints
from pricing_kernels.errors import InputError, InsufficientDataError


@dataclass(frozen=True)
class Sample:
    """Risk-neutral probabilities of cells of the gross return, and the returns that followed.

    `probabilities` has a row per month and a column per cell between consecutive `edges`.
    `lowest_return` is where the densities' support starts, if that is below the first edge.
    """

    edges: Floats
    probabilities: Floats
    returns: Floats
    lowest_return: float | None = None

    def __post_init__(self) -> None:
        expected = (len(self.returns), len(self.edges) - 1)
        if self.probabilities.shape != expected:
            raise InputError(
                f"{len(self.returns)} returns and {len(self.edges)} cell edges need probabilities "
                f"of shape {expected}; got {self.probabilities.shape}."
            )
        if not (np.diff(self.edges) > 0).all():
            raise InputError("The grid of gross returns must be strictly increasing.")
        totals = self.probabilities.sum(axis=1)
        if (wrong := np.flatnonzero(~(np.abs(totals - 1) < 0.01))).size:
            raise InputError(
                f"The probabilities of month {wrong[0] + 1} sum to {totals[wrong[0]]:.4g}, not 1."
            )
        inside = (self.returns >= self.edges[0]) & (self.returns <= self.edges[-1])
        if (wrong := np.flatnonzero(~inside)).size:
            raise InputError(
                f"The return of month {wrong[0] + 1} is {self.returns[wrong[0]]:.4g}, outside the "
                f"grid from {self.edges[0]:g} to {self.edges[-1]:g}. Returns must be gross: "
                "1.02 for a gain of 2%."
            )

    @classmethod
    def from_cdf(cls, grid: Floats, cdf: Floats, returns: Floats) -> Self:
        """Build a sample from distribution functions on a grid; the end cells take the tails."""
        return cls(grid, np.diff(cdf[:, 1:-1], axis=1, prepend=0.0, append=1.0), returns)

    @classmethod
    def from_densities(cls, densities: xr.Dataset) -> Self:
        """Build a sample from `cdf(date, gross_return)` and `realized_return(date)`."""
        cdf = densities["cdf"].transpose("date", "gross_return")
        return cls.from_cdf(
            cdf["gross_return"].values, cdf.values, densities["realized_return"].values
        )

    def __len__(self) -> int:
        return len(self.returns)

    def take(self, months: slice | Ints | Bools) -> Self:
        """Return the sample of the given months."""
        return replace(self, probabilities=self.probabilities[months], returns=self.returns[months])

    @cached_property
    def midpoints(self) -> Floats:
        """The centre of each cell."""
        return (self.edges[:-1] + self.edges[1:]) / 2

    @cached_property
    def below(self) -> Floats:
        """The part of each cell's probability that lies below the month's realised return."""
        share = (self.returns[:, None] - self.edges[:-1]) / np.diff(self.edges)
        return self.probabilities * np.clip(share, 0.0, 1.0)

    @cached_property
    def volatility(self) -> float:
        """The average of the months' risk-neutral standard deviations."""
        first, second = np.array([self.midpoints, self.midpoints**2]) @ self.probabilities.T
        return float(np.sqrt(second - first**2).mean())

    @property
    def support_start(self) -> float:
        """The lowest return to which any month gives positive probability."""
        if self.lowest_return is not None:
            return self.lowest_return
        return float(self.edges[np.argmax((self.probabilities > 0).any(axis=0))])

    def densities(self, returns: Floats) -> Floats:
        """Interpolate each month's density at the given gross returns: (months, returns)."""
        position = np.interp(returns, self.midpoints, np.arange(len(self.midpoints)))
        left = np.minimum(position.astype(int), len(self.midpoints) - 2)
        widths, share = np.diff(self.edges), position - left
        lower, upper = (self.probabilities[:, cell] / widths[cell] for cell in (left, left + 1))
        return lower + share * (upper - lower)

    def require_months(self, parameters: int) -> None:
        """Refuse a sample with fewer months than the estimator has parameters."""
        if len(self) < parameters:
            raise InsufficientDataError(
                f"A kernel with {parameters} parameters needs at least {parameters} months with "
                f"both a density and a realised return; got {len(self)}."
            )


def draw_returns(rng: np.random.Generator, edges: Floats, weights: Floats, draws: int) -> Floats:
    """Draw (draws, months) returns by inverting each month's distribution function.

    A row of `weights` is proportional to the month's probabilities of the cells.
    """
    cdf = np.cumulative_sum(weights, axis=1, include_initial=True)
    levels = rng.random((draws, len(weights))) * cdf[:, -1]
    return np.array([np.interp(u, row, edges) for u, row in zip(levels.T, cdf, strict=True)]).T
