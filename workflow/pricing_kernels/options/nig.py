"""A normal inverse Gaussian law for the log forward return, set by two of Cboe's indices."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from pricing_kernels.arrays import Floats
from pricing_kernels.errors import InputError
from pricing_kernels.options.black import black_price

_MIXTURE_NODES = 64


@dataclass(frozen=True)
class NormalInverseGaussian:
    """log R = μ + β V + √V Z, with Z standard normal and V inverse Gaussian.

    V has mean δ/γ and shape δ², where γ = √(α² − β²) (Barndorff-Nielsen 1997).
    """

    alpha: float
    beta: float
    delta: float
    mu: float

    def prices(self, moneyness: Floats, is_call: np.ndarray | bool) -> Floats:
        """Return undiscounted prices over the forward: Black's formula averaged over V."""
        gamma = np.sqrt(self.alpha**2 - self.beta**2)
        shape = self.delta * gamma
        # t = log(V / E[V]) has a density proportional to exp(−t/2 − δγ cosh t).
        t = np.linspace(-1, 1, _MIXTURE_NODES) * np.arccosh(1 + 30 / shape)
        weight = np.exp(-t / 2 - shape * (np.cosh(t) - 1))
        variance = self.delta / gamma * np.exp(t)
        forward = np.exp(np.maximum(self.mu + (self.beta + 0.5) * variance, -300.0))
        calls = np.asarray(is_call)[..., None]
        given = black_price(forward, moneyness[:, None], np.sqrt(variance), calls)
        return given @ weight / weight.sum()


def match_indices(
    total_variance: float, skewness: float, kurtosis_ratio: float = 2.1
) -> NormalInverseGaussian:
    """Solve E[R] = 1, −2 E[log R] = `total_variance`, and excess kurtosis = ratio × skewness².

    With ρ = β/α and ζ = δγ, the skewness is 3ρ/√ζ and the excess kurtosis 3 (1 + 4ρ²)/ζ. Those
    two fix ρ and ζ; the log contract then fixes the scale α.
    """
    if not (total_variance > 0 and skewness < 0 and kurtosis_ratio > 5 / 3):
        raise InputError(
            "the index-implied law needs a positive variance, a negative skewness and a kurtosis "
            f"ratio above 5/3; got {total_variance:g}, {skewness:g} and {kurtosis_ratio:g}"
        )
    rho = -1 / np.sqrt(3 * kurtosis_ratio - 4)
    zeta, root = (3 * rho / skewness) ** 2, np.sqrt(1 - rho**2)

    def drift(inverse_alpha: float) -> float:
        """Return the μ that makes E[R] = 1."""
        return zeta * (np.sqrt(max(1 - (rho + inverse_alpha) ** 2, 0.0)) / root - 1)

    def excess(inverse_alpha: float) -> float:
        return -2 * (drift(inverse_alpha) + zeta * rho * inverse_alpha / root**2) - total_variance

    if excess(1 - rho) <= 0:
        raise InputError(f"no such law has variance {total_variance:g} and skewness {skewness:g}")
    alpha = 1 / brentq(excess, 0.0, 1 - rho, xtol=1e-15)
    return NormalInverseGaussian(alpha, rho * alpha, zeta / (alpha * root), drift(1 / alpha))
