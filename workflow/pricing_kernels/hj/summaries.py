"""Summaries over Monte Carlo trials, each with its Monte Carlo standard error."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Summary(NamedTuple):
    """A value and its Monte Carlo standard error."""

    value: float
    error: float

    def cells(self, column: str) -> dict[str, float]:
        """Return the two table cells."""
        return {column: self.value, f"{column}_mcse": self.error}


def mean(values: ArrayLike) -> Summary:
    """Average over trials."""
    array = np.asarray(values, dtype=float)
    return Summary(float(array.mean()), float(array.std() / np.sqrt(array.size)))


def standard_deviation(values: ArrayLike) -> Summary:
    """Return the standard deviation over trials; its error is by the delta method."""
    array = np.asarray(values, dtype=float)
    spread = float(array.std(ddof=1))
    return Summary(spread, mean((array - array.mean()) ** 2).error / (2 * spread) if spread else 0)


def ratio_of_means(numerators: ArrayLike, denominators: ArrayLike) -> Summary:
    """Divide two averages over the same trials; the error is by the delta method."""
    top, bottom = np.asarray(numerators), np.asarray(denominators)
    ratio = float(top.mean() / bottom.mean())
    return Summary(ratio, mean((top - ratio * bottom) / bottom.mean()).error)


def rejection_rate(p_values: ArrayLike, level: float) -> Summary:
    """Return the percentage of p-values below `level`, itself a percentage."""
    return mean(100.0 * (np.asarray(p_values) < level / 100))


def size_adjusted_power(p_values: ArrayLike, null_p_values: ArrayLike, level: float) -> Summary:
    """Return power, in percent, at the cutoff where the test rejects a true null at `level`.

    It is NaN where the cutoff is a p-value of zero, below what the simulated p-values resolve.
    The error adds that of the cutoff, found by moving the level by its own binomial error.
    """
    alternative, null = np.asarray(p_values), np.asarray(null_p_values)
    share = level / 100
    step = np.sqrt(share * (1 - share) / null.size)
    low, cutoff, high = np.quantile(null, np.clip([share - step, share, share + step], 0, 1))
    if cutoff == 0:
        return Summary(np.nan, np.nan)
    power = mean(100.0 * (alternative <= cutoff))
    moved = 100 * np.mean((alternative > low) & (alternative <= high)) / 2
    return Summary(power.value, float(np.hypot(power.error, moved)))
