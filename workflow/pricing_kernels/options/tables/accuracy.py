"""The table of recovered against true moments and densities."""

import numpy as np
import xarray as xr

from pricing_kernels.exhibits.table import Column, Table

_PANELS = {f"moments_{months}m": f"{months}-month moments" for months in (1, 3, 6, 12)} | {
    "cdi": "Spline, Pareto tails",
    "nonlinear": "Polynomial, no tails",
    "nonlinear_gev": "Polynomial, GEV tails",
    "month_end": "Polynomial, month ends",
}
_ROWS = {
    "forward": "Forward",
    "moment_2": "Second moment",
    "moment_3": "Third moment",
    "moment_4": "Fourth moment",
    "misplaced_mass": "Misplaced mass",
    "cdf": "Distribution function",
}
_COLUMNS = (
    Column("dates", "Dates", ".0f"),
    Column("median", "Median (%)", ".2f"),
    Column("absolute_95", "95th pct., absolute (%)", ".2f"),
    Column("largest", "Largest (%)", ".2f"),
)
_NOTE = (
    "Errors of the option path on quotes with ticks, spreads and bad prices. For forwards and "
    "central moments they are relative to the true value. Corridor moments leave out what lies "
    "beyond the last quoted strike, so they fall short, and more so at higher orders. For "
    "densities, errors are in percentage points of probability: misplaced mass is half the "
    "integral of the absolute error, and the other row is each date's largest error in the "
    "distribution function."
)


def build(accuracy: xr.Dataset) -> Table:
    """Summarise each error over dates."""
    title = "Moments and densities against the truth"
    table = Table(title, _NOTE, _COLUMNS, _PANELS, _ROWS, "Error in", stacked=True)
    table.panel_stub = "Estimate"
    for measure in accuracy["error"]:
        errors = 100 * measure.dropna("date").to_numpy()
        cells = {
            "dates": errors.size,
            "median": np.median(errors),
            "absolute_95": np.quantile(np.abs(errors), 0.95),
            "largest": np.abs(errors).max(),
        }
        table.add(measure["panel"].item(), measure["row"].item(), cells)
    return table
