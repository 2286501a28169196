"""Figure 1."""

import itertools

import xarray as xr

from pricing_kernels.exhibits.figure import (
    COLORS,
    LINESTYLES,
    Figure,
    legend_below,
    shade_recessions,
    subplots,
)
from pricing_kernels.isdf import stored


def build(commonality: xr.Dataset, recessions: xr.Dataset | None) -> Figure:
    frequency, part = list(stored.by_frequency(commonality).items())[-1]
    smooth = xr.Dataset({"kernel": part["smooth_kernel"], "first": part["smooth_first"]})
    smooth = smooth.dropna("time")
    canvas, (top, bottom) = subplots(2, 1, height=5.4, sharex=True)
    styles = zip(itertools.cycle(COLORS), itertools.cycle(LINESTYLES))
    for name, title in stored.recall(commonality, "titles").items():
        color, style = next(styles)
        top.plot(smooth["time"], smooth["kernel"].sel(set=name), c=color, ls=style, label=title)
    top.set_ylabel("I-SDF (mean = 1)")
    top.set_title("A. The kernels", loc="left")
    bottom.plot(smooth["time"], smooth["first"], c="black")
    bottom.set_title("B. Their first principal component", loc="left")
    bottom.set(ylabel="Component (mean = 0)", xlabel="Year")
    legend_below(canvas, top, columns=2)
    for axis in (top, bottom):
        shade_recessions(axis, recessions)
        axis.set_xlim(*smooth["time"].values[[0, -1]])

    omitted = stored.recall(commonality, "omitted")
    if recessions is None:
        omitted.append("Recession shading: needs NBER recession dates.")
    note = [
        "Centred three-year averages of the out-of-sample kernels, each scaled to a mean of one, "
        "and of their first principal component.",
        *([] if recessions is None else ["Grey bands are NBER recessions."]),
        *stored.recall(commonality, "remarks"),
    ]
    title = f"The {frequency} I-SDFs and their first principal component"
    return Figure(canvas, title=title, note=" ".join(note), omitted=omitted)
