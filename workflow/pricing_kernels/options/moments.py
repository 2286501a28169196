"""Corridor moments of the forward return R = S_T/F (Schneider and Trojani 2019, Appendix B).

For a payoff f that is linear outside the quoted strikes,

    E_Q[f(R)] = f(1) + Σ f″(K) O(K) ΔK,

where K is strike over forward and O the undiscounted out-of-the-money price over forward.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from pricing_kernels.arrays import Floats
from pricing_kernels.options.curve import Curve


def with_forward_node(curve: Curve) -> Curve:
    """Add a strike at the forward, where O has its kink, by interpolating implied volatility."""
    moneyness = np.union1d(curve.moneyness, [1.0])
    return replace(
        curve,
        moneyness=moneyness,
        total_volatility=np.interp(moneyness, curve.moneyness, curve.total_volatility),
        half_spread=np.interp(moneyness, curve.moneyness, curve.half_spread),
    )


def strike_weights(moneyness: Floats) -> Floats:
    """Return ΔK: half the gap between a strike's neighbours, and the whole gap at each end."""
    return np.asarray(np.gradient(moneyness))


def central_moments(moneyness: Floats, price: Floats, max_order: int = 7) -> Floats:
    """Return E_Q[(R − 1)^k] = k (k − 1) Σ (K − 1)^(k−2) O ΔK for k = 0 to `max_order`."""
    k = np.arange(2, max_order + 1)
    sums = (moneyness - 1) ** (k[:, None] - 2) @ (price * strike_weights(moneyness))
    return np.concatenate([[1.0, 0.0], k * (k - 1) * sums])[: max_order + 1]


def power_moments(moneyness: Floats, price: Floats, powers: ArrayLike) -> Floats:
    """Return E_Q[R^p] = 1 + p (p − 1) Σ K^(p−2) O ΔK for each power p."""
    p = np.atleast_1d(np.asarray(powers, dtype=float))
    return 1 + p * (p - 1) * (moneyness ** (p[:, None] - 2) @ (price * strike_weights(moneyness)))


def second_moment(curve: Curve) -> float:
    """Return E_Q[(R − 1)²], not annualised. Divided by the maturity it is Martin's SVIX²."""
    nodes = with_forward_node(curve)
    return float(central_moments(nodes.moneyness, nodes.price, 2)[2])
