"""Simulated monthly returns for the tests of the information SDF."""

import numpy as np
import pandas as pd
import xarray as xr


def simulate(seed=0, months=300, assets=5, start="1990-01"):
    """Return frames of excess returns and of the two factors behind them."""
    rng = np.random.default_rng(seed)
    time = pd.date_range(start, periods=months, freq="ME", unit="ns", name="time")
    factors = pd.DataFrame(rng.normal(0.005, 0.04, (months, 2)), time, ["mkt", "quality"])
    betas = rng.normal([[1], [0]], 0.4, (2, assets))
    returns = factors.to_numpy() @ betas + rng.normal(0.001, 0.02, (months, assets))
    return pd.DataFrame(returns, time, [f"p{k}" for k in range(assets)]), factors


def labelled(frame, dimension="asset"):
    return xr.DataArray(frame.to_numpy().copy(), {"time": frame.index, dimension: list(frame)})
