"""The numbers that the paper quotes in prose."""

import math

import xarray as xr

from pricing_kernels.exhibits.table import Column, Table
from pricing_kernels.nonlinear.rows import Row, select_rows
from pricing_kernels.nonlinear.tables import common

_Line = tuple[str, str, float]  # key, label, value
_SHAPE = {
    "kernel_months": "Months with a kernel",
    "u_shaped": "Months in which it turns up within the strikes (%)",
    "above_strikes": "Months with a return above the highest strike",
    "above_strikes_by": "Their mean distance from it (percentage points)",
    "below_strikes": "Months with a return below the lowest strike",
    "negative_density_months": "Months with some negative risk-neutral density",
    "highest_kernel": "Highest realized kernel, before the cap",
    "capped_months": "Months in which the cap binds",
}


def _first(rows: list[Row], name: str, column: str) -> float:
    return next((row.get(column, math.nan) for row in rows if row["name"] == name), math.nan)


def _premia(pricing: xr.Dataset) -> list[_Line]:
    main = common.stock_rows(select_rows(pricing, market="main", sample="sample", weighting="vw"))
    europe = common.stock_rows(select_rows(pricing, market="second", weighting="vw"))
    lines = [
        ("upside", "Average upside premium (% a year)", _first(main, "average", "upside")),
        ("upside_hedged", "The same, net of market beta", _first(main, "average", "upside_hedged")),
        ("upside_europe", "Average upside premium in Europe", _first(europe, "average", "upside")),
    ]
    names = {"average": "average", "beta": "beta", "vix_beta": "VIX beta", "industry": "industry"}
    for name, words in names.items():
        share = 100 * _first(main, name, "upside") / _first(main, name, "capm")
        lines.append((f"share_{name}", f"Upside premium over CAPM alpha, {words} (%)", share))
    return lines


def _kernel(pricing: xr.Dataset) -> list[_Line]:
    shapes = select_rows(pricing, "shape", shape_sample="sample")
    lines = [(key, text, row.get(key, math.nan)) for row in shapes for key, text in _SHAPE.items()]
    for model in ("capm", "ff3"):
        if f"{model}_kernel" in pricing:
            highest = float(pricing[f"{model}_kernel"].max())
            lines.append((f"highest_{model}", f"Highest realized {model.upper()} kernel", highest))
    for name, words in (("m", "M"), ("monotone", "the monotone M")):
        if f"anchor_{name}" in pricing:
            value = float(pricing[f"anchor_{name}"])
            lines.append((f"anchor_{name}", f"Constant that anchors {words}", value))
    return lines


def _example(kernel: xr.Dataset, date: str) -> list[_Line]:
    expiry = kernel[["start", "realized_return", "realized_kernel"]].sel(timing="expiry")
    months = expiry.to_dataframe()
    return [
        line
        for _, month in months[months["start"] == date].iterrows()
        for line in (
            (
                "example_return",
                f"Log return after {date} (%)",
                100 * math.log(month["realized_return"]),
            ),
            ("example_kernel", "Realized kernel of that month", month["realized_kernel"]),
        )
    ]


def _variance(swap: xr.Dataset, pricing: xr.Dataset) -> list[_Line]:
    rows = select_rows(swap, market="main", weighting="vw")
    lines = [("swap_mean", "Mean swap excess return (% a month)", 100 * float(swap["swap"].mean()))]
    lines.append(("alpha", "Average alpha (% a year)", _first(rows, "average", "alpha")))
    for name in ("average", "momentum"):
        premium = _first(rows, name, "variance_premium")
        lines.append((f"premium_{name}", f"Variance premium, {name} (% a year)", premium))
    if "m_kernel" in pricing and swap.attrs["timing"] == "expiry":
        rho = pricing["m_kernel"].to_series().corr(swap["swap_kernel"].to_series())
        lines.append(("correlation", "Correlation of its kernel with M (%)", 100 * rho))
    return lines


def build(pricing: xr.Dataset, kernel: xr.Dataset, variance_swap: xr.Dataset | None) -> Table:
    """Collect them from the estimates."""
    panels = {
        "premium": _premia(pricing),
        "kernel": _kernel(pricing) + _example(kernel, "2008-06-18"),
    }
    if variance_swap is not None:
        panels["variance_swap"] = _variance(variance_swap, pricing)
    averages = select_rows(pricing, market="main", sample="sample", group="average", weighting="vw")
    averages = common.in_groups(averages, "average")
    table = Table(
        title="Numbers that the paper quotes in prose",
        note="".join(f"The average is the row {common.row_label(x)} of Table 2. " for x in averages)
        + "Statistics of the kernel refer to the periods from quote date to expiry.",
        columns=[Column("value", "Value", ".4g")],
        panel_labels={
            "premium": "Upside risk",
            "kernel": "The kernel",
            "variance_swap": "The variance-swap model",
        },
        row_labels={key: label for lines in panels.values() for key, label, _ in lines},
    )
    if not averages:
        table.omitted.append("Averages: need two or more of the sorts in Panel A of Table 2")
    for panel, lines in panels.items():
        for key, _, value in lines:
            table.add(panel, key, {"value": value})
    return table
