"""The calendar of US index options: trading days, monthly expiries and settlement.

Functions take anything that numpy reads as dates and return `datetime64[D]` arrays.
"""

from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from pandas.tseries import holiday

from pricing_kernels.arrays import Bools, Floats, Ints

Days: TypeAlias = NDArray[np.datetime64]

DAYS_PER_YEAR = 365.0
_OPEN_TO_CLOSE_DAYS = 6.5 / 24
_CLOSURES = (
    "1985-09-27", "1994-04-27", "2001-09-11", "2001-09-12", "2001-09-13", "2001-09-14",
    "2004-06-11", "2007-01-02", "2012-10-29", "2012-10-30", "2018-12-05", "2025-01-09",
)  # fmt: skip


@cache
def _exchange() -> np.busdaycalendar:
    """Build the New York Stock Exchange's calendar for 1980 to 2060."""
    nearest = holiday.nearest_workday
    rules = [
        (1980, holiday.Holiday("New Year", month=1, day=1, observance=holiday.sunday_to_monday)),
        (1998, holiday.USMartinLutherKingJr),
        (1980, holiday.USPresidentsDay),
        (1980, holiday.GoodFriday),
        (1980, holiday.USMemorialDay),
        (2022, holiday.Holiday("Juneteenth", month=6, day=19, observance=nearest)),
        (1980, holiday.Holiday("Independence Day", month=7, day=4, observance=nearest)),
        (1980, holiday.USLaborDay),
        (1980, holiday.USThanksgivingDay),
        (1980, holiday.Holiday("Christmas", month=12, day=25, observance=nearest)),
    ]
    closed = [as_days(rule.dates(f"{first}-01-01", "2060-12-31")) for first, rule in rules]
    return np.busdaycalendar(holidays=np.concatenate([*closed, as_days(_CLOSURES)]))


def as_days(dates: Any) -> Days:
    """Drop the time of day."""
    return np.asarray(dates, dtype="datetime64").astype("datetime64[D]")


def as_months(dates: Any) -> Days:
    """Return the month of each date; adding an integer to the result adds months."""
    return np.asarray(dates, dtype="datetime64").astype("datetime64[M]")


def days_between(start: Any, end: Any) -> Ints:
    """Count calendar days."""
    return (as_days(end) - as_days(start)).astype(np.int64)


def last_trading_day(dates: Any) -> Days:
    """Return each date, or the trading day before it if the exchange is closed."""
    return np.busday_offset(as_days(dates), 0, roll="backward", busdaycal=_exchange())


def trading_days(start: Any, end: Any) -> Days:
    """List the trading days from `start` to `end`, both included."""
    days = as_days(start) + np.arange(int(days_between(start, end)) + 1).astype("timedelta64[D]")
    return days[np.is_busday(days, busdaycal=_exchange())]


def month_end(months: Any) -> Days:
    """Return the last trading day of each date's month."""
    following = as_months(months) + np.timedelta64(1, "M")
    return last_trading_day(as_days(following) - np.timedelta64(1, "D"))


def third_friday(months: Any) -> Days:
    """Return the third Friday of each date's month, holiday or not."""
    return np.busday_offset(as_days(as_months(months)), 2, roll="forward", weekmask="Fri")


def monthly_expiry(months: Any, ahead: int = 0) -> Days:
    """Return the standard contract's settlement day, `ahead` months after each date's month.

    It is the third Friday, or the day before when that Friday is a holiday.
    """
    return last_trading_day(third_friday(as_months(months) + np.timedelta64(ahead, "M")))


def is_monthly_expiry(dates: Any) -> Bools:
    """Say which dates are third Fridays, or stand in for one that is a US holiday."""
    days = as_days(dates)
    return (days == monthly_expiry(days)) | (days == third_friday(days))


def settlement_day(listed: Any, monthly: Any = True) -> Days:
    """Turn a vendor's expiry date into the day on which the contract settles.

    Vendors date the standard contract on its last trading day (Thursday), on Friday, or on its
    legal expiry (Saturday, until 2015). Where `monthly` is true, all three become the monthly
    expiry. Pass false for contracts known to be weeklies, which may truly end on that Thursday.
    """
    days = as_days(listed)
    expiry = monthly_expiry(days)
    around = (days_between(days, expiry) <= 1) & (days_between(third_friday(days), days) <= 1)
    weekday = np.busday_offset(days, 0, roll="backward")
    return np.where(around & np.asarray(monthly), expiry, weekday)


def years_to_settlement(date: Any, expiry: Any, am_settled: Any = False) -> Floats:
    """Measure from the close of `date` to the close of `expiry`, or to its open if AM-settled."""
    return (
        days_between(date, expiry) - _OPEN_TO_CLOSE_DAYS * np.asarray(am_settled)
    ) / DAYS_PER_YEAR


def is_study_date(dates: Any) -> Bools:
    """Mark the dates that studies use: expiries, month ends, and 28 to 31 days before expiry."""
    days = as_days(dates)
    ahead = days_between(days, monthly_expiry(days, 1))
    return is_monthly_expiry(days) | (days == month_end(days)) | ((ahead >= 28) & (ahead <= 31))
