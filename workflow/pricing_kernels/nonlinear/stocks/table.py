"""What was sorted: the stocks behind each set of deciles."""

import json

import xarray as xr

from pricing_kernels.exhibits.table import Column, Table

_LABELS = {
    "beta": "Beta",
    "vol": "Vol",
    "ivol": "Ivol",
    "max": "Max",
    "momentum": "Mom",
    "turnover": "Turn",
    "zero_trade": "Ztrade",
    "vix_beta": "VIX beta",
    "size": "Size",
    "book_to_market": "B/M",
    "investment": "Inv",
    "profitability": "Prof",
    "accruals": "Acc",
    "industry": "Industry",
}


def build(portfolios: xr.Dataset) -> Table:
    """Months, numbers of stocks and the extreme deciles' spread for each sort."""
    attrs = portfolios.attrs
    breakpoints = "all stocks"
    if attrs["has_exchanges"]:
        breakpoints = "NYSE stocks"
        if attrs["breakpoints"] == "all":
            breakpoints = "all stocks for the eight market-data sorts, and NYSE stocks otherwise"
    table = Table(
        title="The stocks behind the sorted portfolios",
        note=(
            f"{attrs['rows_read']:,} daily rows of {attrs['permnos']:,} securities were read, "
            f"{attrs['repeated_rows']:,} repeated rows dropped and {attrs['delistings_added']:,} "
            "delisting returns added to those already in the daily returns. Common stocks priced "
            f"at ${attrs['min_price']:g} or more are sorted 30 days before each monthly expiry and "
            f"held to its {attrs['settlement']}. Breakpoints come from {breakpoints}. Ivol is the "
            f"residual from {attrs['residual_factors'].upper()}. Spreads are twelve times the mean "
            "return of portfolio 10 less portfolio 1, over all months shown. Industries have no "
            "order, and so no spread."
        ),
        columns=[
            Column("first_year", "From", ".0f"),
            Column("last_year", "To", ".0f"),
            Column("months", "Months", ".0f"),
            Column("mean_stocks", "Mean stocks", ".0f"),
            Column("fewest_stocks", "Fewest", ".0f"),
            Column("spread_vw", "VW spread (%)", ".2f"),
            Column("spread_ew", "EW spread (%)", ".2f"),
        ],
        panel_labels={"stocks": ""},
        row_labels=_LABELS,
        stub="Sort",
        omitted=[
            f"{_LABELS.get(name, name.upper())}: needs {need}"
            for name, need in json.loads(attrs["omitted"]).items()
        ],
    )
    for name in portfolios["sort"].values:
        counts = portfolios["stocks"].sel(sort=name).to_series().loc[lambda count: count > 0]
        held = portfolios["holding_returns"].sel(sort=name)
        spread = 1200 * (held.sel(decile=10) - held.sel(decile=1)).to_pandas().mean()
        cells = {
            "first_year": counts.index.min().year,
            "last_year": counts.index.max().year,
            "months": len(counts),
            "mean_stocks": counts.mean(),
            "fewest_stocks": counts.min(),
        }
        if name != "industry":
            cells |= spread.add_prefix("spread_").to_dict()
        table.add("stocks", str(name), cells)
    return table
