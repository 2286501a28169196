"""The figure of smiles and densities."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from pricing_kernels.exhibits.figure import COLORS, Figure, legend_below, subplots

_FITS = (
    ("spline", "Spline, Pareto tails (CDI)", COLORS[0], "-"),
    ("polynomial", "Polynomial (non-linear model)", COLORS[1], "--"),
)


def build(smiles: xr.Dataset) -> Figure:
    """Draw each example's smile above its density."""
    count = smiles.sizes["example"]
    canvas, axes = subplots(2, count, height=4.8, sharex="col")
    omitted = []
    for position in range(count):
        chain = smiles.isel(example=position)
        title = f"{pd.Timestamp(chain['date'].item()):%Y-%m-%d}, {chain['days'].item()} days"
        _draw(chain, axes[position], axes[count + position])
        axes[position].set_title(title)
        if chain["polynomial_density"].isnull().all():
            omitted.append(f"The polynomial for {title}: its filters leave too few quotes")
    axes[0].set_ylabel("Implied volatility (% a year)")
    axes[count].set_ylabel("Risk-neutral density")
    legend_below(canvas, axes[0], columns=3)
    note = (
        f"Shown are {smiles.attrs['selection']}. Dots are the implied volatilities that pass the "
        "CDI paper's filters, with calls and puts blended. The polynomial is fitted to the quotes "
        "that pass the non-linear paper's filters, and ends where they end. Either fit leaves out "
        "outer strikes if it would otherwise imply a negative probability beyond them."
    )
    return Figure(canvas, "Smiles and risk-neutral densities", note, omitted)


def _draw(chain: xr.Dataset, smile: Axes, density: Axes) -> None:
    strikes = chain["quote_moneyness"].dropna("quote").to_numpy()
    quoted = 100 * chain["quote_volatility"].dropna("quote")
    smile.plot(strikes, quoted, "o", color="0.65", markersize=2.5, label="Quotes")
    for name, label, color, style in _FITS:
        smile.plot(chain["grid"], 100 * chain[f"{name}_volatility"], style, c=color, label=label)
        density.plot(chain["grid"], chain[f"{name}_density"], style, c=color)
    margin = 0.12 * np.ptp(strikes)
    density.set_xlim(max(strikes[0] - margin, 0), strikes[-1] + margin)
    density.set_xlabel("Strike over forward")
    density.axhline(0, color="0.8", linewidth=0.6, zorder=0)
