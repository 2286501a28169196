"""The normalised log-spline likelihood estimator, with or without a falling kernel imposed.

With g = exp(Bθ), month t's physical density is g q_t / ∫ g q_t. The estimate maximises

    Σ_t [log g(X_t) − log ∫ g q_t] − (λ/2) s³ ∫ (log g)″² dy,

which is concave in θ. The level of g cancels, so the unknowns are the rises δ_k = θ_(k+1) − θ_k.
A B-spline with δ ≥ 0 does not decrease, and then the kernel 1/g does not increase.
"""

import numpy as np
from scipy.optimize import nnls

from pricing_kernels.arrays import Floats
from pricing_kernels.cdi.fit import Fit
from pricing_kernels.cdi.sample import Sample
from pricing_kernels.cdi.spline import Basis, roughness_root
from pricing_kernels.errors import EstimationError, InputError

_MAX_ITERATIONS = 100
_TOLERANCE = 1e-9


class Likelihood:
    """The penalised likelihood for one set of densities and knots, and any realised returns.

    A likelihood has no meaning for a negative probability, so such cells count as zero here.
    """

    def __init__(self, sample: Sample, bases: int = 9, penalty: float = 10.0) -> None:
        if not penalty > 0:
            raise InputError(f"The log-spline penalty must be positive; got {penalty}.")
        sample.require_months(bases)
        self.sample = sample
        self.probabilities = np.maximum(sample.probabilities, 0.0)
        self.basis = Basis(sample.returns.min(), sample.returns.max(), bases)
        self._accumulate = np.tri(bases, bases - 1, k=-1)
        root = roughness_root(bases) @ self._accumulate
        self._ridge = self.basis.roughness_weight(penalty, sample.volatility) * root.T @ root
        # g is constant beyond the knots, so each tail is merged into one cell.
        points, first = np.unique(
            np.clip(sample.midpoints, self.basis.low, self.basis.high), return_index=True
        )
        self._probabilities = np.add.reduceat(self.probabilities, first, axis=1)
        self._splines = self.basis(points) @ self._accumulate
        self._products = np.einsum("ki,kj->kij", self._splines, self._splines)

    def maximise(
        self, returns: Floats, *, falling: bool = False, start: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """Return δ and the maximum for each row of `returns`, by Newton's method with halving.

        If `falling`, each step solves its quadratic model under δ ≥ 0, and `start` must obey that.
        """
        totals = self.basis(returns).sum(axis=1) @ self._accumulate
        rises = np.zeros_like(totals) + (0.0 if start is None else start)
        value, rows = self._value(rises, totals), np.arange(len(totals))
        for _ in range(_MAX_ITERATIONS):
            gradient, information = self._derivatives(rises[rows], totals[rows])
            step = np.linalg.solve(information, gradient[:, :, None])[:, :, 0]
            if falling:
                step = _nearest_nonnegative(rises[rows] + step, information) - rises[rows]
            moving = np.vecdot(gradient, step) > _TOLERANCE
            rows, step = rows[moving], step[moving]
            if not rows.size:
                return rises, value
            pending = rows
            while pending.size:
                trial = self._value(rises[pending] + step, totals[pending])
                better = trial >= value[pending]
                rises[pending[better]] += step[better]
                value[pending[better]] = trial[better]
                retry = ~better & (np.abs(step).max(axis=1) > 1e-14)
                pending, step = pending[retry], step[retry] / 2
        raise EstimationError(
            f"The log-spline likelihood did not converge in {_MAX_ITERATIONS} iterations."
        )

    def fit(self, rises: Floats) -> Fit:
        """Turn δ into a kernel, scaled so that ∫ g q_t averages one."""
        theta = self._accumulate @ rises
        inverse = np.exp(self.basis(self.sample.midpoints) @ theta)
        mass = self.sample.probabilities @ inverse
        cumulants = self.sample.below @ inverse / mass
        return Fit(self.basis, theta - np.log(mass.mean()), cumulants, logarithmic=True)

    def _value(self, rises: Floats, totals: Floats) -> Floats:
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            mass = np.exp(rises @ self._splines.T) @ self._probabilities.T
            value = np.vecdot(rises, totals - rises @ self._ridge / 2) - np.log(mass).sum(axis=1)
        return np.where(np.isfinite(value), value, -np.inf)

    def _derivatives(self, rises: Floats, totals: Floats) -> tuple[Floats, Floats]:
        """Return the gradient and the negative Hessian: sums of means and covariances of B."""
        count, size = rises.shape
        inverse = np.exp(rises @ self._splines.T)
        mass = inverse @ self._probabilities.T
        weighted = (inverse[:, None, :] * self._splines.T).reshape(count * size, -1)
        means = (weighted @ self._probabilities.T).reshape(count, size, -1) / mass[:, None, :]
        expected = inverse * ((1 / mass) @ self._probabilities)
        covariance = np.tensordot(expected, self._products, 1) - means @ means.transpose(0, 2, 1)
        return totals - means.sum(axis=2) - rises @ self._ridge, covariance + self._ridge


def fit_logspline(
    sample: Sample, bases: int = 9, penalty: float = 10.0, *, falling: bool = False
) -> Fit:
    """Estimate the kernel by penalised likelihood; if `falling`, as a non-increasing function."""
    likelihood = Likelihood(sample, bases, penalty)
    rises, _ = likelihood.maximise(sample.returns[None], falling=falling)
    return likelihood.fit(rises[0])


def _nearest_nonnegative(targets: Floats, metrics: Floats) -> Floats:
    roots = np.linalg.cholesky(metrics, upper=True)
    return np.array([nnls(r, r @ target)[0] for r, target in zip(roots, targets, strict=True)])
