"""Each kernel's HJ distance against that of a constant, with its interval."""

import textwrap

import numpy as np
import xarray as xr

from pricing_kernels.compare import stored
from pricing_kernels.exhibits.figure import COLORS, Figure, subplots

_MOST_SETS = 12


def build(pricing: xr.Dataset) -> Figure:
    """Give each set of test assets a panel, and each kernel a row."""
    labels, sets = stored.kernel_labels(pricing), list(stored.by_set(pricing))
    labels.pop("constant")
    shown, places = sets[:_MOST_SETS], np.arange(len(labels))
    columns = 2 if len(shown) == 4 else min(len(shown), 3)
    rows = -(-len(shown) // columns)
    canvas, axes = subplots(rows, columns, height=rows * (1.1 + 0.16 * len(labels)), sharey=True)
    for axis, (_, part) in zip(axes, shown, strict=False):
        against = part.sel(rival="constant").reindex(kernel=list(labels))
        middle, low, high = (
            100 * against[f"difference{end}"].values for end in ("", "_low", "_high")
        )
        axis.axvline(0, color="0.6", linewidth=0.6)
        axis.hlines(places, low, high, color=COLORS[0])
        faces = np.where((low > 0) | (high < 0), COLORS[0], "white").tolist()
        axis.scatter(middle, places, s=14, facecolors=faces, edgecolors=COLORS[0], zorder=3)
        title = textwrap.shorten(part["title"].item(), 70) + (
            " (I-SDF's own)" if part["fitted"] else ""
        )
        axis.set_title(textwrap.fill(title, 84 // columns))
        axis.set_xlabel("Net squared distance × 100,\nless the constant's")
    axes[0].set_yticks(places, [textwrap.fill(label, 24) for label in labels.values()])
    axes[0].invert_yaxis()
    for axis in axes[len(shown) :]:
        axis.set_visible(False)
    return Figure(
        canvas,
        title="Each kernel's HJ distance against a constant's",
        note=(
            "Left of zero, the kernel prices the set better than no adjustment for risk does. Bars "
            f"are {stored.bootstrap(pricing)}; a filled point's interval excludes zero. Squared "
            f"distances are net of sampling noise. {stored.design(pricing)}"
        ),
        omitted=[
            *stored.omitted(pricing),
            *(f"{part['title'].item()}: only in the tables." for _, part in sets[_MOST_SETS:]),
        ],
    )
