"""Forward moments and option chains with closed forms, for the recovery's tests."""

from math import comb

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from pricing_kernels.options import moments as corridor
from pricing_kernels.options.black import black_price
from pricing_kernels.provenance import label


def _merton_problem(volatility, years, intensity=0.0, jump=-0.1, deviation=0.1):
    def log_moment(u):
        jumps = np.expm1(jump * u + (deviation * u) ** 2 / 2) - u * np.expm1(
            jump + deviation**2 / 2
        )
        return years * (volatility**2 * u * (u - 1) / 2 + intensity * jumps)

    raw = np.expm1(log_moment(np.arange(8, dtype=np.longdouble)))
    central = [
        sum(comb(k, j) * (-1) ** (k - j) * raw[j] for j in range(k + 1)) for k in range(2, 8)
    ]
    return np.array([1, 0, *central], dtype=float), np.expm1(log_moment(1.4) - log_moment(0.4))


@pytest.fixture(scope="session")
def merton_problem():
    """A function that gives the moments and the NCC(2/5, 1) bound of Merton's jump diffusion."""
    return _merton_problem


def _chains(months=48, horizons=(1, 3), start="2013-01-01"):
    rng = np.random.default_rng(3)
    dates = pd.date_range(start, periods=months + 12, freq="WOM-3FRI")
    volatility = 0.18 * np.exp(0.3 * np.sin(np.arange(months) / 5))
    shocks = 0.035 * rng.normal(size=months + 12)
    parts = []
    for horizon in horizons:
        total = volatility[:, None] * np.sqrt(horizon / 12)
        strikes = np.exp(total * np.linspace(-6, 6, 121))
        prices = black_price(1.0, strikes, total, strikes >= 1)
        returns = np.exp([shocks[t : t + horizon].sum() for t in range(months)])
        nodes = {"moneyness": strikes, "weight": np.gradient(strikes, axis=1), "price": prices}
        nodes |= {"bid": 0.95 * prices, "ask": 1.05 * prices}
        terms = {"corridor_low": strikes[:, 0], "corridor_high": strikes[:, -1]}
        terms |= {"realized_return": returns, "expiry": dates[horizon : horizon + months]}
        terms |= {name: np.ones(months) for name in ("spot", "forward", "discount")}
        central = [corridor.central_moments(*chain) for chain in zip(strikes, prices, strict=True)]
        part = {name: (("date", "node"), values) for name, values in nodes.items()}
        part |= {name: ("date", values) for name, values in terms.items()}
        part["maturity"] = "date", np.full(months, horizon / 12)
        part["central_moment"] = ("date", "order"), central
        parts.append(xr.Dataset(part, {"date": dates[:months], "order": range(8)}))
    chains = xr.concat(parts, pd.Index(horizons, name="horizon")).transpose("date", ...)
    return label(chains, "simulated", "Black-Scholes chains", own=True)


@pytest.fixture(scope="session")
def make_chains():
    """A function that gives Black-Scholes chains in the layout of `options/moments`."""
    return _chains
