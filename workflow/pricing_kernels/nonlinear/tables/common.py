"""Columns, labels and wording that the study's tables share."""

from collections.abc import Iterable

import xarray as xr

from pricing_kernels.exhibits.table import Column, Table
from pricing_kernels.nonlinear.rows import Row
from pricing_kernels.nonlinear.sorts import CURVATURE_SORTS, SORTS

MONTHS = Column("months", "Months", "d")
ALPHAS = [
    Column(key, label, ".2f", below=f"p_{key}", below_format=".3f")
    for key, label in {
        "m": "M",
        "upside": "Upside premium",
        "capm": "CAPM",
        "ff3": "FF3",
        "coskew": "CoSkew",
    }.items()
]


def row_label(row: Row) -> str:
    """Name a row, and say so if it departs from the paper's timing or members."""
    label = row["label"]
    if row["group"] == "average" and row.get("members") != len(CURVATURE_SORTS):
        label += f" of {row['members']:.0f}"
    return label + (" (calendar)" if row["timing"] == "calendar" else "")


def add_rows(table: Table, panel: str, rows: Iterable[Row], prefix: str = "") -> None:
    """Add each row's numbers under its name. European rows are named `europe_<sort>`."""
    labels = dict(table.row_labels)
    for row in rows:
        key = prefix + ("europe_" if row.get("market") == "second" else "") + row["name"]
        if labels.setdefault(key, row_label(row)) != row_label(row):
            # Labels belong to the table, so a sort that differs between panels needs its own key.
            key = f"{panel}_{key}"
            labels[key] = row_label(row)
        table.add(panel, key, numbers(row))
    table.row_labels = labels


def numbers(row: Row) -> Row:
    """Return a row without its text."""
    return {name: value for name, value in row.items() if not isinstance(value, str)}


def stock_rows(rows: list[Row]) -> list[Row]:
    """Return the stock strategies in the paper's order."""
    return in_groups(rows, "curvature", "average", "other", "own")


def in_groups(rows: list[Row], *groups: str) -> list[Row]:
    """Return the rows of these groups, group by group, without an average of just one."""
    rows = [row for row in rows if row["group"] != "average" or row["members"] > 1]
    return [row for group in groups for row in rows if row["group"] == group]


def lacking_sorts(rows: list[Row], wanted: Iterable[str] = SORTS) -> list[str]:
    """List the paper's sorts that no row covers."""
    present = {row["name"] for row in rows}
    names = [SORTS[name] for name in wanted if name not in present]
    need = "need stock-level files, or a set of test assets of that name"
    return [f"{', '.join(names)}: {need}"] if names else []


def sample_note(rows: list[Row]) -> str:
    """State the span of the rows and their timing."""
    if not rows:
        return ""
    first, last = min(row["period"][:7] for row in rows), max(row["period"][-7:] for row in rows)
    timings = {row["timing"] for row in rows}
    timing = "from the quote date to the next monthly expiry"
    if timings == {"calendar"}:
        timing = "over calendar months"
    elif "calendar" in timings:
        timing += ", or over calendar months where a row says so"
    return f"Returns run {timing}, within {first} to {last}."


def alpha_note(estimate: xr.Dataset) -> str:
    """Explain the columns of a pricing table."""
    note = (
        "Alphas are means of the kernel times the excess return (eq. 16), in percent a year. "
        f"Two-sided p-values from {estimate.attrs['draws']:,} iid bootstrap draws of months are in "
        "parentheses. M is the option-implied kernel, capped at "
        f"{estimate.attrs['cap']:g} and anchored by eq. 40. The upside premium is the alpha under "
        "its monotone counterpart less the alpha under M (eq. 17)."
    )
    if measure := estimate.attrs.get("measure"):
        note += f" The variance forecast uses {measure}."
    return note


def lacking_classes(rows: list[Row]) -> list[str]:
    """List which of Europe, straddles and commodities no row covers."""
    present = {row["group"] if row["market"] == "main" else "europe" for row in rows}
    needs = {
        "europe": "European stocks: need datasets.<name>.europe",
        "options": "Straddles: need at least 24 months of option quotes",
        "commodities": "Commodities: need datasets.<name>.commodities",
    }
    return [text for name, text in needs.items() if name not in present]
