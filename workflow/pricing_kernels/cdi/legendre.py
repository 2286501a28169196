"""A cross-check on CDI: the same idea, with proper distributions and orthogonal moments.

CDI lets ∫ g q_t differ from one, which misspecifies it when that integral varies over time. Here
u_t = A_t θ / Z_t θ, with Z_tk the full integral of B_k q_t. The moments are the means of
√(2j+1) P_j(2u_t − 1), with P_j the Legendre polynomials, and mean_t Z_t θ − 1 fixes the level.
"""

import numpy as np
from numpy.polynomial import legendre

from pricing_kernels.arrays import Floats, Ints
from pricing_kernels.cdi.fit import Fit
from pricing_kernels.cdi.sample import Sample
from pricing_kernels.cdi.solver import minimise
from pricing_kernels.cdi.spline import Basis, roughness_root


def fit_legendre(sample: Sample, bases: int = 9, moments: int = 9, penalty: float = 10.0) -> Fit:
    """Minimise T times the sum of squared moments plus λ s³ ∫ g″², from g = 1.

    The objective is not convex, so check `converged` on the result.
    """
    sample.require_months(bases)
    basis = Basis(sample.returns.min(), sample.returns.max(), bases)
    splines = basis(sample.midpoints)
    partial, full = sample.below @ splines, sample.probabilities @ splines
    polynomials = np.diag(np.sqrt(2 * np.arange(moments + 1) + 1))[:, 1:]
    derivatives = legendre.legder(polynomials, scl=2)
    level, scale = full.mean(axis=0), np.sqrt(len(sample))

    def evaluate(theta: Floats, _: Ints) -> tuple[Floats, Floats]:
        mass = full @ theta[0]
        cumulants = partial @ theta[0] / mass
        slopes = (partial - cumulants[:, None] * full) / mass[:, None]
        values = legendre.legvander(2 * cumulants - 1, moments).T / len(sample)
        errors = np.append(values.sum(axis=1) @ polynomials, level @ theta[0] - 1)
        jacobian = np.vstack([derivatives.T @ (values[:-1] @ slopes), level])
        return scale * errors[None], scale * jacobian[None]

    weight = basis.roughness_weight(penalty, sample.volatility)
    solution = minimise(evaluate, np.ones((1, bases)), roughness_root(bases), weight)
    theta = solution.coefficients[0]
    return Fit(basis, theta, partial @ theta / (full @ theta), bool(solution.converged[0]))
