"""The figure of index-implied prices against real quotes."""

from typing import Any

import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from pricing_kernels.exhibits.figure import COLORS, Figure, subplots

_NOTE = (
    "Top: the chains of the shortest horizon with the median and the largest error in implied "
    "volatility. Bottom, for every chain: the square root of the annualised second moment on the "
    "quoted strikes, and the root mean square error in implied volatility."
)


def build(errors: xr.Dataset) -> Figure:
    """Draw a typical and the worst smile, then all chains' volatilities and errors."""
    canvas, (typical, worst, level, error) = subplots(2, 2, height=5.4)
    shortest = errors.isel(chain=errors["horizon"] == errors["horizon"].min()).sortby("rmse")
    _smile(typical, shortest.isel(chain=(shortest.sizes["chain"] - 1) // 2), "Median error")
    _smile(worst, shortest.isel(chain=-1), "Largest error")
    typical.legend()
    chains = errors.drop_dims("quote").to_dataframe()
    for (horizon, part), color, marker in zip(
        chains.groupby("horizon"), COLORS, "os^v", strict=False
    ):
        style: dict[str, Any] = {
            "c": color,
            "marker": marker,
            "ms": 3,
            "ls": "",
            "label": f"{horizon}-month",
        }
        quoted = 100 * part["quoted_variance"] ** 0.5
        level.plot(quoted, 100 * part["implied_variance"] ** 0.5, **style)
        error.plot(quoted, 100 * part["rmse"], **style)
    level.axline((quoted.iloc[0],) * 2, slope=1, color="0.6", linewidth=0.7, zorder=0)
    level.set(xlabel="Quoted volatility (% a year)", ylabel="Index-implied volatility (% a year)")
    error.set(xlabel="Quoted volatility (% a year)", ylabel="Smile error (percentage points)")
    error.set_ylim(bottom=0)
    level.legend()
    return Figure(canvas, "Index-implied prices against real quotes", _NOTE)


def _smile(axis: Axes, chain: xr.Dataset, title: str) -> None:
    strikes = chain["moneyness"]
    axis.plot(strikes, 100 * chain["quoted_volatility"], "o", c="0.55", ms=2.5, label="Quotes")
    axis.plot(strikes, 100 * chain["implied_volatility"], c=COLORS[0], label="Index-implied")
    axis.set_title(f"{title}: {pd.Timestamp(chain['date'].item()):%Y-%m-%d}")
    axis.set(xlabel="Strike over forward", ylabel="Implied volatility (% a year)")
