"""Straddles held to expiry (Sichert 2023, section II)."""

import numpy as np

from pricing_kernels.arrays import Floats
from pricing_kernels.options.chain import Chain
from pricing_kernels.options.filters import drop_invalid

MONEYNESS = np.array([0.90, 0.95, 1.00, 1.05])
_MAX_DISTANCE = 0.025


def straddles(chain: Chain, spot: float, forward: float, discount: float) -> tuple[Floats, Floats]:
    """Return the strike nearest each K/S, and the price of its call and put together.

    The price is twice the out-of-the-money midpoint plus D |F − K|. By parity that is C + P,
    without the wide and often stale quote of the in-the-money leg.
    """
    chain = drop_invalid(chain)[0]
    chain = chain.take(chain.is_call == (chain.strike >= forward))
    distance = np.abs(chain.strike[:, None] / spot - MONEYNESS)
    nearest = distance.argmin(axis=0)
    strike = np.where(distance.min(axis=0) <= _MAX_DISTANCE, chain.strike[nearest], np.nan)
    return strike, 2 * chain.mid[nearest] + discount * np.abs(forward - strike)
