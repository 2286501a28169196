"""Statistics of overlapping monthly forecasts and profits."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pricing_kernels.arrays import Floats
from pricing_kernels.inference.bootstrap import percentile_interval, weight_batches
from pricing_kernels.inference.regression import newey_west_lags, ols

_BATCHES = 10


def fewest_dates(horizon: int) -> int:
    """Return the dates needed to judge a horizon: a year, and four returns that do not overlap."""
    return max(12, 4 * horizon)


def predictive_regression(realized: Floats, forecast: Floats, horizon: int) -> dict[str, float]:
    """Regress outcomes on their forecasts, and test for intercept zero and slope one.

    Newey-West errors use the usual number of lags plus the horizon's months of overlap.
    """
    fit = ols(realized, forecast, lags=newey_west_lags(len(realized)) + horizon - 1)
    (alpha, beta), (alpha_se, beta_se) = fit.coefficients, fit.standard_errors
    return {
        "alpha": alpha,
        "alpha_se": alpha_se,
        "beta": beta,
        "beta_se": beta_se,
        "p_unbiased": np.exp(-fit.wald([0, 1]) / 2),  # The χ² tail with two degrees of freedom.
    }


def historical_mean(
    realized: Floats, dates: NDArray[np.datetime64], expiries: NDArray[np.datetime64], least: int
) -> Floats:
    """Average, on each date, the outcomes that had expired by then; NaN if fewer than `least`."""
    known = (expiries[None, :] <= dates[:, None]) & np.isfinite(realized)
    count = known.sum(axis=1)
    return known @ np.nan_to_num(realized) / np.where(count >= least, count, np.nan)


def realized_variance(
    closes: pd.Series, dates: NDArray[np.datetime64], expiries: NDArray[np.datetime64]
) -> Floats:
    """Sum the squared daily log returns after each date, up to its expiry.

    NaN where the closes do not span the period, or number fewer than half its calendar days.
    """
    closes = closes.dropna()
    days = closes.index.to_numpy()
    running = np.r_[0, np.cumsum(np.diff(np.log(closes.to_numpy())) ** 2)]
    first, last = (np.searchsorted(days, ends, side="right") - 1 for ends in (dates, expiries))
    dense = last - first >= (expiries - dates) / np.timedelta64(2, "D")
    return np.where(
        (first >= 0) & (expiries <= days[-1]) & dense, running[last] - running[first], np.nan
    )


def out_of_sample_r2(realized: Floats, forecast: Floats, benchmark: Floats) -> float:
    """Return 1 - Σ(y - forecast)² / Σ(y - benchmark)² of Campbell and Thompson (2008).

    Only dates with all three count; fewer than 12 give NaN.
    """
    errors = np.stack([realized - forecast, realized - benchmark])
    errors = errors[:, np.isfinite(errors).all(axis=0)]
    if errors.shape[1] < 12:
        return np.nan
    return float(1 - errors[0] @ errors[0] / (errors[1] @ errors[1]))


def sharpe_ratio(profit: Floats, horizon: int) -> float:
    """Return the annualised Sharpe ratio of a costless position held for `horizon` months."""
    return float(profit.mean() / profit.std(ddof=1) * np.sqrt(12 / horizon))


def mean_with_interval(
    series: Floats, horizon: int, resamples: int, rng: np.random.Generator
) -> dict[str, Floats]:
    """Return the means of the columns with 95% circular block bootstrap intervals.

    Blocks hold T^(1/3) dates, or twice the horizon if that is more. The Monte Carlo errors of the
    ends come from ten batches of the resamples.
    """
    block = max(round(len(series) ** (1 / 3)), 2 * horizon)
    means = np.concatenate([w @ series for w in weight_batches(rng, len(series), resamples, block)])
    low, high = percentile_interval(means)
    batches = [percentile_interval(part) for part in np.array_split(means, _BATCHES)]
    low_mcse, high_mcse = np.std(batches, axis=0, ddof=1) / np.sqrt(_BATCHES)
    ends = {"low": low, "high": high, "low_mcse": low_mcse, "high_mcse": high_mcse}
    return {"mean": series.mean(axis=0), **ends}
