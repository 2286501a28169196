"""The one-dimensional search over the quadratures, for many problems at once."""

import numpy as np
from scipy.optimize.elementwise import find_minimum

from pricing_kernels.arrays import Floats, Ints
from pricing_kernels.recovery.probabilities import distance, minimum_variance_tilt
from pricing_kernels.recovery.quadrature import Family

_BLOCK = 4096  # Inner problems solved together: enough to pay for numpy's overhead, and in cache.


def best_corner(
    family: Family, premium: Floats, sharpe: bool, limits: tuple[Floats, Floats], grid_points: int
) -> Floats:
    """Return the a_3 within `limits` of least kernel variance; NaN if no member is feasible.

    The grid is even in u, with a_3 = a_2 + b_2 sinh(u). Every local minimum on it, the ends
    included, is refined, because about half of all problems have several.
    """
    centre, unit = family.diagonal[2], family.off_diagonal[2]
    low, high = (np.arcsinh((limit - centre) / unit) for limit in limits)

    def corner(position: Floats, problems: Ints) -> Floats:
        folded = 1 - np.abs(1 - np.abs(position))  # Mirrored at 0 and 1, an end has a bracket.
        u = low[problems] + folded * (high - low)[problems]
        return centre[problems] + unit[problems] * np.sinh(u)

    def score(position: Floats, problems: Ints) -> Floats:
        """Return -1/D, which stays finite where a member is infeasible."""
        problems = problems.astype(np.int64)
        found = _distances(family, premium, sharpe, corner(position, problems), problems)
        return np.nan_to_num(-1 / found)

    everyone = np.arange(len(premium))
    grid, spacing = np.linspace(0, 1, grid_points, retstep=True)
    scores = score(np.tile(grid, len(premium)), everyone.repeat(grid_points))
    scores = scores.reshape(-1, grid_points)
    padded = np.pad(scores, ((0, 0), (1, 1)), mode="reflect")
    problems, points = np.nonzero((scores < padded[:, :-2]) & (scores <= padded[:, 2:]))
    best = np.full(len(premium), np.nan)
    if len(problems):
        start = grid[points]
        refined = find_minimum(
            score,
            (start - spacing, start, start + spacing),
            args=(problems,),
            tolerances={"xatol": 1e-10, "xrtol": 0, "frtol": 1e-15},
        )
        better = refined.f_x < scores[problems, points]
        order = np.argsort(np.where(better, refined.f_x, scores[problems, points]))
        winners = order[np.unique(problems[order], return_index=True)[1]]
        best[problems[winners]] = corner(np.where(better, refined.x, start), problems)[winners]
    return best


def _distances(
    family: Family, premium: Floats, sharpe: bool, corners: Floats, problems: Ints
) -> Floats:
    found = np.empty(len(corners))
    for start in range(0, len(corners), _BLOCK):
        block = slice(start, start + _BLOCK)
        members = family.take(problems[block])
        rule = members.rule(corners[block])
        tilt = minimum_variance_tilt(rule, members.scale, premium[problems[block]], sharpe)
        found[block] = distance(rule.weights, tilt)
    return found
