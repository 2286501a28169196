"""Resampling of dates, and percentile and BCa intervals.

A resample is a row of date indices or, equivalently, a row of weights on the dates. With weights,
the means of all resamples are one matrix product. Replicates always run along the first axis.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr, ndtri

from pricing_kernels.arrays import Floats, Ints
from pricing_kernels.errors import InputError


def resample_indices(rng: np.random.Generator, dates: int, resamples: int, block: int = 1) -> Ints:
    """Draw a (resamples, dates) array of indices: iid, or in circular blocks of `block` dates."""
    if not 1 <= block <= dates:
        raise InputError(f"Bootstrap blocks must hold between 1 and {dates} dates; got {block}.")
    starts = rng.integers(dates, size=(resamples, -(-dates // block)))
    if block == 1:
        return starts
    runs = (starts[:, :, None] + np.arange(block)) % dates
    return runs.reshape(resamples, -1)[:, :dates]


def resample_weights(
    rng: np.random.Generator, dates: int, resamples: int, block: int = 1
) -> Floats:
    """Draw (resamples, dates) weights; each row sums to one, so `weights @ x` holds the means."""
    indices = resample_indices(rng, dates, resamples, block)
    indices += dates * np.arange(resamples)[:, None]
    counts = np.bincount(indices.ravel(), minlength=resamples * dates)
    return counts.reshape(resamples, dates) / dates


def weight_batches(
    rng: np.random.Generator, dates: int, resamples: int, block: int = 1, batch: int = 1000
) -> Iterator[Floats]:
    """Yield the rows of `resample_weights` a batch at a time, to bound memory."""
    for done in range(0, resamples, batch):
        yield resample_weights(rng, dates, min(batch, resamples - done), block)


def jackknife_weights(dates: int) -> Floats:
    """Return the (dates, dates) weights whose row t leaves date t out."""
    return (1.0 - np.eye(dates)) / (dates - 1)


def percentile_interval(replicates: Floats, level: float = 0.95) -> tuple[Floats, Floats]:
    """Return the lower and upper ends of the equal-tailed interval."""
    low, high = np.quantile(replicates, _tails(level), axis=0)
    return low, high


def percentile_pvalue(replicates: Floats, null: float = 0.0) -> Floats:
    """Return the two-sided p-value of `null`: twice the smaller share of replicates beyond it."""
    beyond = np.minimum((replicates <= null).sum(axis=0), (replicates >= null).sum(axis=0))
    return np.minimum(1.0, 2 * (beyond + 1) / (len(replicates) + 1))


def bca_interval(
    estimate: Floats, replicates: Floats, jackknife: Floats, level: float = 0.95
) -> tuple[Floats, Floats]:
    """Return the bias-corrected and accelerated interval (Efron and Tibshirani 1993, ch. 14).

    Its ends are the replicates' quantiles at Φ(z₀ + (z₀ + z)/(1 − a(z₀ + z))). Here z is the
    normal quantile of either tail, Φ(z₀) the share of replicates below the estimate, and
    a = Σd³ / (6 (Σd²)^(3/2)), with d the mean of the leave-one-out estimates less each of them.
    Where every replicate lies on one side of the estimate the interval is undefined, and NaN.
    """
    count = len(replicates)
    ordered = np.sort(replicates.reshape(count, -1).T, axis=1)
    centre = np.reshape(estimate, (-1, 1))
    share = ((ordered < centre).sum(axis=1) + (ordered <= centre).sum(axis=1)) / (2 * count)
    defined = (share > 0) & (share < 1)
    bias = ndtri(np.where(defined, share, 0.5))
    shifted = bias + ndtri(_tails(level))[:, None]
    # At the formula's pole the quantile has reached 0 or 1; it stays there beyond the pole.
    divisor = np.maximum(1 - _acceleration(jackknife) * shifted, 1e-12)
    position = ndtr(bias + shifted / divisor) * (count - 1)
    below = np.floor(position).astype(int)
    series = np.arange(len(ordered))
    left, right = ordered[series, below], ordered[series, np.minimum(below + 1, count - 1)]
    low, high = np.where(defined, left + (position - below) * (right - left), np.nan)
    return low.reshape(np.shape(estimate)), high.reshape(np.shape(estimate))


def _acceleration(jackknife: Floats) -> Floats:
    flat = jackknife.reshape(len(jackknife), -1)
    deviations = flat.mean(axis=0) - flat
    spread = 6 * (deviations**2).sum(axis=0) ** 1.5
    return (deviations**3).sum(axis=0) / np.where(spread > 0, spread, 1.0)


def _tails(level: float) -> Floats:
    if not 0 < level < 1:
        raise InputError(f"A confidence level lies between 0 and 1, such as 0.95; got {level}.")
    return np.array([1 - level, 1 + level]) / 2
