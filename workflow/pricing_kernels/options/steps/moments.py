"""Corridor moments on third Fridays, at horizons of 1, 3, 6 and 12 months."""

import numpy as np
import xarray as xr

from pricing_kernels.options import calendar, moments, schedule
from pricing_kernels.options.chain import Chain, UnusableChainError
from pricing_kernels.options.curve import Curve, volatility_curve
from pricing_kernels.options.filters import clean, recovery_filters
from pricing_kernels.options.history import IndexHistory
from pricing_kernels.options.maturity import curve_at
from pricing_kernels.options.steps import records
from pricing_kernels.options.steps.records import Record

_HORIZONS = (1, 3, 6, 12)
_MAX_ORDER = 7
_POWERS = (0.4, 1.0, 1.4, 2.0)
_DIMS = {"central_moment": "order", "power_moment": "power"} | dict.fromkeys(
    ("moneyness", "weight", "price", "bid", "ask"), "node"
)


def corridor_moments(
    quotes: xr.Dataset, index: xr.Dataset | None = None, recovery_min_bid: float = 0.0
) -> xr.Dataset:
    """Price powers of the forward return up to the monthly expiry 1, 3, 6 and 12 months on."""
    chains, history = records.load(quotes, index)
    days = schedule.by_date(chain for chain in chains if chain.standard)
    fridays = {date: listed for date, listed in days.items() if calendar.is_monthly_expiry(date)}

    def build(chain: Chain) -> Curve:
        return volatility_curve(clean(chain, recovery_filters(recovery_min_bid)))

    found: dict[int, list[Record]] = {horizon: [] for horizon in _HORIZONS}
    skipped = {}
    for date, listed in fridays.items():
        for horizon in _HORIZONS:
            try:
                curve = curve_at(listed, calendar.monthly_expiry(date, horizon), build)
                found[horizon].append(_describe(curve, history))
            except UnusableChainError as error:
                if horizon == _HORIZONS[0]:
                    skipped[str(date)] = str(error)
    horizons = [horizon for horizon in _HORIZONS if found[horizon]] or [_HORIZONS[0]]
    parts = [
        records.collect(found[h], skipped if h == 1 else {}, _DIMS, "chain on a third Friday")
        for h in horizons
    ]
    nodes = max(part.sizes["node"] for part in parts)
    parts = [part.pad(node=(0, nodes - part.sizes["node"])) for part in parts]
    result = xr.concat(parts, "horizon", join="outer", data_vars="all").transpose("date", ...)
    result = result.assign_coords(
        horizon=horizons, order=np.arange(_MAX_ORDER + 1), power=list(_POWERS)
    )
    return result.assign_attrs(units="gross returns over the forward; index points; years")


def _describe(curve: Curve, history: IndexHistory) -> Record:
    nodes = moments.with_forward_node(curve)
    moneyness, price = nodes.moneyness, nodes.price
    power_moment = moments.power_moments(moneyness, price, _POWERS)
    return records.contract_terms(curve, history) | {
        "central_moment": moments.central_moments(moneyness, price, _MAX_ORDER),
        "power_moment": power_moment,
        "ncc_bound": power_moment[_POWERS.index(1.4)] / power_moment[_POWERS.index(0.4)] - 1,
        "corridor_low": moneyness[0],
        "corridor_high": moneyness[-1],
        "realized_return": history.settlement(curve.expiry) / curve.forward,
        "moneyness": moneyness,
        "weight": moments.strike_weights(moneyness),
        "price": price,
        "bid": np.maximum(price - nodes.half_spread, 0.0),
        "ask": price + nodes.half_spread,
    }
