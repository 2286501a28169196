"""Risk-neutral densities on a grid: the part that the strikes cover, and its completion."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from pricing_kernels.arrays import Floats
from pricing_kernels.options import tails
from pricing_kernels.options.chain import UnusableChainError
from pricing_kernels.options.curve import Curve
from pricing_kernels.options.smile import Smile

ParetoRule = Literal["three_points", "price"]

MAX_NEGATIVE_MASS = 0.01
MAX_MASS_ERROR = 0.01
MAX_MEAN_ERROR = 0.005

# The least probability left to the lower and the upper tail. A price-matched tail relies on the
# smile's slope, so it joins further from the ends, where a quartic bends.
_THREE_POINT_JUNCTIONS = (0.002, 0.02)
_PRICE_JUNCTIONS = (0.02, 0.05)
_GEV_JUNCTIONS = (0.02, 0.02)
_TAIL_TOLERANCE = 0.005
_INNER_MASS = 0.03
_MIN_POINTS = 7


@dataclass(frozen=True)
class Truncated:
    """A smile's density and distribution function on a grid of forward returns; NaN outside."""

    smile: Smile
    grid: Floats
    density: Floats
    cdf: Floats
    first: int
    last: int

    @property
    def negative_mass(self) -> float:
        """The integral of the density's negative part, as a positive number."""
        return float(np.trapezoid(np.fmax(-self.density, 0.0), self.grid))


def truncate(smile: Smile, grid: Floats) -> Truncated:
    """Evaluate the distribution at the points of an evenly spaced grid within the strikes."""
    inside = np.flatnonzero((grid >= smile.low) & (grid <= smile.high))
    if inside.size < _MIN_POINTS:
        raise UnusableChainError("the usable strikes span too narrow a range")
    density, cdf = np.full((2, grid.size), np.nan)
    density[inside], cdf[inside] = smile.distribution(grid[inside])
    return Truncated(smile, grid, density, cdf, inside[0], inside[-1])


def require_little_negative_mass(centre: Truncated) -> None:
    """Refuse a smile whose density has more than `MAX_NEGATIVE_MASS` below zero."""
    if centre.negative_mass > MAX_NEGATIVE_MASS:
        raise UnusableChainError(f"the density has negative mass above {MAX_NEGATIVE_MASS:g}")


def covering_grid(curve: Curve) -> Floats:
    """Return a grid of forward returns that resolves the density and its tails at any maturity."""
    margin = 30 * curve.at_the_money
    low, high = max(curve.moneyness[0] - margin, 0.0), curve.moneyness[-1] + margin
    return np.linspace(low, high, min(int(16 * (high - low) / curve.at_the_money), 20_000))


class Summary(NamedTuple):
    """The mass of a density, and its moments once rescaled to mass one. Kurtosis is raw."""

    mass: float
    mean: float
    volatility: float
    skewness: float
    kurtosis: float

    @property
    def problem(self) -> str:
        """Say how a density of the forward return misses mass one or mean one, if it does."""
        if abs(self.mass - 1) > MAX_MASS_ERROR:
            return f"the density's mass is off by more than {MAX_MASS_ERROR:g}"
        if abs(self.mean - 1) > MAX_MEAN_ERROR:
            return f"the density's mean misses the forward by more than {MAX_MEAN_ERROR:.1%}"
        return ""


def summarize(grid: Floats, density: Floats) -> Summary:
    """Integrate by the trapezoid rule."""
    weight = density * np.gradient(grid)
    weight[[0, -1]] /= 2
    mass = weight.sum()
    mean = weight @ grid / mass
    square = (grid - mean) ** 2
    variance = weight @ square / mass
    if not (mass > 0 and variance > 0):
        raise UnusableChainError("the density has no positive mass or variance")
    third, fourth = weight @ (square * (grid - mean)) / mass, weight @ square**2 / mass
    return Summary(mass, mean, np.sqrt(variance), third / variance**1.5, fourth / variance**2)


class _Side(NamedTuple):
    """Where a tail joins: `outwards` is −1 on the left and 1 on the right."""

    outwards: int
    junction: int
    inner: int
    mass: float
    beyond: slice


def _sides(centre: Truncated, junctions: tuple[float, float]) -> Iterator[_Side]:
    """Join at a far quantile, or where the strikes or the positive density end, if sooner.

    A polynomial is least reliable at its ends. The inner point lies three percentage points of
    probability further in, an even number of grid steps away.
    """
    median = centre.first + int(np.argmax(centre.cdf[centre.first : centre.last + 1] >= 0.5))
    for outwards, end, least in zip((-1, 1), (centre.first, centre.last), junctions, strict=True):
        path = np.arange(median, end + outwards, outwards)
        mass = centre.cdf[path] if outwards < 0 else 1 - centre.cdf[path]
        sound = (mass >= least) & (centre.density[path] > 0)
        reach = int(np.flatnonzero(~sound).min(initial=path.size)) - 1
        if reach < 2:
            raise UnusableChainError("the usable strikes do not reach far enough into a tail")
        within = int(np.count_nonzero(mass[:reach] < mass[reach] + _INNER_MASS))
        steps = min(2 * (within // 2 + 1), reach // 2 * 2)
        junction = int(path[reach])
        beyond = slice(0, junction) if outwards < 0 else slice(junction + 1, None)
        yield _Side(outwards, junction, int(path[reach - steps]), float(mass[reach]), beyond)


class Completed(NamedTuple):
    """A density rescaled to mass one, and its summary before rescaling."""

    density: Floats
    summary: Summary
    tails_replaced: int


def with_pareto_tails(centre: Truncated, rule: ParetoRule = "three_points") -> Completed:
    """Complete the density with generalised Pareto tails.

    A three-point tail extrapolates curvature, and can hold far more or less probability than the
    smile leaves for it. If it misses by over half a percentage point, or does not exist, the tail
    that matches the option price replaces it. Both are replaced if the whole density then misses
    the limits on mass or mean, so that turbulent months are not lost from a sample.
    """
    grid, density, replaced = centre.grid, centre.density.copy(), 0
    pairs = zip(
        _sides(centre, _THREE_POINT_JUNCTIONS), _sides(centre, _PRICE_JUNCTIONS), strict=True
    )
    for outer, inner in pairs:
        side, tail = outer, _three_point_tail(centre, outer) if rule == "three_points" else None
        if tail is None:
            price = centre.smile.price(grid[[inner.junction]], inner.outwards > 0)[0]
            side = inner
            tail = tails.pareto_from_price(centre.density[side.junction], side.mass, price)
            replaced += rule == "three_points"
        density[side.beyond] = tail.density(np.abs(grid[side.beyond] - grid[side.junction]))
    summary = summarize(grid, density)
    if rule == "three_points" and summary.problem:
        return with_pareto_tails(centre, "price")._replace(tails_replaced=2)
    return Completed(density / summary.mass, summary, replaced)


def _three_point_tail(centre: Truncated, side: _Side) -> tails.ParetoTail | None:
    points = [side.junction, (side.junction + side.inner) // 2, side.inner]
    step = abs(centre.grid[side.junction] - centre.grid[side.inner]) / 2
    tail = tails.pareto_through_points(step, centre.density[points])
    return tail if tail and abs(tail.height * tail.scale - side.mass) <= _TAIL_TOLERANCE else None


def with_gev_tails(centre: Truncated) -> tuple[Floats, Floats]:
    """Return the density and distribution function with generalised extreme value tails."""
    grid, density, cdf = centre.grid, centre.density.copy(), centre.cdf.copy()
    for side in _sides(centre, _GEV_JUNCTIONS):
        at = grid[side.junction]
        height, inner = centre.density[[side.junction, side.inner]]
        tail = tails.gev_through_points(side.mass, height, abs(at - grid[side.inner]), inner)
        distance = np.abs(grid[side.beyond] - at)
        density[side.beyond] = tail.density(distance)
        mass = tail.mass_beyond(distance)
        cdf[side.beyond] = mass if side.outwards < 0 else 1 - mass
    return density, cdf
