"""A small made-up market: daily measures, and lognormal risk-neutral densities."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats


@pytest.fixture(scope="module")
def daily():
    rng = np.random.default_rng(7)
    days = pd.bdate_range("2001-01-01", periods=1300)
    state = np.zeros(len(days))
    for day in range(1, len(days)):
        state[day] = 0.98 * state[day - 1] + 0.12 * rng.normal()
    variance = 1e-4 * np.exp(state)
    realized = variance * rng.gamma(10, 0.1, len(days))
    return pd.DataFrame(
        {
            "log_return": 3e-4 + np.sqrt(variance) * rng.normal(size=len(days)),
            "realized_variance": realized,
            "vix": 115 * np.sqrt(252 * variance) * rng.lognormal(0, 0.05, len(days)),
            "jump": realized * np.maximum(rng.normal(0, 0.1, len(days)), 0),
            "quarticity": realized**2 * rng.lognormal(0, 0.3, len(days)),
        },
        index=days,
    )


@pytest.fixture(scope="module")
def densities(daily):
    dates = pd.date_range("2003-01-01", "2005-11-30", freq="WOM-3WED")
    grid = np.linspace(0, 3, 1501)
    volatility = daily["vix"][dates].to_numpy()[:, None] / 100 * np.sqrt(30 / 365)
    law = stats.lognorm(volatility, scale=np.exp(-(volatility**2) / 2))
    traded = (np.log(np.maximum(grid, 1e-9)) > -3 * volatility) & (grid < np.exp(2 * volatility))
    level = np.exp(daily["log_return"].cumsum())
    expiry = dates + pd.Timedelta(days=30)
    highest = np.where(traded, grid, 0).max(axis=1)
    return xr.Dataset(
        {
            "density": (("date", "gross_return"), np.where(traded, law.pdf(grid), np.nan)),
            "density_gev": (("date", "gross_return"), law.pdf(grid)),
            "expiry": ("date", expiry),
            "discount": ("date", np.full(len(dates), 0.998)),
            "return_low": ("date", np.where(traded, grid, 9).min(axis=1)),
            "return_high": ("date", highest),
            "mass_above": ("date", law.sf(highest[:, None])[:, 0]),
            "realized_return": ("date", level[expiry].to_numpy() / level[dates].to_numpy()),
        },
        coords={"date": dates, "gross_return": grid},
    )
