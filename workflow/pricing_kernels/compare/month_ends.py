"""Option prices for calendar months: from one last trading day to the next."""

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels.options import calendar, moments, schedule
from pricing_kernels.options.chain import Chain
from pricing_kernels.options.curve import volatility_curve
from pricing_kernels.options.filters import clean, recovery_filters
from pricing_kernels.options.maturity import curve_at
from pricing_kernels.options.steps import records


def month_end_moments(
    quotes: xr.Dataset, index: xr.Dataset | None, min_bid: float = 0.0, ncc_power: float = 0.4
) -> xr.Dataset:
    """Price the powers of each calendar month's forward return, with recovery's filters.

    `time` is the end of the month that is priced, `date` its quote date, and `realized_return`
    the index's gross spot return. `premium_bound` is E_Q[R^(1+p)] / E_Q[R^p] − 1.
    """
    chains, history = records.load(quotes, index)
    days, filters = schedule.by_date(chains), recovery_filters(min_bid)

    def describe(first: Chain) -> records.Record:
        expiry = calendar.month_end(calendar.as_months(first.date) + np.timedelta64(1, "M"))[()]
        curve = curve_at(days[first.date], expiry, lambda c: volatility_curve(clean(c, filters)))
        nodes = moments.with_forward_node(curve)
        low, high = moments.power_moments(nodes.moneyness, nodes.price, [ncc_power, ncc_power + 1])
        return records.contract_terms(curve, history) | {
            "central_moment": moments.central_moments(nodes.moneyness, nodes.price),
            "premium_bound": high / low - 1,
            "realized_return": history.settlement(curve.expiry) / curve.spot,
        }

    listed = [found[:1] for date, found in days.items() if date == calendar.month_end(date)]
    months = records.collect(
        *records.first_usable(listed, describe),
        {"central_moment": "order"},
        "chains on a month's last trading day",
    )
    time = pd.DatetimeIndex(months["expiry"].values) + pd.offsets.MonthEnd(0)
    months = months.assign_coords(time=("date", time), order=np.arange(months.sizes["order"]))
    return months.swap_dims(date="time").reset_coords("date")
