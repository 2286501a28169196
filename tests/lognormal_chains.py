"""Option chains priced from a mixture of lognormals, whose density and moments are exact."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import lognorm

from pricing_kernels.options.black import black_price
from pricing_kernels.options.chain import split_chains

FLAT = ((1.0, 1.0, 0.2),)
SKEWED = ((0.8, 1.01, 0.16), (0.2, 0.96, 0.3))
RATE, DIVIDEND_YIELD, SPOT = 0.04, 0.01, 2000.0


def forward(days):
    return SPOT * np.exp((RATE - DIVIDEND_YIELD) * days / 365)


def quotes(date="2015-05-20", expiry="2015-06-19", mixture=FLAT, strikes=None, **changes):
    """A chain as a frame; each component is (weight, mean of R, annual volatility)."""
    days = (pd.Timestamp(expiry) - pd.Timestamp(date)).days
    strike = np.repeat(np.arange(1000.0, 3500.0, 10.0) if strikes is None else strikes, 2)
    is_call = np.arange(strike.size) % 2 == 1
    price = np.exp(-RATE * days / 365) * sum(
        weight * black_price(mean * forward(days), strike, vol * np.sqrt(days / 365), is_call)
        for weight, mean, vol in mixture
    )
    columns = {
        "date": pd.Timestamp(date),
        "settlement": pd.Timestamp(expiry),
        "strike": strike,
        "is_call": is_call,
        "bid": np.where(price > 1e-4, price, 0.0),
        "ask": price,
        "volume": 10.0,
        "open_interest": np.nan,
        "standard": True,
        "underlying": SPOT,
        "rate": RATE,
        "dividend_yield": DIVIDEND_YIELD,
    }
    return pd.DataFrame(columns | changes)


def panel(*frames):
    frame = pd.concat(frames, ignore_index=True)
    return xr.Dataset({name: ("quote", frame[name].to_numpy()) for name in frame}).assign_attrs(
        provenance='[["simulated", "lognormal mixture", false]]'
    )


def chain(frame):
    (only,) = split_chains(panel(frame))
    return only


def true_density(returns, mixture, days=30):
    total = 0.0
    for weight, mean, vol in mixture:
        s = vol * np.sqrt(days / 365)
        total = total + weight * lognorm.pdf(returns, s, scale=mean * np.exp(-(s**2) / 2))
    return total
