"""Columns, labels and sentences that several tables share."""

from collections.abc import Iterable, Mapping

import xarray as xr

from pricing_kernels.exhibits.table import Column, Table
from pricing_kernels.isdf import stored

FREQUENCY_LABELS = {"monthly": "Monthly", "quarterly": "Quarterly"}

_FACTOR_LABELS = {"sdf": "SDF", "projection": "projection", "mkt": "Mkt"} | {
    name: name.upper() for name in ("smb", "hml", "mom", "rmw", "cma")
}

PAPER_STATISTICS = (
    "To reproduce the paper, t-statistics (in parentheses) are those of an OLS regression across "
    "assets and ignore sampling error in means and betas, and the GLS R² is measured about the "
    "plain average of the whitened means. Both R² are adjusted."
)


def factor_label(name: str) -> str:
    return _FACTOR_LABELS.get(name, name)


def factors_in(rows: Iterable[Mapping[str, object]], prefix: str) -> list[str]:
    """List the factors that have a cell `<prefix><factor>`, the well-known ones first."""
    found = dict.fromkeys(
        key.removeprefix(prefix) for cells in rows for key in cells if key.startswith(prefix)
    )
    return [name for name in _FACTOR_LABELS if name in found] + [
        name for name in found if name not in _FACTOR_LABELS
    ]


def premium_columns(factors: Iterable[str]) -> list[Column]:
    """The intercept and prices of risk, each above its t-statistic."""
    columns = [Column("const", "Const.", ".4f", below="t_const", below_format=".2f")]
    for name in factors:
        key, digits = f"lambda_{name}", ".3f" if name == "sdf" else ".4f"
        label = f"λ {factor_label(name)}"
        columns.append(Column(key, label, digits, below=f"t_{key}", below_format=".2f"))
    return columns


def fit_columns(*, simulated: bool) -> list[Column]:
    """The four measures of fit, with simulated intervals and p-value or the asymptotic p-value."""

    def measure(key: str, label: str, digits: str) -> Column:
        if simulated:
            return Column(key, label, digits, below=(f"{key}_low", f"{key}_high"))
        return Column(key, label, digits)

    return [
        measure("r2_ols", "OLS R² (%)", ".1f"),
        measure("r2_gls", "GLS R² (%)", ".1f"),
        Column("t2", "T²", ".2f", below="p_t2" if simulated else "p_t2_chi2", below_format=".3f"),
        measure("q", "q", ".3f"),
    ]


def paper_cells(cells: stored.Cells) -> stored.Cells:
    """Drop the statistics that belong to the table of standard errors."""
    standard = ("t_fm_", "t_shanken_", "r2_gls_standard")
    return {key: value for key, value in cells.items() if not key.startswith(standard)}


def sample_sentence(*estimates: xr.Dataset) -> str:
    """State the out-of-sample periods and the training window, then any remarks on the data."""
    periods: dict[str, list[str]] = {}
    for estimate in estimates:
        if "samples" in estimate.attrs:
            titles = stored.recall(estimate, "titles")
            for name, period in stored.recall(estimate, "samples").items():
                periods.setdefault(period, []).append(titles[name])
        else:
            periods.setdefault(estimate.attrs["sample"], []).append(estimate.attrs["title"])
    listed = [f"{period} ({'; '.join(titles)})" for period, titles in periods.items()]
    when = next(iter(periods)) if len(periods) == 1 else ", ".join(listed)
    window = estimates[0].attrs["window_months"]
    sentence = f"Out of sample, {when}; refitted each year on the previous {window} months."
    return " ".join([sentence, *stored.gather(estimates, "remarks")])


def with_dominant_dates(
    table: Table, pricing: Iterable[xr.Dataset], frequencies: Iterable[str] = stored.FREQUENCIES
) -> Table:
    """End the table's note with the dates, if any, that dominate its kernels."""
    found = [stored.recall(estimate, "dominant") for estimate in pricing]
    sentences = [text for key in frequencies for each in found for text in each.get(key, [])]
    table.note = " ".join([table.note, *sentences])
    return table
