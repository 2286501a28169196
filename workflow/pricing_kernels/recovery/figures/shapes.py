"""Figures 5 to 7: the support and shape of the projections over time."""

from itertools import product

import matplotlib.dates as mdates
import numpy as np
import xarray as xr
from matplotlib.colors import TwoSlopeNorm

from pricing_kernels.exhibits.figure import COLORS, Figure, subplots
from pricing_kernels.recovery import projection, wording
from pricing_kernels.recovery.figures import layout
from pricing_kernels.recovery.sample import in_period


def support(solutions: xr.Dataset, shape_mode: str) -> Figure:
    """Figure 5."""
    sample = in_period(solutions).sel(mode=shape_mode, constraints="base")
    horizons, dates = wording.horizons(sample), sample["date"]
    canvas, axes = layout.stacked(len(horizons), height=1.6)
    for position, (axis, horizon) in enumerate(zip(axes, horizons, strict=True)):
        one = sample.sel(horizon=horizon)
        low, high = (100 * (end - 1) for end in projection.support(one))
        axis.fill_between(dates, low, high, color=COLORS[0], alpha=0.25, lw=0, label="Support")
        for name in ("corridor_low", "corridor_high"):
            axis.plot(dates, 100 * (one[name] - 1), color=COLORS[1], lw=0.7, label="Outer strikes")
        realized = 100 * (one["realized_return"] - 1)
        axis.plot(dates, realized, ".", color="black", ms=2, label="Realised return")
        axis.set_ylabel("Excess return (%)")
        layout.title(axis, position, wording.horizon_name(horizon))
    layout.time_axes(axes, dates, None)
    layout.legend(canvas, axes)
    return Figure(
        canvas,
        title="Recovered support, strike range and realised returns",
        note="The support runs from the lowest to the highest of the four atoms, without SR. Each "
        "return is drawn at the date it began. The atoms are quadrature nodes, not limits on what "
        f"can happen. {layout.closing(sample, None, shape_mode)}",
        omitted=wording.lacking(sample),
    )


def surfaces(solutions: xr.Dataset, shape_mode: str) -> Figure:
    """Figure 6."""
    sample = in_period(solutions).sel(mode=shape_mode)
    ends = layout.ends(sample)
    canvas, axes = subplots(2, len(ends), height=5.2, sharex=True)
    months = sample["date"].values.astype("datetime64[M]")
    edges = np.arange(months[0], months[-1] + 2)
    for position, (constraints, horizon) in enumerate(product(wording.CONSTRAINTS, ends)):
        one = sample.sel(constraints=constraints, horizon=horizon)
        low, high = (end.to_series().fillna(1) for end in projection.support(one))
        grid = np.linspace(low.min() - 0.01, min(high.max(), 3) + 0.01, 301)
        values = projection.kernel_at(one, xr.DataArray(grid, dims="gross"), outside="nan")
        monthly = np.full((len(grid), len(edges) - 1), np.nan)
        monthly[:, (months - months[0]).astype(int)] = values.transpose("gross", "date")
        image = axes[position].imshow(
            monthly,
            cmap="RdYlBu_r",
            norm=TwoSlopeNorm(1, 0.8, 1.6),
            extent=(*mdates.date2num(edges[[0, -1]]), *(100 * (grid[[0, -1]] - 1))),
            origin="lower",
            aspect="auto",
            interpolation="nearest",
        )
        axes[position].set_ylabel("Excess return (%)")
        name = f"{wording.horizon_name(horizon)}" + ", with SR" * (constraints == "sr")
        layout.title(axes[position], position, name)
    layout.time_axes(axes, sample["date"], None)
    ticks = [0.8, 0.9, 1, 1.2, 1.4, 1.6]
    canvas.colorbar(image, ax=axes, label="Kernel", extend="both", shrink=0.7, ticks=ticks)
    return Figure(
        canvas,
        title="The minimum variance projections over time",
        note="Each month's kernel is drawn over its support; warm colours at both ends of a column "
        f"are a U-shape. {wording.SR} {layout.closing(sample, None, shape_mode)}",
        omitted=wording.lacking(sample, (1, 12)),
    )


def convexity(solutions: xr.Dataset, recessions: xr.Dataset | None, shape_mode: str) -> Figure:
    """Figure 7."""
    sample = in_period(solutions).sel(mode=shape_mode)
    horizons = wording.horizons(sample)
    canvas, axes = layout.stacked(len(horizons) + 1, height=1.35)
    for position, (axis, horizon) in enumerate(zip(axes, horizons, strict=False)):
        series = layout.by_constraints(sample["convexity"].sel(horizon=horizon))
        axis.axhline(0, color="0.5", lw=0.5)
        layout.lines(axis, series, "Convexity index")
        layout.title(axis, position, wording.horizon_name(horizon))
    layout.line(axes[-1], 100 * sample["implied_volatility"].sel(horizon=horizons[0]), "", 2)
    axes[-1].set_ylabel("%, annualised")
    layout.title(axes[-1], len(horizons), f"{horizons[0]}-month implied volatility")
    layout.time_axes(axes, sample["date"], recessions)
    layout.legend(canvas, axes)
    return Figure(
        canvas,
        title="Convexity of the projections, and implied volatility",
        note="The index is the kernel's height above its tangent at the forward, taken at the "
        "highest atom, per unit of return and of the kernel's level. A kernel that falls "
        "throughout can score above zero. Implied volatility is that of the log contract, as in "
        f"the VIX. {wording.SR} {layout.closing(sample, recessions, shape_mode)}",
        omitted=wording.lacking(sample),
    )
