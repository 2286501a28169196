"""The information portfolio, which mimics the kernel, and measures of its performance."""

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels.arrays import Floats
from pricing_kernels.inference.regression import ols
from pricing_kernels.isdf.entropy import kernel_values
from pricing_kernels.isdf.rolling import managed_returns, training_rows
from pricing_kernels.isdf.windows import rolling_windows


def mimicking_weights(kernel: Floats, excess_returns: Floats) -> Floats:
    """Return ω = −b/|b'ι|, with b the slopes of the kernel on the returns: equation (6)."""
    slopes = ols(kernel, excess_returns).coefficients[1:]
    return -slopes / abs(slopes.sum())


def tradeable_weights(
    excess_returns: xr.DataArray,
    estimate: xr.Dataset,
    window: int,
    conditioning: xr.DataArray | None = None,
) -> xr.DataArray:
    """Apply equation (6) within each training window of `estimate`, a result of `rolling_kernel`.

    The fitted kernel prices its window exactly, so Cov(M, R) = −E M · E R there, and these are
    the weights of the window's mean-variance tangency portfolio.
    """
    returns = excess_returns.transpose("time", "asset")
    payoffs = managed_returns(returns, conditioning).values
    theta = estimate["multipliers"].reindex(time=returns["time"]).values
    weights = np.full(returns.shape, np.nan)
    for each in rolling_windows(returns["time"], window, pd.Timestamp(estimate["time"].values[0])):
        past_payoffs, past_returns = training_rows(each, payoffs, returns.values)
        kernel = kernel_values(past_payoffs, theta[each.holding.start])
        weights[each.holding] = mimicking_weights(kernel, past_returns)
    return returns.copy(data=weights).sel(time=estimate["time"])


def turnover(weights: Floats, excess_returns: Floats, riskfree: Floats | float = 0.0) -> Floats:
    """Return Σ_i |w_(i,t+1) − w⁺_(i,t)|, the trades after each period but the last.

    w⁺ is the weight to which returns have moved a holding (DeMiguel, Garlappi and Uppal 2009);
    wealth outside the assets earns the risk-free rate. NaN where all wealth is lost.
    """
    gross = 1 + np.reshape(riskfree, (-1, 1))
    wealth = gross + np.sum(weights * excess_returns, axis=1, keepdims=True)
    drifted = weights * (gross + excess_returns) / np.where(wealth > 0, wealth, np.nan)
    return np.abs(weights[1:] - drifted[:-1]).sum(axis=1)


def performance(excess_returns: Floats) -> dict[str, float]:
    """Return the moments per period, the Sharpe ratio and the certainty equivalent μ − σ²/2."""
    mean, volatility = excess_returns.mean(), excess_returns.std(ddof=1)
    skewness, kurtosis = shape(excess_returns)
    return {
        "mean": mean,
        "volatility": volatility,
        "sharpe": mean / volatility,
        "skewness": skewness,
        "kurtosis": kurtosis,
        "ceq": mean - volatility**2 / 2,
    }


def shape(values: Floats) -> tuple[float, float]:
    """Return the skewness and the kurtosis, which is 3 for a normal distribution."""
    standardised = (values - values.mean()) / values.std()
    return float(np.mean(standardised**3)), float(np.mean(standardised**4))
