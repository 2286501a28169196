"""The table of index-implied prices against real quotes."""

import xarray as xr

from pricing_kernels.exhibits.table import Column, Table

_ROWS = {
    "1m_wednesdays": "1 month, Wednesdays",
    "1m_other_days": "1 month, other days",
    "3m": "3 months",
    "6m": "6 months",
    "12m": "12 months",
}
_COLUMNS = (
    Column("chains", "Chains", ".0f"),
    Column("median_rmse", "Median error", ".2f"),
    Column("largest_rmse", "Largest error", ".2f"),
    Column("flat_rmse", "Flat smile", ".2f"),
    Column("variance_ratio", "Variance ratio", ".3f"),
    Column("variance_correlation", "Correlation", ".4f"),
    Column("forward_error", "Forward error (%)", ".2f"),
)
_NOTE = (
    "The index-implied law is priced at the strikes of real standard chains whose out-of-the-money "
    "bid is at least 0.50. A chain's error is the root mean square difference in implied "
    "volatility, in percentage points; the flat smile is the median error of using the volatility "
    "index at every strike. The variance ratio is the median of the index-implied over the quoted "
    "second moment on those strikes, and the correlation is between the two. The forward error is "
    "the median absolute gap to the parity forward. The default kurtosis ratio was chosen on "
    "one-month Wednesdays of 2010 to 2013, and the skewness decay on those years' longer chains."
)


def build(errors: xr.Dataset) -> Table:
    """Summarise the errors by horizon."""
    chains = errors.drop_dims("quote").to_dataframe()
    weekday = (chains["date"].dt.day_of_week == 2).map(
        {True: "1m_wednesdays", False: "1m_other_days"}
    )
    group = weekday.where(chains["horizon"] == 1, chains["horizon"].astype(str) + "m")
    title = "Index-implied prices against real quotes"
    table = Table(title, _NOTE, _COLUMNS, row_labels=_ROWS, stub="Horizon")
    for row in (row for row in _ROWS if (group == row).any()):
        part = chains[group == row]
        ours, quoted = part["implied_variance"], part["quoted_variance"]
        cells = {
            "chains": len(part),
            "median_rmse": 100 * part["rmse"].median(),
            "largest_rmse": 100 * part["rmse"].max(),
            "flat_rmse": 100 * part["flat_rmse"].median(),
            "variance_ratio": (ours / quoted).median(),
            "variance_correlation": ours.corr(quoted) if len(part) > 2 else None,
            "forward_error": 100 * part["forward_error"].abs().median(),
        }
        table.add("all", row, cells)
    return table
