"""Figure 1: a small error in the variance bends the Black-Scholes kernel upward."""

import numpy as np

from pricing_kernels.cdi.economy import (
    PHYSICAL_LOCATION,
    RISK_NEUTRAL_LOCATION,
    SCALE,
    lognormal_density,
)
from pricing_kernels.cdi.figures.drawing import KERNEL_LABEL, RETURN_LABEL
from pricing_kernels.exhibits.figure import COLORS, Figure, legend_below, subplots

_WIDER_SCALE = 0.055


def build(**_: None) -> Figure:
    """Draw both densities and their ratio, with equal and with unequal scales."""
    returns = np.linspace(0.8, 1.2, 401)
    physical = lognormal_density(returns, PHYSICAL_LOCATION, SCALE)
    canvas, axes = subplots(2, 2, height=4.8, sharex=True, sharey="col")
    cases = (("A", "B", "equal σ", SCALE), ("C", "D", "risk-neutral σ larger", _WIDER_SCALE))
    for left, right, (first, second, words, scale) in zip(
        axes[::2], axes[1::2], cases, strict=True
    ):
        risk_neutral = lognormal_density(returns, RISK_NEUTRAL_LOCATION, scale)
        left.plot(returns, physical, color=COLORS[0], label="Physical")
        left.plot(returns, risk_neutral, "--", color=COLORS[1], label="Risk-neutral")
        left.set(title=f"{first}. Densities, {words}", ylabel="Density")
        right.plot(returns, risk_neutral / physical, color="black")
        right.set(title=f"{second}. Kernel of panel {first}", ylabel=KERNEL_LABEL)
    for axis in axes[2:]:
        axis.set(xlabel=RETURN_LABEL, xticks=np.linspace(0.8, 1.2, 5))
    legend_below(canvas, axes[0])
    return Figure(
        canvas,
        title="Black-Scholes densities and their kernels",
        note=f"Lognormal monthly returns with location {PHYSICAL_LOCATION} (physical) and "
        f"{RISK_NEUTRAL_LOCATION} (risk-neutral). In the top row both have σ = {SCALE}. In the "
        f"bottom row the risk-neutral σ is {_WIDER_SCALE}, and their ratio is no longer monotone.",
    )
