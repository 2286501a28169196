"""The option-based kernels on the same axes."""

from typing import Any

import matplotlib.figure
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import FormatStrFormatter, NullLocator

from pricing_kernels.compare import stored
from pricing_kernels.compare.names import CASES, LABELS, STATES
from pricing_kernels.exhibits.figure import COLORS, Figure, legend_below, subplots

_STYLES: dict[str, dict[str, Any]] = {
    "recovered": {"color": COLORS[2], "linestyle": ":", "linewidth": 1.4},
    "recovered_sr": {"color": COLORS[2], "linestyle": "-."},
    "cdi": {"color": COLORS[0], "linestyle": "--"},
    "cdi_in_sample": {"color": COLORS[3], "linestyle": (0, (6, 1.5))},
    "nonlinear": {"color": COLORS[1], "linestyle": "-"},
    "true_projected": {"color": "black", "linestyle": "-", "linewidth": 1.8, "zorder": 1.5},
}
_TICKS = (0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20, 50)
_FINE_TICKS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.2, 1.4, 1.6, 2, 2.5)
_REACH = 2.5  # standard deviations on each side


def by_state(shapes: xr.Dataset) -> Figure:
    """Draw the median kernels with their quartiles, and the recovered ones magnified."""
    recovered = [name for name in shapes["kernel"].values if name.startswith("recovered")]
    rows = [shapes["kernel"].values.tolist(), *([recovered] if recovered else [])]
    canvas, axes = subplots(
        len(rows),
        2,
        height=1.8 + 1.7 * len(rows),
        sharex="col",
        sharey="row",
        height_ratios=[2, 1][: len(rows)],
    )
    for column, state in enumerate(("calm", "crisis")):
        part = shapes.sel(state=state)
        reach = _REACH * part["volatility"].item()
        quartiles = part["quartiles"].sel(gross_return=slice(1 - reach, 1 + reach))
        for axis, kernels in zip(axes[column::2], rows, strict=True):
            _draw_quartiles(axis, quartiles.sel(kernel=kernels))
        volatility = stored.ANNUAL_RATIO * part["volatility"].item()
        axes[column].set_title(
            f"{STATES[state]} ({part['months'].item()})\nmedian implied volatility {volatility:.0%}"
        )
        axes[column - 2].set_xlabel("Index return in the month (%)")
    _log_scale(axes[0])
    if recovered:
        axes[2].set_ylabel("Recovered kernels,\nmagnified")
    _legend(canvas, axes[0])
    return Figure(
        canvas,
        title="The option-based kernels in calm and in crisis months",
        note=(
            f"Medians and interquartile ranges of the real-time kernels, {shapes.attrs['span']}, "
            f"within {_REACH:g} risk-neutral standard deviations. Calm months are the quarter with "
            "the lowest implied volatility at their start, and crisis months the tenth "
            "with the highest. CDI's kernel does not depend on the state: its range shows how the "
            "fit moves as months are added. SR adds the Sharpe ratio constraint. Curves are held "
            f"between 1/{shapes.attrs['cap']:g} and {shapes.attrs['cap']:g}."
            f"{shapes.attrs['hindsight']}"
        ),
        omitted=stored.omitted(shapes),
    )


def by_case(method: xr.Dataset) -> Figure:
    """Draw the median kernels as estimated, on ideal inputs, and where the true kernel falls."""
    canvas, axes = subplots(1, len(CASES), height=3.4, sharex=True, sharey=True)
    for axis, (case, title) in zip(axes, CASES.items(), strict=True):
        axis.axhline(1, color="0.8", linewidth=0.5, zorder=0)
        for kernel in method["kernel"].values:
            curve = method["median_curve"].sel(case=case, kernel=kernel)
            axis.plot(curve["deviations"], curve, label=LABELS[kernel], **_STYLES[kernel])
        axis.set(title=title, xlabel="Index return (standard deviations)")
    _log_scale(axes[0])
    _legend(canvas, axes[0])
    return Figure(
        canvas,
        title="What each method finds where the kernel is known",
        note=(
            f"Medians over {method.attrs['months']} months, against the return in risk-neutral "
            "standard deviations. Left: the kernels of the comparison. Middle: each method with "
            "exact option prices and a very long history, so that what separates it from the truth "
            "is method. Right: the same in an economy with the same option prices and mean return, "
            f"and a power kernel with risk aversion {method.attrs['risk_aversion']:.2f}. The "
            "recovered kernels use option prices alone, so they are the same in both economies."
        ),
        omitted=stored.omitted(method),
    )


def _draw_quartiles(axis: Axes, quartiles: xr.DataArray) -> None:
    returns = 100 * (quartiles["gross_return"].values - 1)
    axis.axhline(1, color="0.8", linewidth=0.5, zorder=0)
    for kernel in quartiles["kernel"].values:
        low, median, high = quartiles.sel(kernel=kernel).transpose("level", ...).values
        axis.plot(returns, median, label=LABELS[kernel], **_STYLES[kernel])
        if kernel != "true_projected":
            color = _STYLES[kernel]["color"]
            axis.fill_between(returns, low, high, color=color, alpha=0.15, linewidth=0)


def _log_scale(axis: Axes) -> None:
    axis.set(yscale="log", ylabel="Kernel (mean one, log scale)")
    low, high = axis.get_ylim()
    choices = _TICKS if high / low > 3 else _FINE_TICKS
    if len(ticks := [tick for tick in choices if low <= tick <= high]) >= 3:
        axis.set_yticks(ticks)
        axis.yaxis.set_minor_locator(NullLocator())
    axis.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    axis.yaxis.set_minor_formatter(FormatStrFormatter("%g"))


def _legend(canvas: matplotlib.figure.Figure, axis: Axes) -> None:
    entries = len(axis.get_legend_handles_labels()[1])
    legend_below(canvas, axis, columns=5 if entries <= 5 else 3)
