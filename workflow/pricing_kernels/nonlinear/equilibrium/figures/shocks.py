"""Figure 6: variance shocks against consumption shocks."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from pricing_kernels.exhibits.figure import COLORS, LINESTYLES, Figure, subplots
from pricing_kernels.nonlinear.equilibrium.wording import SERIES


def build(shocks: xr.Dataset) -> Figure:
    """One scatter per frequency, with a regression line on each side of zero."""
    frequencies = [str(name) for name in shocks["frequency"].values]
    ours = "placebo" in shocks
    canvas, axes = subplots(1, len(frequencies), height=3.6)
    for axis, frequency in zip(axes, frequencies, strict=True):
        _draw(axis, shocks.sel(frequency=frequency).dropna("period"))
        axis.set_title(f"{frequency.capitalize()}, {'our filter' if ours else 'supplied states'}")
    axes[0].set_ylabel("Variance shock ω (s.d.)")
    note = "Lines are fitted on each side of zero; ρ is the correlation there."
    if ours:
        note += (
            " The shocks come from our own stochastic-volatility filter "
            f"({SERIES[shocks.attrs['series']].lower()}, {shocks.attrs['sample']}), not from the "
            "states of Schorfheide, Song and Yaron (2018) that the paper uses. A filter raises "
            "its variance after any large surprise: the placebo is the mean ρ from the same "
            "filter on simulated series whose true shocks are independent. Only a ρ beyond the "
            "placebo would speak for GARCH dynamics."
        )
    return Figure(
        canvas,
        title="Filtered shocks to consumption growth and to its variance",
        note=note,
        omitted=[
            f"{name.capitalize()} panel: no file of states"
            for name in ("monthly", "quarterly")
            if name not in frequencies
        ],
    )


def _draw(axis: Axes, shocks: xr.Dataset) -> None:
    growth, variance = shocks["consumption_shock"].values, shocks["variance_shock"].values
    axis.scatter(growth, variance, s=7, color=COLORS[0], alpha=0.45, linewidths=0)
    ends = {"negative": growth.min(), "positive": growth.max()}
    for (side, end), style in zip(ends.items(), LINESTYLES, strict=False):
        fit = {
            name: value.item() for name, value in shocks.sel(side=side).items() if not value.ndim
        }
        text = f"ρ = {fit['correlation']:.2f} (t = {fit['t_statistic']:.1f})"
        if "placebo" in fit:
            text += f", placebo {fit['placebo']:.2f}"
        span = np.array([0, end])
        line = fit["intercept"] + fit["slope"] * span
        axis.plot(span, line, color="black", linestyle=style, label=text.replace("-", "−"))
    axis.set_ylim(top=variance.max() + 0.3 * np.ptp(variance))
    axis.set_xlabel("Consumption shock η (s.d.)")
    axis.legend(loc="upper center", fontsize="small")
