"""Step: one market's test assets and factors over the holding periods of its options."""

import pandas as pd
import xarray as xr

from pricing_kernels import provenance
from pricing_kernels.errors import InsufficientDataError
from pricing_kernels.nonlinear import return_sets
from pricing_kernels.nonlinear.alignment import align_returns
from pricing_kernels.nonlinear.periods import calendar_periods, option_periods, sample_months
from pricing_kernels.nonlinear.return_sets import ReturnSet


def _short_straddles(densities: xr.Dataset, months: pd.Index) -> pd.DataFrame:
    """Excess returns of selling a straddle and lending the proceeds."""
    excess = (1 / densities["discount"] - densities["straddle_return"]).transpose("date", ...)
    names = [f"{moneyness:.2f}" for moneyness in densities["moneyness"].to_numpy()]
    return pd.DataFrame(excess.to_numpy(), months, names).dropna(axis=1, how="all")


def _dates(sets: list[ReturnSet]) -> list[pd.DatetimeIndex]:
    return [frame.index for item in sets for frame in item.frames.values()]


def estimate(
    part: str,
    own: xr.Dataset | None,
    stocks: xr.Dataset | None,
    library: xr.Dataset | None,
    commodities: xr.Dataset | None,
    densities: xr.Dataset | None,
    unordered: list[str],
    start: str | None,
    end: str | None,
) -> xr.Dataset:
    """Align the sources. A sort comes from the user's file, else from stocks, else from French.

    Factors come from the user's files only in periods for which the other two have none.
    """
    mine = [] if own is None else return_sets.from_panel(own)
    from_stocks = [] if stocks is None else return_sets.from_stock_panel(stocks)
    assets = [item for item in mine if item.role in ("assets", "commodities")]
    sets = [
        *assets,
        *from_stocks,
        *([] if library is None else return_sets.from_panel(library)),
        *([] if commodities is None else return_sets.from_commodity_panel(commodities)),
        *(item for item in mine if item.role in ("factor", "riskfree")),
    ]
    dates = _dates(sets)
    if not dates:
        raise InsufficientDataError("The non-linear model has no test assets and no market return.")
    last_month = max(x.max() for x in dates) + pd.offsets.MonthEnd(0)
    months = pd.date_range(min(x.min() for x in dates), last_month, freq="ME", name="month")
    schedule, straddles = {"calendar": calendar_periods(months)}, None
    own_dates = _dates(assets + (from_stocks if stocks and provenance.is_own(stocks) else []))
    if densities is not None:
        schedule["expiry"] = option_periods(densities, "expiry")
        if part == "main":
            straddles = _short_straddles(densities, schedule["expiry"].index)
        if provenance.is_own(densities):
            own_dates = [schedule["expiry"].index]
    sample = sample_months(start, end, own_dates)
    return align_returns(sets, schedule, sample, straddles=straddles, unordered=unordered)
