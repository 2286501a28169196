"""Tests of whether cumulants are independent draws from the uniform distribution."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import chdtrc, ndtri

from pricing_kernels.arrays import Floats


def cramer_von_mises(cumulants: Floats) -> Floats:
    """Return the paper's statistic (section 2.6) along the last axis.

    CvM = [1/(12T) + Σ (u_(i) − (i − ½)/T)²] / T, which is the textbook statistic divided by T.
    """
    months = cumulants.shape[-1]
    gaps = np.sort(cumulants, axis=-1) - (np.arange(months) + 0.5) / months
    return (1 / (12 * months) + (gaps**2).sum(axis=-1)) / months


def cramer_von_mises_null(rng: np.random.Generator, months: int, draws: int) -> Floats:
    """Simulate the statistic for uniform samples. Like the paper, this ignores any fitting."""
    sizes = (min(1000, draws - done) for done in range(0, draws, 1000))
    return np.concatenate([cramer_von_mises(rng.random((size, months))) for size in sizes])


class Berkowitz(NamedTuple):
    """Likelihood ratios against iid uniform (3 restrictions) and against independence (1)."""

    lr3: float
    p_lr3: float
    lr1: float
    p_lr1: float
    outside: int


def berkowitz(cumulants: Floats) -> Berkowitz:
    """Fit a Gaussian AR(1) to Φ⁻¹(u_t) by exact maximum likelihood and test it (Berkowitz 2001).

    CDI's cumulants need not lie inside (0, 1), where Φ⁻¹ is finite. Those outside are counted,
    and set to 1/(2T) or 1 − 1/(2T): where the extremes of T uniform draws typically fall.
    """
    months, edge = len(cumulants), 0.5 / len(cumulants)
    outside = (cumulants <= 0) | (cumulants >= 1)
    scores = ndtri(np.where(outside, np.clip(cumulants, edge, 1 - edge), cumulants))

    def deviance(rho: float) -> float:
        """−2 log L − T log 2π, with the mean and the variance concentrated out."""
        first = np.sqrt(1 - rho**2)
        whitened = np.append(first * scores[0], scores[1:] - rho * scores[:-1])
        constant = np.append(first, np.full(months - 1, 1 - rho))
        errors = whitened - constant * (constant @ whitened) / (constant @ constant)
        return months * (np.log(errors @ errors / months) + 1) - 2 * np.log(first)

    search = minimize_scalar(deviance, bounds=(-0.9999, 0.9999), options={"xatol": 1e-9})
    best = min(search.fun, deviance(0.0))
    lr3, lr1 = float(scores @ scores - best), float(deviance(0.0) - best)
    return Berkowitz(lr3, float(chdtrc(3, lr3)), lr1, float(chdtrc(1, lr1)), int(outside.sum()))
