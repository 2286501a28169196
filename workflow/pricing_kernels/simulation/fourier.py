"""Densities, option prices and moments of a gross return R from its moment generating function.

Nothing here depends on a model. `log_mgf(u)` returns log E[R^u] for complex `u`, with one row per
case (a date, a horizon or a state) and one column per value of `u`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pricing_kernels.arrays import Floats

Complexes: TypeAlias = NDArray[np.complex128]
LogMgf: TypeAlias = Callable[[Complexes], Complexes]


@dataclass(frozen=True)
class Expansion:
    """Cosine series of the density of x = log R on [low, high] (Fang and Oosterlee, 2008).

    f(x) = Σ_k c_k cos(w_k (x - low)), with w_k = k π / (high - low). Arrays have a row per case.
    """

    low: Floats
    high: Floats
    coefficients: Floats

    def density(self, gross_returns: ArrayLike) -> Floats:
        """Return the density of R; `gross_returns` is one grid, or one row per case."""
        returns = np.atleast_2d(np.asarray(gross_returns, dtype=float))
        log_returns = np.log(returns)
        inside = (log_returns > self.low) & (log_returns < self.high)
        return np.where(inside, self._series(self.coefficients, log_returns).real / returns, 0.0)

    def put_prices(self, strikes: ArrayLike) -> Floats:
        """Return E[(K - R)⁺], the undiscounted put price, for strikes K in units of R.

        With d = log K - low, term k integrates to
        K sin(w d) / (w (1 + w²)) + (e^low - K cos(w d)) / (1 + w²), and term 0 to
        K (d - 1) + e^low.
        """
        strikes = np.atleast_2d(np.asarray(strikes, dtype=float))
        ends = np.clip(np.log(strikes), self.low, self.high)
        frequencies = _frequencies(self.low, self.high, self.coefficients.shape[1])
        damped = self.coefficients / (1 + frequencies**2)
        weights = damped.astype(complex)
        weights[:, 1:] *= 1 + 1j / frequencies[:, 1:]
        slope = self.coefficients[:, :1] * (ends - self.low) - self._series(weights, ends).real
        prices = np.exp(ends) * slope + np.exp(self.low) * damped.sum(axis=1, keepdims=True)
        return np.maximum(prices, 0.0) + np.maximum(strikes - np.exp(self.high), 0.0)

    def _series(self, weights: Floats | Complexes, log_returns: Floats) -> Complexes:
        """Sum weight_k exp(i w_k (x - low)) by Horner's rule."""
        rotation = np.exp(1j * np.pi * (log_returns - self.low) / (self.high - self.low))
        total = np.zeros_like(rotation)
        for weight in weights.T[::-1]:
            total *= rotation
            total += weight[:, None]
        return total


def expand(log_mgf: LogMgf, low: ArrayLike, high: ArrayLike, terms: int = 512) -> Expansion:
    """Expand the density of log R, which must be negligible outside [low, high] in each case."""
    lows, highs = (np.asarray(end, dtype=float).reshape(-1, 1) for end in (low, high))
    u = np.asarray(1j * _frequencies(lows, highs, terms), dtype=np.complex128)
    shifted = np.exp(log_mgf(u) - u * lows)
    coefficients = 2 * shifted.real / (highs - lows)
    coefficients[:, 0] /= 2
    cases = (len(coefficients), 1)
    return Expansion(np.broadcast_to(lows, cases), np.broadcast_to(highs, cases), coefficients)


def central_moments(log_mgf: LogMgf, max_order: int) -> Floats:
    """Return E[(R - 1)^k] for k = 1..max_order, with one row per case.

    The binomial sum of E[R^j] - 1 loses digits as k grows: expect an absolute error near
    2^k E[R^k - 1] times the machine precision.
    """
    powers = np.arange(max_order + 1, dtype=complex)[None, :]
    differences = np.expm1(log_mgf(powers).real)
    moments = []
    for _ in range(max_order):
        differences = np.diff(differences, axis=1)
        moments.append(differences[:, 0])
    return np.stack(moments, axis=1)


def _frequencies(low: Floats, high: Floats, terms: int) -> Floats:
    return np.pi * np.arange(terms) / (high - low)
