"""Tell the standard monthly contract from the others, and pick the rows that the papers use."""

import re

import numpy as np
import pandas as pd

from pricing_kernels.arrays import Bools
from pricing_kernels.options import calendar
from pricing_kernels.options.calendar import Days

_PM_ROOT = re.compile(r"(SPX|NDX|RUT|VIX|DJX)(W|PM|P|Q)")
_BINARY_AND_RANGE_ROOTS = frozenset({"BSZ", "BVZ", "SRO"})
_SPX_SECID = "108105"
_LONGEST_DAYS, _LONGEST_DAYS_AT_EXPIRY = 100, 560


def root(symbol: str) -> str:
    """Return the root of a contract's symbol: SPXW of "SPXW 200323C1500000"."""
    return re.sub(r"[\s_]*\d{6}[CP]\d+$", "", symbol.strip().upper()).lstrip("^$.")


def underlying(symbol: str) -> str:
    """Name the index behind a root, ticker or OptionMetrics secid: SPX for SPXW or 108105."""
    name = root(symbol).removesuffix(".0")
    if match := _PM_ROOT.fullmatch(name):
        return match[1]
    return "SPX" if name == _SPX_SECID else name


def is_pm_root(symbol: str) -> bool:
    """Say whether a symbol belongs to the weekly, quarterly or PM-settled series of an index."""
    return _PM_ROOT.fullmatch(root(symbol)) is not None


def is_exotic_root(symbol: str) -> bool:
    """Say whether a symbol is one of Cboe's binary or range options, listed among the others."""
    return root(symbol) in _BINARY_AND_RANGE_ROOTS


def settle(listed: Days, weekly: Bools) -> tuple[Days, Bools]:
    """Return the settlement day of each listed expiry, and whether it is the standard contract."""
    codes, distinct = _distinct(listed)
    monthly, other = (calendar.settlement_day(distinct, kind) for kind in (True, False))
    standard = calendar.is_monthly_expiry(monthly)[codes] & ~weekly
    return np.where(standard, monthly[codes], other[codes]), standard


def used_by_papers(dates: Days, settlement: Days, standard: Bools) -> Bools:
    """Mark standard contracts on the studies' dates: to 560 days on expiry days, else to 100."""
    codes, distinct = _distinct(dates)
    longest = np.where(calendar.is_monthly_expiry(distinct), _LONGEST_DAYS_AT_EXPIRY, _LONGEST_DAYS)
    near = calendar.days_between(dates, settlement) <= longest[codes]
    return standard & near & calendar.is_study_date(distinct)[codes]


def separate_neighbours(quotes: pd.DataFrame) -> pd.DataFrame:
    """Where one day lists a monthly expiry under two dates, keep the later one as standard.

    The earlier is a weekly: a Thursday next to the Friday, or a Friday next to the Saturday.
    """
    chain = [quotes["date"], quotes["settlement"], quotes["standard"]]
    earlier = quotes["standard"] & (
        quotes["listed"] < quotes["listed"].groupby(chain).transform("max")
    )
    return quotes.assign(
        standard=quotes["standard"] & ~earlier,
        settlement=quotes["settlement"].mask(earlier, quotes["listed"]),
    ).drop(columns="listed")


def _distinct(days: Days) -> tuple[np.ndarray, Days]:
    codes, distinct = pd.factorize(days.astype("datetime64[D]").view(np.int64))
    return codes, distinct.view("datetime64[D]")
