"""The four-point distributions that price the first six powers of the return.

The pricing constraints of Schneider and Trojani (2019, Section IV.A) make the atoms and their
forward weights a quadrature of the forward distribution that is exact to degree six. Such rules
form a family with one parameter, the last diagonal entry of a Jacobi matrix (Golub and Welsch,
1969). Everything here works on y = (R - 1)/s with s² = E_Q[(R - 1)²], and the last axis of every
array runs over problems.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pricing_kernels.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Rule:
    """Atoms y (4, n), forward weights w (4, n) and the polynomials f_1..f_3 there (3, 4, n)."""

    atoms: Floats
    weights: Floats
    polynomials: Floats


@dataclass(frozen=True)
class Family:
    """The recurrence f_(k+1) = ((y - a_k) f_k - b_(k-1) f_(k-1)) / b_k, orthonormal under Q.

    `gauss_corner` is the a_3 that prices the seventh power too. Moments that belong to no
    distribution with four or more points give NaN.
    """

    scale: Floats
    diagonal: Floats
    off_diagonal: Floats
    gauss_corner: Floats

    @classmethod
    def from_moments(cls, central_moments: Floats) -> Self:
        """Build the recurrence from E_Q[(R - 1)^k], k = 0..7, of shape (8, n)."""
        with np.errstate(all="ignore"):
            scale = np.sqrt(central_moments[2])
            factor = _hankel_factor(central_moments / scale ** np.arange(8)[:, None])
            pivots = factor[range(4), range(4)]
            diagonal = np.diff(factor[range(1, 5), range(4)] / pivots, axis=0, prepend=0)
            return cls(scale, diagonal[:3], pivots[1:] / pivots[:-1], diagonal[3])

    def take(self, problems: Ints) -> Self:
        """Select, or repeat, problems."""
        return type(self)(*(field[..., problems] for field in vars(self).values()))

    @property
    def valid(self) -> Bools:
        return np.isfinite((self.diagonal + self.off_diagonal).sum(axis=0))

    def polynomials(self, y: Floats) -> Floats:
        """Evaluate f_1, f_2 and f_3 along a new first axis."""
        a, b = self.diagonal, self.off_diagonal
        first = (y - a[0]) / b[0]
        second = ((y - a[1]) * first - b[0]) / b[1]
        return np.stack([first, second, ((y - a[2]) * second - b[1] * first) / b[2]])

    def rule(self, corner: Floats) -> Rule:
        """Return the member with a_3 = `corner`: its atoms are the Jacobi matrix's eigenvalues."""
        jacobi = np.zeros((len(corner), 4, 4))
        jacobi[:, range(3), range(3)] = self.diagonal.T
        jacobi[:, 3, 3] = corner
        jacobi[:, range(1, 4), range(3)] = self.off_diagonal.T
        atoms = np.ascontiguousarray(np.linalg.eigvalsh(jacobi).T)
        polynomials = self.polynomials(atoms)
        return Rule(atoms, 1 / (1 + (polynomials**2).sum(axis=0)), polynomials)

    def corners_within(self, lowest: float, highest: float) -> tuple[Floats, Floats]:
        """Return the interval of a_3 that keeps all gross returns within the limits, else NaN.

        a_3 = y - b_2 f_2(y)/f_3(y) puts an atom at y. Atoms interlace the roots of f_3, so the
        limits must enclose those roots, which the signs of f_1..f_3 tell.
        """
        y = (np.array([[lowest], [highest]]) - 1) / self.scale
        f = self.polynomials(y)
        corners = y - self.off_diagonal[2] * f[1] / f[2]
        alternating = (f[:, 0] * np.array([[-1], [1], [-1]]) > 0).all(axis=0)
        possible = alternating & (f[:, 1] > 0).all(axis=0) & (corners[0] < corners[1])
        return np.where(possible, corners[0], np.nan), np.where(possible, corners[1], np.nan)


def _hankel_factor(moments: Floats) -> Floats:
    """Return four columns of the Cholesky factor of the 5 by 5 matrix m_(i+j).

    numpy's routine would refuse the whole batch for one bad matrix, and would need m_8.
    """
    factor = np.zeros((5, 4, moments.shape[1]))
    for j in range(4):
        column = moments[2 * j : j + 5] - (factor[j:, :j] * factor[j, :j]).sum(axis=1)
        singular = column[0] <= 1e-11 * moments[2 * j]
        factor[j:, j] = column / np.sqrt(np.where(singular, np.nan, column[0]))
    return factor
