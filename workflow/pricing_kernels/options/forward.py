"""The forward price and discount factor of a chain, from put-call parity: C − P = D (F − K)."""

from typing import NamedTuple

import numpy as np

from pricing_kernels.arrays import Floats
from pricing_kernels.options.chain import Chain, UnusableChainError

_PLAUSIBLE_RATES = (-0.02, 0.20)
_SLOPE_STRIKES = 40


class Forward(NamedTuple):
    """A forward price and discount factor, and where each came from."""

    price: float
    discount: float
    price_source: str
    discount_source: str


def parity_pairs(chain: Chain) -> tuple[Floats, Floats]:
    """Return the strikes that have a call and a put, and C − P, nearest the money first."""
    calls, puts = chain.is_call, ~chain.is_call
    strike, call, put = np.intersect1d(chain.strike[calls], chain.strike[puts], return_indices=True)
    difference = chain.mid[calls][call] - chain.mid[puts][put]
    order = np.argsort(np.abs(difference), kind="stable")
    return strike[order], difference[order]


def parity_discount(strike: Floats, difference: Floats) -> float:
    """Estimate D as minus the Theil-Sen slope of C − P on K, which stale quotes barely move."""
    i, j = np.triu_indices(strike.size, 1)
    return float(-np.median((difference[i] - difference[j]) / (strike[i] - strike[j])))


def find_forward(chain: Chain, strikes: int = 5) -> Forward:
    """Take the median of K + (C − P)/D over the `strikes` pairs nearest the money.

    With `strikes=1` this is the rule of Cboe's VIX white paper. D comes from the chain's rate,
    else from parity, else it is one. A chain without any pair (an export of out-of-the-money
    quotes only) falls back on S exp((r − q) T) if all three are known.
    """
    strike, difference = parity_pairs(chain)
    discount, source = _discount(chain, strike[:_SLOPE_STRIKES], difference[:_SLOPE_STRIKES])
    if strike.size:
        price = float(np.median((strike + difference / discount)[:strikes]))
        if price <= 0:
            raise UnusableChainError("put-call parity gives a negative forward")
        return Forward(price, discount, "parity", source)
    carried = chain.spot * np.exp((chain.rate - chain.dividend_yield) * chain.maturity)
    if not carried > 0:
        raise UnusableChainError("no strike has both a call and a put, so no forward")
    return Forward(float(carried), discount, "carry", source)


def _discount(chain: Chain, strike: Floats, difference: Floats) -> tuple[float, str]:
    if np.isfinite(chain.rate):
        return float(np.exp(-chain.rate * chain.maturity)), "rate"
    if strike.size >= 3:
        discount = parity_discount(strike, difference)
        highest, lowest = np.exp(-np.array(_PLAUSIBLE_RATES) * chain.maturity)
        if lowest <= discount <= highest:
            return discount, "parity"
    return 1.0, "none"
