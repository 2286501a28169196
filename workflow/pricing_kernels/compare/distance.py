"""HJ distances of several kernels under one weighting matrix, and tests of their differences.

A kernel m here is the discount factor times the gross bill return. It should price the payoffs
x = (1, Rᵉ) at (1, 0): E[m] = 1 and E[m Rᵉ] = 0. Without the first, m = 0 would win.
"""

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels.arrays import Floats
from pricing_kernels.errors import InputError
from pricing_kernels.hj.distance import cholesky, whiten
from pricing_kernels.hj.kernels import Weighting, shrunk_weighting
from pricing_kernels.inference import checks
from pricing_kernels.inference.bootstrap import percentile_interval, weight_batches


def weighting_with_bill(
    excess_returns: pd.DataFrame, target_factors: pd.DataFrame, rule: str = "eq8"
) -> Weighting:
    """Return G = E[x x'], with the covariance of Rᵉ shrunk as in Ren and Shimotsu (2007)."""
    risky = shrunk_weighting(excess_returns, target_factors, rule)
    mean = excess_returns.to_numpy().mean(axis=0, keepdims=True)
    bordered = np.block([[np.ones((1, 1)), mean], [mean.T, risky.second_moment]])
    return Weighting(bordered, risky.intensity)


def pricing_errors(kernels: pd.DataFrame, excess_returns: pd.DataFrame) -> Floats:
    """Return m x − price by month, kernel and payoff; the bill is the first payoff."""
    if not kernels.index.equals(excess_returns.index):
        raise InputError("The kernels and the returns must have the same months.")
    checks.require_finite(kernels.to_numpy(), "kernel", list(kernels))
    payoffs = np.column_stack([np.ones(len(excess_returns)), excess_returns])
    errors = kernels.to_numpy()[:, :, None] * payoffs[:, None, :]
    errors[:, :, 0] -= 1
    return errors


def compare_distances(
    kernels: pd.DataFrame,
    excess_returns: pd.DataFrame,
    weighting: Weighting,
    rng: np.random.Generator,
    resamples: int = 10_000,
    block: int = 6,
    confidence: float = 0.95,
) -> xr.Dataset:
    """Return each kernel's distance d = √(e'G⁻¹e), and intervals for all pairwise differences.

    Sampling error adds E[(e − E e)'G⁻¹(e − E e)] to d², and adds more for a volatile kernel. The
    bootstrap estimates this as `noise`², and `net_square` is d² less it. `difference` is that of
    `kernel` minus that of `rival`; its interval adds the quantiles of the centred bootstrap
    differences. `p_value` is the share of resamples in which noise alone reaches d. All kernels
    share the resampled months, and G and the kernel series are held fixed.
    """
    errors = pricing_errors(kernels, excess_returns)
    months, count, payoffs = errors.shape
    root = cholesky(weighting.second_moment)
    whitened = whiten(root, errors.reshape(-1, payoffs).T).T.reshape(months, -1)
    mean = whitened.mean(axis=0).reshape(count, payoffs)
    square, resampled, by_chance = np.vecdot(mean, mean), [], []
    for weights in weight_batches(rng, months, resamples, block):
        means = (weights @ whitened).reshape(-1, count, payoffs)
        resampled.append(np.vecdot(means, means))
        by_chance.append(np.vecdot(means - mean, means - mean))
    squares, noise = np.concatenate(resampled), np.concatenate(by_chance)
    net = square - noise.mean(axis=0)
    draws = net + squares - squares.mean(axis=0)
    low, high = percentile_interval(draws[:, :, None] - draws[:, None, :], confidence)
    pairs = ("kernel", "rival")
    return xr.Dataset(
        {
            "distance": ("kernel", np.sqrt(square)),
            "noise": ("kernel", np.sqrt(noise.mean(axis=0))),
            "net_square": ("kernel", net),
            "p_value": ("kernel", (1 + (noise >= square).sum(axis=0)) / (1 + resamples)),
            "difference": (pairs, net[:, None] - net),
            "difference_low": (pairs, low),
            "difference_high": (pairs, high),
        },
        {"kernel": list(kernels), "rival": list(kernels)},
    )
