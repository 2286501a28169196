"""The HJ distance, the weights of its null distribution, and Hansen's J (section 2).

Gross returns make the second-moment matrix G ill conditioned, so nothing here inverts it: the
problem is whitened by G's Cholesky factor and solved by QR. LAPACK is called directly because a
Monte Carlo study makes some 300,000 of these small fits. The functions trust their inputs.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack

from pricing_kernels.arrays import Floats
from pricing_kernels.errors import EstimationError


@dataclass(frozen=True)
class Fit:
    """A kernel's distance. If the kernel is right, T × distance² tends to Σ weights_j χ²_j(1)."""

    distance: float
    weights: Floats
    kernel: Floats
    coefficients: Floats

    @property
    def statistic(self) -> float:
        """Return T × distance²."""
        return len(self.kernel) * self.distance**2


def cholesky(matrix: Floats, what: str = "The weighting matrix") -> Floats:
    """Return the lower Cholesky factor of a symmetric matrix."""
    root, failed_at = lapack.dpotrf(matrix.T, lower=True)
    if failed_at:
        raise EstimationError(
            f"{what} is not positive definite: asset {failed_at} adds nothing to those before it."
        )
    return root


def whiten(root: Floats, columns: Floats) -> Floats:
    """Return L⁻¹x for the Cholesky factor L, so that x'G⁻¹x is a sum of squares."""
    return lapack.dtrtrs(root, columns, lower=True)[0]


def fit_linear(gross_returns: Floats, regressors: Floats, second_moment: Floats) -> Fit:
    """Minimise the distance over linear kernels m = Xδ; `regressors` includes the constant.

    δ = (D'G⁻¹D)⁻¹D'G⁻¹1 with D = R'X/T. The N − K weights are the eigenvalues of Λ
    (Jagannathan and Wang 1996): the pricing errors' second moment Ω, whitened by G, on the
    space orthogonal to the whitened D.
    """
    parameters = regressors.shape[1]
    root = cholesky(second_moment)
    coefficients, distance, reflectors, scales = _least_squares(gross_returns, regressors, root)
    kernel = regressors @ coefficients
    omega = _whitened_omega(gross_returns, kernel, 1.0, root)
    for side, transpose in (("L", "T"), ("R", "N")):
        omega = lapack.dormqr(side, transpose, reflectors, scales, omega, len(omega))[0]
    return Fit(distance, _eigenvalues(omega[parameters:, parameters:]), kernel, coefficients)


def fit_given(
    payoffs: Floats, kernel: Floats, second_moment: Floats, prices: Floats | float = 1.0
) -> Fit:
    """Price a kernel with no free parameter: √(w'G⁻¹w), with the N eigenvalues of G⁻¹Ω."""
    root = cholesky(second_moment)
    errors = kernel @ payoffs / len(kernel) - prices
    distance = float(np.linalg.norm(whiten(root, errors)))
    weights = _eigenvalues(_whitened_omega(payoffs, kernel, prices, root))
    return Fit(distance, weights, kernel, np.empty(0))


def hansen_j(gross_returns: Floats, regressors: Floats, first_stage_kernel: Floats) -> float:
    """Return J = T min_δ w'Ω⁻¹w, with Ω from the first stage. It tends to χ²(N − K)."""
    omega = _omega(gross_returns, first_stage_kernel, 1.0)
    root = cholesky(omega, "The second-moment matrix of pricing errors")
    return len(regressors) * _least_squares(gross_returns, regressors, root)[1] ** 2


def _least_squares(
    gross_returns: Floats, regressors: Floats, root: Floats
) -> tuple[Floats, float, Floats, Floats]:
    """Return δ, the length of L⁻¹(Dδ − 1), and the Householder form of the QR of L⁻¹D."""
    periods, k = regressors.shape
    system = np.ones((len(root), k + 1), order="F")
    system[:, :k] = gross_returns.T @ regressors / periods
    packed, scales = lapack.dgeqrf(whiten(root, system))[:2]
    coefficients, singular = lapack.dtrtrs(packed[:k, :k], packed[:k, k])
    if singular:
        raise EstimationError("The test assets do not identify the kernel's coefficients.")
    return coefficients, abs(float(packed[k, k])), packed[:, :k], scales[:k]


def _omega(payoffs: Floats, kernel: Floats, prices: Floats | float) -> Floats:
    errors = payoffs * kernel[:, None]
    errors -= prices
    return errors.T @ errors / len(errors)


def _whitened_omega(
    payoffs: Floats, kernel: Floats, prices: Floats | float, root: Floats
) -> Floats:
    """Return L⁻¹ΩL⁻ᵀ. Solving from the right, twice, is the faster BLAS call."""
    matrix = _omega(payoffs, kernel, prices)
    for _ in range(2):
        matrix = blas.dtrsm(1.0, root, matrix.T, side=1, lower=True, trans_a=True)
    return matrix


def _eigenvalues(matrix: Floats) -> Floats:
    values, _, failed = lapack.dsyev(matrix, compute_v=False, lower=True)
    if failed:
        raise EstimationError("The eigenvalues of the test's null distribution did not converge.")
    return np.maximum(values, 0.0)
