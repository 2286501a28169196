"""Shrinkage of the covariance matrix towards a factor model (Ren and Shimotsu 2007, section 4).

These functions trust their inputs. `specification` and `kernels` check them first.
"""

from dataclasses import dataclass

import numpy as np

from pricing_kernels.arrays import Floats
from pricing_kernels.errors import InputError

RULES = ("sample", "eq8", "eq9")
EXPONENT = 0.5


@dataclass(frozen=True)
class Moments:
    """Sample moments of returns, with divisor T."""

    mean: Floats
    demeaned: Floats
    covariance: Floats

    def second_moment(self, covariance: Floats | None = None) -> Floats:
        """Return G = Σ + m'm (section 5), where Σ defaults to the sample covariance."""
        chosen = self.covariance if covariance is None else covariance
        return chosen + np.outer(self.mean, self.mean)


@dataclass(frozen=True)
class Target:
    """A factor model's covariance matrix F, held as S − F, and the sums behind its weight."""

    moments: Moments
    residual_covariance: Floats  # S − F: residual covariances, with a zero diagonal
    gain: float  # Σ p_ij − Σ r_ij
    noise: float  # Σ h_ij
    bias: float  # Σ c_ij

    def intensity(self, rule: str, exponent: float = EXPONENT) -> float:
        """Return the weight on the target, (p − r) / (h + Tᵃ c), clipped to [0, 1].

        Equation 8 has a = 1 and equation 9 has a = `exponent`. Rule "sample" does not shrink.
        """
        if rule not in RULES:
            raise InputError(f"The shrinkage rule must be one of {', '.join(RULES)}; got {rule!r}.")
        if not 0 < exponent < 1:
            raise InputError(f"The exponent of equation 9 must lie in (0, 1); got {exponent}.")
        if rule == "sample" or not self.residual_covariance.any():
            return 0.0
        scale = len(self.moments.demeaned) ** (1.0 if rule == "eq8" else exponent)
        return min(max(self.gain / (self.noise + scale * self.bias), 0.0), 1.0)

    def second_moment(self, intensity: float) -> Floats:
        """Return G = αF + (1 − α)S + m'm (Theorem 1 and section 5)."""
        shrunk = self.moments.covariance - intensity * self.residual_covariance
        return self.moments.second_moment(shrunk)


def sample_moments(returns: Floats) -> Moments:
    """Compute the moments of returns (periods × assets) once, for any number of targets."""
    mean = returns.mean(axis=0)
    demeaned = returns - mean
    return Moments(mean, demeaned, demeaned.T @ demeaned / len(returns))


def factor_target(moments: Moments, factors: Floats) -> Target:
    """Fit the target of equation 3 and sum Lemmas 1 and 2 over all pairs of assets.

    Let y be demeaned returns, e the residuals of their regression on the factors, and E = S − F.
    Off the diagonal, s_ij − f_ij is the mean of e_ti e_tj, which is also its influence function.
    So the sums over i ≠ j need no loop over pairs, and memory of order TN + N²:

        c     = Σ E_ij²
        h     = mean_t[(Σ_i e_ti²)² − Σ_i e_ti⁴] − c
        p − r = mean_t[(Σ_i y_ti e_ti)² − Σ_i (y_ti e_ti)²] − Σ s_ij E_ij
    """
    periods = len(factors)
    basis = np.linalg.qr(factors - factors.mean(axis=0)).Q
    loadings = basis.T @ moments.demeaned
    residuals = moments.demeaned - basis @ loadings
    gap = moments.covariance - loadings.T @ loadings / periods
    np.fill_diagonal(gap, 0.0)
    bias = float(np.vdot(gap, gap))
    noise = _mean_cross_products(residuals * residuals) - bias
    gain = _mean_cross_products(moments.demeaned * residuals) - np.vdot(moments.covariance, gap)
    return Target(moments, gap, float(gain), noise, bias)


def _mean_cross_products(terms: Floats) -> float:
    """Return the mean over t of Σ_{i≠j} z_ti z_tj."""
    totals = terms @ np.ones(terms.shape[1])
    flat = terms.ravel(order="K")
    return float(totals @ totals - flat @ flat) / len(terms)
