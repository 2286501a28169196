"""Small economies with a known kernel, for the tests of the comparison."""

import numpy as np
import pandas as pd

MEANS, DEVIATIONS = np.array([0.008, 0.006]), np.array([0.04, 0.025])


def factor_economy(months=240, assets=6, seed=0):
    """Return excess returns, and the two independent normal factors that price them exactly."""
    rng = np.random.default_rng(seed)
    time = pd.date_range("1980-01-31", periods=months, freq="ME", unit="ns", name="time")
    factors = MEANS + DEVIATIONS * rng.standard_normal((months, 2))
    returns = factors @ loadings(assets) + 0.01 * rng.standard_normal((months, assets))
    names = [f"asset {k}" for k in range(assets)]
    return pd.DataFrame(returns, time, names), pd.DataFrame(factors, time, ["mkt", "hml"])


def loadings(assets):
    return np.array([np.ones(assets), np.linspace(-1, 1, assets)])


def true_kernel(factors):
    return 1 - (factors - MEANS) @ (MEANS / DEVIATIONS**2)
