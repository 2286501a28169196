"""A fitted kernel, whichever estimator produced it."""

from dataclasses import dataclass

import numpy as np

from pricing_kernels.arrays import Floats
from pricing_kernels.cdi.spline import Basis
from pricing_kernels.errors import warn


@dataclass(frozen=True)
class Fit:
    """The inverse kernel g as a spline, or as the exponential of one if `logarithmic`.

    `cumulants` are the fitted physical probabilities of a return below the realised one, u_t.
    They are uniform if the kernel is right.
    """

    basis: Basis
    coefficients: Floats
    cumulants: Floats
    converged: bool = True
    logarithmic: bool = False

    def inverse_kernel(self, returns: Floats) -> Floats:
        """Evaluate g, the ratio of the physical to the risk-neutral density. It may be negative."""
        spline = self.basis(returns) @ self.coefficients
        return np.exp(spline) if self.logarithmic else spline

    def kernel(self, returns: Floats) -> Floats:
        """Evaluate M = 1/g, before discounting. Where g ≤ 0 it is NaN, with a warning."""
        inverse = self.inverse_kernel(returns)
        flag_nonpositive(np.asarray(returns), inverse)
        return invert(inverse)


def invert(inverse_kernel: Floats, otherwise: float = np.nan) -> Floats:
    """Return 1/g where g is positive, `otherwise` where it is not, and NaN where it is NaN."""
    with np.errstate(divide="ignore"):
        return np.where(inverse_kernel <= 0, otherwise, 1 / inverse_kernel)


def flag_nonpositive(returns: Floats, inverse_kernel: Floats, name: str = "the fit") -> None:
    """Warn, naming the returns, if the inverse kernel is zero or negative at any of them."""
    if (affected := returns[inverse_kernel <= 0]).size:
        warn(
            f"The inverse kernel g of {name} is not positive at some gross returns from "
            f"{affected.min():.3f} to {affected.max():.3f}; the kernel is undefined there."
        )
