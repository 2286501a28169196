"""Tail probabilities of a weighted sum of independent χ²(1) variables."""

import numpy as np
from scipy import integrate, optimize

from pricing_kernels.arrays import Floats
from pricing_kernels.errors import EstimationError, InputError

_BLOCK = 2_000_000
_LOG_UNDERFLOW = -740.0


def simulated_tail(
    statistic: float, weights: Floats, draws: int, generator: np.random.Generator
) -> float:
    """Return the share of `draws` values of Σ λ_j v_j that reach the statistic (section 3.1)."""
    rows = max(_BLOCK // len(weights), 1)
    reached = 0
    for done in range(0, draws, rows):
        squares = generator.standard_normal((min(rows, draws - done), len(weights))) ** 2
        reached += int(np.count_nonzero(squares @ weights >= statistic))
    return reached / draws


def exact_tail(statistic: float, weights: Floats) -> float:
    """Return P(Σ λ_j v_j ≥ statistic) by inverting the characteristic function.

    This is the integral of Imhof (1961), moved in the complex plane to a ray from its saddle
    point. There it decays exponentially, and small p-values keep their relative accuracy.
    """
    positive = _positive(weights)
    if statistic <= 0 or not len(positive):
        return float(statistic <= 0)
    top = positive.max()
    return _invert(statistic / top, positive / top, np.ones(len(positive)), np.pi / 3)


def ratio_tail(statistic: float, weights: Floats, periods: int) -> float:
    """Return P(Σ λ_j v_j / (u/T) ≥ statistic), where u is χ²(T − n) and there are n weights.

    Inverting a sample covariance matrix in n directions inflates a quadratic form by T/u, as in
    Hotelling's T². With equal weights this is the tail of an F(n, T − n) distribution.
    """
    positive = _positive(weights)
    if statistic <= 0 or not len(positive):
        return float(statistic <= 0)
    signed = np.append(positive, -statistic / periods) / positive.max()
    degrees = np.append(np.ones(len(positive)), periods - len(weights))
    return _invert(0.0, signed, degrees, np.pi / 2)


def _positive(weights: Floats) -> Floats:
    values = np.asarray(weights, dtype=float)
    if not np.isfinite(values).all() or (values < 0).any():
        raise InputError("The weights of a χ² mixture must be finite and not negative.")
    return values[values > 0]


def _invert(level: float, weights: Floats, degrees: Floats, angle: float) -> float:
    """Integrate E[exp(sQ)] exp(−s level) / (2πi s) over s. The largest weight is one.

    Right of the pole at zero this gives P(Q ≥ level), and left of it P(Q ≥ level) − 1. The side
    with the smaller absolute value is the accurate one.
    """

    def exponent(s: complex) -> complex:
        return -0.5 * degrees @ np.log(1 - 2 * s * weights) - s * level - np.log(s)

    def slope(s: float) -> float:
        return float(degrees @ (weights / (1 - 2 * s * weights))) - level - 1 / s

    lower = float(level < degrees @ weights)
    edge = 0.5 * (1 - 1e-15) / (min(weights.min(), -1e-40) if lower else 1.0)
    if slope(edge) * edge <= 0:  # so far out that the smaller tail underflows
        return lower
    saddle = optimize.brentq(slope, np.copysign(1e-12, edge), edge, xtol=1e-15, maxiter=500)
    curvature = 2 * degrees @ (weights / (1 - 2 * saddle * weights)) ** 2 + saddle**-2
    step = np.exp(1j * angle) / np.sqrt(curvature)
    peak = exponent(complex(saddle)).real
    if peak < _LOG_UNDERFLOW:
        return lower
    area, error, *_ = integrate.quad(
        lambda t: (np.exp(exponent(saddle + t * step) - peak) * step).imag / abs(step),
        0,
        np.inf,
        epsabs=1e-11,
        epsrel=1e-10,
        limit=200,
        full_output=True,
    )
    if not error <= 1e-6 * abs(area):
        raise EstimationError(f"The p-value's integral did not converge (error {error:.1e}).")
    return lower + float(np.exp(peak) * abs(step) * area / np.pi)
