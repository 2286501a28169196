"""How far index-implied prices are from real quotes on the same day."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import xarray as xr

from pricing_kernels.errors import InsufficientDataError
from pricing_kernels.options import implied
from pricing_kernels.options.black import implied_total_volatility
from pricing_kernels.options.chain import Chain, UnusableChainError, split_chains
from pricing_kernels.options.curve import volatility_curve
from pricing_kernels.options.filters import Filters, clean
from pricing_kernels.options.moments import second_moment
from pricing_kernels.options.steps.records import Record, stack
from pricing_kernels.provenance import label

_HORIZON_DAYS = {1: range(24, 38), 3: range(80, 103), 6: range(170, 196), 12: range(350, 381)}
_LIQUID = Filters(min_bid=0.5)
_MAX_FORWARD_GAP = 0.1
_DIMS = dict.fromkeys(("moneyness", "quoted_volatility", "implied_volatility"), "quote")


def compare(
    quotes: xr.Dataset,
    indices: xr.Dataset,
    kurtosis_ratio: float = 2.1,
    skewness_decay: float = 0.05,
) -> xr.Dataset:
    """Price the index-implied law at the strikes of real standard chains with bids of 0.50 up."""
    days = implied.daily_values(indices)
    found = []
    for chain in split_chains(quotes):
        horizon = next((h for h, span in _HORIZON_DAYS.items() if chain.days in span), None)
        if horizon is None or not chain.standard or chain.date not in days:
            continue
        day = days[chain.date]
        if law := implied.implied_law(day, horizon, chain.maturity, kurtosis_ratio, skewness_decay):
            with suppress(UnusableChainError):
                priced = chain if np.isfinite(chain.rate) else replace(chain, rate=day["rate"])
                found.append(_errors(priced, law) | {"horizon": horizon})
    if not found:
        raise InsufficientDataError(
            "No standard S&P 500 chain of about 1, 3, 6 or 12 months falls on a day of Cboe's "
            "VIX and SKEW histories."
        )
    return label(stack(found, _DIMS, "chain"), "index-implied", implied.SOURCE)


def _errors(chain: Chain, model: implied.Implied) -> Record:
    quoted = volatility_curve(clean(chain, _LIQUID))
    if abs(model.forward / quoted.forward - 1) > _MAX_FORWARD_GAP:
        raise UnusableChainError("the underlying is not the S&P 500")
    x, root = quoted.moneyness, np.sqrt(chain.maturity)
    volatility = implied_total_volatility(model.law.prices(x, x >= 1), 1.0, x, x >= 1)
    fitted = replace(quoted, total_volatility=volatility)
    return {
        "date": chain.date,
        "days": chain.days,
        "moneyness": x,
        "quoted_volatility": quoted.total_volatility / root,
        "implied_volatility": volatility / root,
        "rmse": np.sqrt(np.mean((volatility - quoted.total_volatility) ** 2)) / root,
        "flat_rmse": np.sqrt(np.mean((model.total_volatility - quoted.total_volatility) ** 2))
        / root,
        "quoted_variance": second_moment(quoted) / chain.maturity,
        "implied_variance": second_moment(fitted) / chain.maturity,
        "forward_error": model.forward / quoted.forward - 1,
    }
