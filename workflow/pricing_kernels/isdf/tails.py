"""The share of a risk premium that compensates for tail risk (Section V.2)."""

from typing import Literal

import numpy as np

from pricing_kernels.arrays import Bools, Floats

Sides = Literal["both", "bad"]


def tail_shares(
    kernel: Floats, excess_returns: Floats, probability: float, sides: Sides = "both"
) -> dict[str, tuple[Floats, Floats]]:
    """Return Σ (M − M̄) R 1{tail} / Σ (M − M̄) R, and the fraction of dates in the tail, by asset.

    The tail is that of the kernel (`sdf`), of the asset's return (`return`) or of both (`joint`).
    It has half of `probability` on each side, or all of it on the bad side: high M, low R.
    """
    contributions = (kernel - kernel.mean())[:, None] * excess_returns
    of_return = _in_tail(excess_returns, probability, sides)
    of_kernel = np.broadcast_to(_in_tail(-kernel[:, None], probability, sides), of_return.shape)
    tails = {"sdf": of_kernel, "return": of_return, "joint": of_kernel & of_return}
    return {
        name: ((contributions * tail).sum(axis=0) / contributions.sum(axis=0), tail.mean(axis=0))
        for name, tail in tails.items()
    }


def _in_tail(values: Floats, probability: float, sides: Sides) -> Bools:
    if sides == "bad":
        return values < np.quantile(values, probability, axis=0)
    low, high = np.quantile(values, [probability / 2, 1 - probability / 2], axis=0)
    return (values < low) | (values > high)
