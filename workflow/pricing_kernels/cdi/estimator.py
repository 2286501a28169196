"""Conditional density integration (Linn, Shive and Shumway 2015, section 2.5).

With g = Σ θ_k B_k the inverse kernel, the cumulants u = Aθ are uniform under the true g, where
A_tk = ∫ B_k(y) q_t(y) dy up to the realised return X_t (equation 10). The estimate minimises

    T Σ_j (mean_t u_t^j − 1/(j+1))² + λ s³ ∫ g″(y)² dy,    j = 1, …, m.

The first term is equation 11 with its misprints corrected. The second is ours, and s is the
average risk-neutral standard deviation: with λ = 0 the problem has no stable solution.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.linalg import block_diag

from pricing_kernels.arrays import Floats, Ints
from pricing_kernels.cdi.fit import Fit
from pricing_kernels.cdi.sample import Sample
from pricing_kernels.cdi.solver import MAX_ITERATIONS, Curvature, Residuals, Solution, minimise
from pricing_kernels.cdi.spline import Basis, roughness_root
from pricing_kernels.errors import EstimationError, InputError, warn


@dataclass(frozen=True)
class Specification:
    """The number of B-splines b, the number of moments m and the roughness penalty λ.

    A penalty of zero gives the paper's estimator, with the paper's knots.
    """

    bases: int = 9
    moments: int = 9
    penalty: float = 0.01

    def __post_init__(self) -> None:
        if self.moments < self.bases:
            raise InputError(
                f"{self.bases} spline bases need at least {self.bases} moments; got {self.moments}."
            )
        if not self.penalty >= 0:
            raise InputError(f"The penalty must be zero or positive; got {self.penalty}.")

    def basis(self, sample: Sample) -> Basis:
        """Span the realised returns or, as the paper does, start where the densities do."""
        low = sample.returns.min() if self.penalty > 0 else sample.support_start
        return Basis(float(low), float(sample.returns.max()), self.bases)


DEFAULT = Specification()
# Powers of the cumulants are formed in pieces of this size, which stay in the processor's cache.
_CACHED_VALUES = 80_000


@dataclass(frozen=True)
class Problem:
    """One sample's moment conditions, ready to be solved under any weights on its months.

    `instruments` is a column of ones, and z_t beside it for a conditional kernel. Then
    g_t = B(θ₀ + z_t θ₁), `design` is [A, zA], and each moment is also multiplied by z_t.
    """

    basis: Basis
    design: Floats
    instruments: Floats
    moments: int
    roughness_weight: float

    @classmethod
    def of(
        cls, sample: Sample, specification: Specification = DEFAULT, state: Floats | None = None
    ) -> Self:
        """Integrate the basis against the densities; `state` is z_t, if the kernel has one."""
        instruments = np.column_stack([np.ones(len(sample)), *([] if state is None else [state])])
        sample.require_months(specification.bases * instruments.shape[1])
        basis = specification.basis(sample)
        design = _interact(instruments, sample.below @ basis(sample.midpoints))
        weight = basis.roughness_weight(specification.penalty, sample.volatility)
        return cls(basis, design, instruments, specification.moments, weight)

    @property
    def root(self) -> Floats:
        """R such that |Rθ|² is the roughness, summed over the blocks of θ."""
        return block_diag(*[roughness_root(self.basis.size)] * self.instruments.shape[1])

    def residuals(self, weights: Floats) -> Residuals:
        """Return √T times the moment errors, and their Jacobian, for each row of weights."""
        months, size = self.design.shape
        scaled, orders = np.sqrt(months) * weights, np.arange(1, self.moments + 1)
        crossed = _interact(self.instruments, self.design)
        targets = (scaled @ self.instruments)[:, None, :] / (orders[:, None] + 1)
        exponents = np.repeat(orders, self.instruments.shape[1])[:, None] * np.ones(size)
        transposed = np.ascontiguousarray(self.design.T)
        chunk = max(1, _CACHED_VALUES // (months * self.moments))

        def evaluate(theta: Floats, rows: Ints) -> tuple[Floats, Floats]:
            sums = np.empty((len(rows), self.moments, crossed.shape[1]))
            for first in range(0, len(rows), chunk):
                part = slice(first, first + chunk)
                powers = _weighted_powers(theta[part] @ transposed, scaled[rows[part]], len(orders))
                np.matmul(powers, crossed, out=sums[part].transpose(1, 0, 2))
            # Σ w u^(j−1) A gives the moment when multiplied by θ, and its gradient times j.
            sums = sums.reshape(len(rows), -1, size)
            errors = np.matvec(sums, theta) - targets[rows].reshape(len(rows), -1)
            sums *= exponents
            return errors, sums

        return evaluate

    def curvature(self, weights: Floats) -> Curvature:
        """Return the residuals' second derivatives, summed with the residuals as weights."""
        scaled, orders = np.sqrt(len(self.design)) * weights, np.arange(2, self.moments + 1)

        def evaluate(theta: Floats, rows: Ints, errors: Floats) -> Floats:
            factors = errors.reshape(len(rows), self.moments, -1)[:, 1:]
            factors = factors * (orders * (orders - 1))[:, None]
            powers = _weighted_powers(theta @ self.design.T, scaled[rows], len(orders))
            by_instrument = powers.transpose(1, 2, 0) @ factors
            by_month = np.einsum("ntq,tq->nt", by_instrument, self.instruments)
            return (self.design.T * by_month[:, None, :]) @ self.design

        return evaluate

    def solve(self, weights: Floats | None = None, start: Floats | None = None) -> Solution:
        """Solve once per row of `weights` (default: equal weights), from g = 1 or `start`."""
        months, size = self.design.shape
        weights = np.full((1, months), 1 / months) if weights is None else weights
        start = (np.arange(size) < self.basis.size).astype(float) if start is None else start
        starts = np.broadcast_to(start, (len(weights), size))
        return minimise(
            self.residuals(weights),
            starts,
            self.root,
            self.roughness_weight,
            self.curvature(weights) if self.roughness_weight > 0 else None,
        )

    def explore(self) -> Solution:
        """Solve from nine shapes of g: flat, rising or falling, each straight, humped or dipped.

        The objective is not convex, and a sample with a crash in it can have a second minimum.
        """
        months, size = self.design.shape
        position, signs = np.linspace(-1, 1, self.basis.size), (0, 1, -1)
        shapes = [1 + tilt * position + bend * position**2 for tilt in signs for bend in signs]
        starts = np.pad(shapes, ((0, 0), (0, size - self.basis.size)))
        return self.solve(np.full((len(starts), months), 1 / months), starts)

    def estimate(self, start: Floats | None = None) -> tuple[Floats, bool]:
        """Return θ and whether it converged, which only the unpenalised problem may fail to do.

        Without a `start` this is the lowest minimum that `explore` finds or, if there is no
        penalty, wherever the search from g = 1 ends.
        """
        explored = start is None and self.roughness_weight > 0
        solution = self.explore() if explored else self.solve(start=start)
        best = int(np.nanargmin(solution.objective))
        if not solution.converged[best]:
            message = f"The CDI estimate did not converge in {MAX_ITERATIONS} iterations"
            if self.roughness_weight > 0:
                raise EstimationError(f"{message}. Use a larger penalty or fewer bases.")
            warn(f"{message}: without a penalty it depends on where the solver starts and stops.")
        return solution.coefficients[best], bool(solution.converged[best])


def fit_cdi(
    sample: Sample, specification: Specification = DEFAULT, start: Floats | None = None
) -> Fit:
    """Estimate the time-invariant kernel."""
    problem = Problem.of(sample, specification)
    coefficients, converged = problem.estimate(start)
    return Fit(problem.basis, coefficients, problem.design @ coefficients, converged)


def solve_together(problems: list[Problem]) -> Solution:
    """Solve the unconditional problems of equally long samples in one batch, from g = 1."""
    designs = np.array([problem.design for problem in problems])
    count, months, size = designs.shape
    orders = np.arange(1, problems[0].moments + 1)

    def evaluate(theta: Floats, rows: Ints) -> tuple[Floats, Floats]:
        own = designs if len(rows) == count else designs[rows]
        powers = _weighted_powers(np.matvec(own, theta), months**-0.5, len(orders))
        sums = powers.transpose(1, 0, 2) @ own
        return np.matvec(sums, theta) - np.sqrt(months) / (orders + 1), sums * orders[:, None]

    weights = np.array([problem.roughness_weight for problem in problems])
    return minimise(evaluate, np.ones((count, size)), problems[0].root, weights)


def _weighted_powers(cumulants: Floats, weights: Floats | float, count: int) -> Floats:
    """Stack w u⁰, …, w u^(count−1) along a new first axis."""
    powers = np.empty((count, *cumulants.shape))
    powers[0] = weights
    for order in range(1, count):
        np.multiply(powers[order - 1], cumulants, out=powers[order])
    return powers


def _interact(instruments: Floats, columns: Floats) -> Floats:
    return (instruments[:, :, None] * columns[:, None, :]).reshape(len(columns), -1)
