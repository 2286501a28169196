"""Kernel volatility against the Hansen-Jagannathan bound, σ(m) / E[m] ≥ √(μ'Σ⁻¹μ)."""

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels.inference.bootstrap import percentile_interval, weight_batches


def volatility_bound(excess_returns: pd.DataFrame) -> tuple[float, float]:
    """Return the sample bound θ per month, and the bound corrected for its upward bias.

    For T independent normal returns on N assets, θ² (T − N − 2) / T − N / T is unbiased for the
    squared bound. A negative value counts as zero.
    """
    returns = excess_returns.to_numpy()
    (months, assets), mean = returns.shape, returns.mean(axis=0)
    square = mean @ np.linalg.solve(np.atleast_2d(np.cov(returns, rowvar=False, ddof=0)), mean)
    unbiased = (square * (months - assets - 2) - assets) / months
    return float(np.sqrt(square)), float(np.sqrt(max(unbiased, 0.0)))


def describe_kernels(
    kernels: pd.DataFrame,
    rng: np.random.Generator,
    resamples: int = 10_000,
    block: int = 6,
    confidence: float = 0.95,
) -> xr.Dataset:
    """Return the kernels' means, ranges, correlations, and σ(m) / E[m] with its interval."""
    values, draws = kernels.to_numpy(), []
    mean = values.mean(axis=0)
    for weights in weight_batches(rng, len(values), resamples, block):
        shift = weights @ (values - mean)
        variance = weights @ (values - mean) ** 2 - shift**2
        draws.append(np.sqrt(np.maximum(variance, 0.0)) / (mean + shift))
    low, high = percentile_interval(np.concatenate(draws), confidence)
    return xr.Dataset(
        {
            "kernel_mean": ("kernel", mean),
            "lowest": ("kernel", values.min(axis=0)),
            "highest": ("kernel", values.max(axis=0)),
            "volatility": ("kernel", values.std(axis=0) / mean),
            "volatility_low": ("kernel", low),
            "volatility_high": ("kernel", high),
            "correlation": (("kernel", "rival"), kernels.corr().to_numpy()),
            "rank_correlation": (("kernel", "rival"), kernels.rank().corr().to_numpy()),
        },
        {"kernel": list(kernels), "rival": list(kernels)},
    )
