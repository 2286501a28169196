"""Each paper's rules for which quotes to keep, with a count of what every rule drops."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from pricing_kernels.arrays import Bools, Floats
from pricing_kernels.options.black import implied_total_volatility
from pricing_kernels.options.chain import Chain, UnusableChainError
from pricing_kernels.options.forward import Forward, find_forward

DROP_REASONS = (
    "missing", "crossed", "zero_bid", "duplicate", "in_the_money", "low_bid", "no_volume",
    "arbitrage",
)  # fmt: skip
_MIN_STRIKES_PER_SIDE = 2
_MAX_CARRY = 1.5


@dataclass(frozen=True)
class Filters:
    """Which quotes to keep, and how to combine a call and a put that share a strike.

    `min_bid` and `max_in_the_money` are in index points. The latter is measured from the spot;
    zero keeps exactly the quotes that are out of the money against the forward.
    """

    min_bid: float = 0.0
    max_in_the_money: float = 0.0
    needs_volume: bool = False
    blend: Literal["equal", "volume", "logistic"] = "equal"


def recovery_filters(min_bid: float = 0.0) -> Filters:
    """Schneider and Trojani (2019), section IV: out-of-the-money quotes free of arbitrage."""
    return Filters(min_bid)


def cdi_filters(min_bid: float = 0.375) -> Filters:
    """Linn, Shive and Shumway (2015), sections 2.2 and 4: bids strictly above 3/8."""
    return Filters(float(np.nextafter(min_bid, np.inf)), np.inf, blend="logistic")


def nonlinear_filters(min_bid: float = 0.5, needs_volume: bool = True) -> Filters:
    """Sichert (2023), Appendix A.1: traded that day, and at most 20 points in the money."""
    return Filters(min_bid, 20.0, needs_volume, blend="volume")


@dataclass(frozen=True)
class CleanChain:
    """The quotes that passed, the implied σ√T of each, and the number dropped by each rule.

    `spot` is the chain's, or the discounted forward if the chain has none near its forward.
    """

    quotes: Chain
    total_volatility: Floats
    forward: Forward
    spot: float
    filters: Filters
    dropped: dict[str, int]


def drop_invalid(chain: Chain) -> tuple[Chain, dict[str, int]]:
    """Drop missing, crossed and zero-bid quotes, and all but the first quote of a contract."""
    dropped: dict[str, int] = {}
    missing = ~(np.isfinite(chain.mid) & (chain.strike > 0))
    chain = _drop(chain, missing, "missing", dropped)
    chain = _drop(chain, chain.bid > chain.ask, "crossed", dropped)
    chain = _drop(chain, chain.bid <= 0, "zero_bid", dropped)
    repeated = np.ones(chain.strike.size, dtype=bool)
    contract = np.where(chain.is_call, chain.strike, -chain.strike)
    repeated[np.unique(contract, return_index=True)[1]] = False
    return _drop(chain, repeated, "duplicate", dropped), dropped


def clean(chain: Chain, filters: Filters) -> CleanChain:
    """Find the forward from all valid quotes, then apply a paper's filters."""
    if chain.maturity <= 0:
        raise UnusableChainError("expires on or before the quote date")
    chain, dropped = drop_invalid(chain)
    if not chain.strike.size:
        raise UnusableChainError("no quote has a positive bid at or below its ask")
    forward = find_forward(chain)
    believable = 1 / _MAX_CARRY < chain.spot / forward.price < _MAX_CARRY
    spot = chain.spot if believable else forward.price * forward.discount
    chain = _drop(chain, _too_deep(chain, forward.price, spot, filters), "in_the_money", dropped)
    chain = _drop(chain, chain.bid < filters.min_bid, "low_bid", dropped)
    chain = _drop(chain, (chain.volume == 0) & filters.needs_volume, "no_volume", dropped)
    volatility = implied_total_volatility(
        chain.mid / forward.discount, forward.price, chain.strike, chain.is_call
    )
    arbitrage = np.isnan(volatility)
    for side in (chain.is_call & ~arbitrage, ~chain.is_call & ~arbitrage):
        arbitrage[side] = _spread_arbitrage(chain.take(side), forward.discount)
    chain = _drop(chain, arbitrage, "arbitrage", dropped)
    for name, lies in (("below", np.less), ("above", np.greater)):
        if np.unique(chain.strike[lies(chain.strike, forward.price)]).size < _MIN_STRIKES_PER_SIDE:
            raise UnusableChainError(
                f"fewer than two strikes {name} the forward pass the filters"
                + (" (most were not traded)" if dropped["no_volume"] > chain.strike.size else "")
            )
    return CleanChain(chain, volatility[~arbitrage], forward, spot, filters, dropped)


def _drop(chain: Chain, unwanted: Bools, reason: str, dropped: dict[str, int]) -> Chain:
    dropped[reason] = int(np.count_nonzero(unwanted))
    return chain.take(~unwanted) if dropped[reason] else chain


def _too_deep(chain: Chain, forward: float, spot: float, filters: Filters) -> Bools:
    """Mark in-the-money quotes beyond the paper's band, or beyond the last usable other side.

    Past the last out-of-the-money quote that meets the minimum bid, the time value of the
    in-the-money option is smaller than its spread, and its implied volatility is noise.
    """
    inside = chain.is_call == (chain.strike < forward)
    if filters.max_in_the_money == 0:
        return inside
    usable = chain.strike[~inside & (chain.bid >= filters.min_bid)]
    beyond = (chain.strike < usable.min(initial=forward)) | (
        chain.strike > usable.max(initial=forward)
    )
    return inside & (beyond | (np.abs(chain.strike - spot) > filters.max_in_the_money))


def _spread_arbitrage(side: Chain, discount: float) -> Bools:
    """Mark quotes of one type that let a vertical spread be traded for a sure profit.

    A spread is worth between nothing and the discounted gap between its strikes. The quotes in
    most violations go first, so one stale price does not take its neighbours with it.
    """
    gap = side.strike[None, :] - side.strike[:, None]
    most = discount * np.maximum(np.where(side.is_call[:, None], gap, -gap), 0.0)
    violation = side.bid[:, None] - side.ask[None, :] > most + 1e-9
    violation |= violation.T
    marked = np.zeros(side.strike.size, dtype=bool)
    while violation.any():
        count = violation.sum(axis=0)
        worst = count == count.max()
        marked |= worst
        violation[worst, :] = violation[:, worst] = False
    return marked
