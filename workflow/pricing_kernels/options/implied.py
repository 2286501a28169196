"""Index-implied option prices: a `quotes` panel made from Cboe's VIX and SKEW histories."""

import logging
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels.errors import InputError
from pricing_kernels.options import calendar
from pricing_kernels.options.nig import NormalInverseGaussian, match_indices
from pricing_kernels.provenance import label

SOURCE = "option prices from Cboe's VIX and SKEW, a two-number summary of each smile"
VOLATILITY_INDICES = {1: "vix", 3: "vix3m", 6: "vix6m", 12: "vix1y"}

_SKEW_DAYS = 30
_TICK = 0.05
# Log strikes in standard deviations: a twentieth apart at the money, sparser further out.
_STRIKES = np.sinh(0.05 * (np.arange(-70, 50) + 0.5))


class Implied(NamedTuple):
    """The law of the forward return to one expiry, and that expiry's forward."""

    law: NormalInverseGaussian
    total_volatility: float
    forward: float
    discount: float


def implied_law(
    day: Mapping[str, float],
    horizon: int,
    maturity: float,
    kurtosis_ratio: float = 2.1,
    skewness_decay: float = 0.05,
) -> Implied | None:
    """Build the law from one day of the `cboe_indices` panel; None if that day lacks a value.

    The variance is (index/100)² T for the volatility index of `horizon` months. The skewness is
    (100 − SKEW)/10 at 30 days, times (days/30)^(−skewness_decay).
    """
    volatility = day.get(VOLATILITY_INDICES[horizon], np.nan) / 100 * np.sqrt(maturity)
    stretch = maturity * calendar.DAYS_PER_YEAR / _SKEW_DAYS
    skewness = (100 - day["skew"]) / 10 * stretch**-skewness_decay
    forward = day["close"] * np.exp((day["rate"] - day["dividend_yield"]) * maturity)
    if not np.isfinite(volatility + skewness + forward):
        return None
    try:
        law = match_indices(volatility**2, skewness, kurtosis_ratio)
    except InputError as error:
        logging.getLogger(__name__).warning("Left out one index-implied chain: %s", error)
        return None
    return Implied(law, volatility, forward, np.exp(-day["rate"] * maturity))


def daily_values(indices: xr.Dataset) -> dict[np.datetime64, dict[str, float]]:
    """Turn the `cboe_indices` panel into one mapping per day."""
    names = [str(name) for name in indices.data_vars]
    rows = np.column_stack([indices[name] for name in names]).tolist()
    days = calendar.as_days(indices["time"])
    return {day: dict(zip(names, row, strict=True)) for day, row in zip(days, rows, strict=True)}


def implied_quotes(
    indices: xr.Dataset, kurtosis_ratio: float = 2.1, skewness_decay: float = 0.05
) -> xr.Dataset:
    """Price calls and puts, with bid equal to ask, on the dates that the studies use.

    As in the market, strikes end where the out-of-the-money price falls below five cents.
    """
    days = daily_values(indices)
    chains = []
    for date, expiry, horizon, standard in sorted(set(_contracts(min(days), max(days)))):
        maturity = float(calendar.years_to_settlement(date, expiry))
        day = days.get(date)
        if day and (law := implied_law(day, horizon, maturity, kurtosis_ratio, skewness_decay)):
            terms = {"date": date, "settlement": expiry, "standard": standard}
            market = {name: day[name] for name in ("rate", "dividend_yield")}
            chains.append((_price(law), terms | market | {"underlying": day["close"]}))
    if not chains:
        raise InputError("The VIX, SKEW, index and bill rate histories share no date.")
    sizes = [priced["strike"].size for priced, _ in chains]
    columns = {name: np.repeat([c[name] for _, c in chains], sizes) for name in chains[0][1]}
    columns |= {name: np.concatenate([c[name] for c, _ in chains]) for name in chains[0][0]}
    columns |= {name: columns[name].astype("datetime64[ns]") for name in ("date", "settlement")}
    columns |= dict.fromkeys(("volume", "open_interest"), np.full(sum(sizes), np.nan))
    panel = xr.Dataset({name: ("quote", values) for name, values in columns.items()})
    panel = panel.assign_attrs(layout="index-implied", symbol="SPX", units="index points")
    return label(panel, "index-implied", SOURCE)


def _contracts(
    first: np.datetime64, last: np.datetime64
) -> Iterator[tuple[np.datetime64, np.datetime64, int, bool]]:
    """Yield quote date, settlement day, horizon in months, and whether it is a monthly expiry."""
    months = calendar.as_months(pd.date_range(calendar.as_months(first)[()], last, freq="MS"))
    following = months + np.timedelta64(1, "M")
    schedules = [
        (calendar.monthly_expiry(months), calendar.monthly_expiry(months, horizon), horizon, True)
        for horizon in VOLATILITY_INDICES
    ]
    schedules.append((calendar.month_end(months), calendar.month_end(following), 1, False))
    for days in (29, 30):
        dates = calendar.third_friday(following) - np.timedelta64(days, "D")
        schedules.append(
            (calendar.last_trading_day(dates), calendar.monthly_expiry(following), 1, True)
        )
    for dates, expiries, horizon, standard in schedules:
        for date, expiry in zip(dates, expiries, strict=True):
            yield date, expiry, horizon, standard


def _price(implied: Implied) -> dict[str, np.ndarray]:
    moneyness = np.exp(implied.total_volatility * _STRIKES)
    scale = implied.forward * implied.discount
    outside = scale * implied.law.prices(moneyness, moneyness > 1)
    moneyness, outside = moneyness[outside >= _TICK], outside[outside >= _TICK]
    intrinsic = scale * np.maximum(np.column_stack([moneyness - 1, 1 - moneyness]), 0.0)
    price = (outside[:, None] + intrinsic).ravel()
    return {
        "strike": np.repeat(moneyness * implied.forward, 2),
        "is_call": np.tile([False, True], moneyness.size),
        "bid": price,
        "ask": price,
    }
