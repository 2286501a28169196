"""Turn a batch of any layout into quotes: first the contracts, then the prices of those kept."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pricing_kernels.arrays import Bools, Floats
from pricing_kernels.data.batch import Batch
from pricing_kernels.data.quotes import contracts
from pricing_kernels.data.quotes.entry import Entry
from pricing_kernels.data.quotes.layouts import Layout
from pricing_kernels.errors import InputError
from pricing_kernels.options import calendar
from pricing_kernels.options.calendar import Days

_IS_CALL = {"c": True, "call": True, "calls": True, "p": False, "put": False, "puts": False}
_OCC_SYMBOL = re.compile(r"(\d\d)(\d\d)(\d\d)([CP])\d{8}$")
_NEW_YORK_BEHIND_UTC = np.timedelta64(5, "h")
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?")


@dataclass(frozen=True)
class Rows:
    """A batch with the dates and the kind of contract of each row."""

    batch: Batch
    date: Days
    listed: Days
    settlement: Days
    standard: Bools

    def take(self, keep: Bools) -> "Rows":
        """Return the rows where `keep` is true."""
        date, listed, settlement = self.date[keep], self.listed[keep], self.settlement[keep]
        return Rows(self.batch.take(keep), date, listed, settlement, self.standard[keep])


def check_entry(layout: Layout, entry: Entry) -> None:
    """Require a quote date and an expiry, each from either the file or its entry."""
    if entry.symbol is not None and "symbol" not in layout.columns:
        raise InputError(
            f"{entry.file}: there is no column that names the underlying, so remove `symbol` from"
            " its entry."
        )
    for key, roles in (("quote_date", {"date", "utc_time"}), ("expiry", {"expiry", "contract"})):
        in_file, stated = bool(roles & layout.columns.keys()), getattr(entry, key) is not None
        if not in_file and not stated:
            raise InputError(
                f"{entry.file}: this {layout.name} file has no {key.replace('_', ' ')}. State it"
                f' in the entry, as in {{file: {entry.file.name}, {key}: "2024-01-19"}}.'
            )
        if in_file and stated:
            raise InputError(
                f"{entry.file}: the file gives each row's {key.replace('_', ' ')}, so remove"
                f" `{key}` from its entry."
            )


def is_ordinary(batch: Batch, layout: Layout) -> Bools:
    """Mark the plain options: no adjusted deliverable, and no binary or range payoff."""
    ordinary = np.ones(len(batch), dtype=bool)
    if column := layout.columns.get("special_settlement"):
        ordinary &= batch.apply(column, lambda flag: flag in ("0", "0.0", ""))
    if "underlying_bid" in layout.columns and (column := layout.columns.get("root")):
        ordinary &= ~batch.apply(column, contracts.is_exotic_root)
    return ordinary


def identify(batch: Batch, layout: Layout, entry: Entry, symbol: str | None) -> Rows:
    """Read each row's quote date and expiry, and classify its contract."""
    columns = layout.columns
    if "date" in columns:
        date = batch.dates(columns["date"])
    elif "utc_time" in columns:
        date = _trading_dates(batch, columns["utc_time"])
    else:
        date = _stated(entry, "quote_date", len(batch))
    if "expiry" in columns:
        listed = batch.dates(columns["expiry"])
    elif "contract" in columns:
        listed = _from_symbols(batch, columns["contract"])[0]
    else:
        listed = _stated(entry, "expiry", len(batch))
    return Rows(batch, date, listed, *contracts.settle(listed, _weekly(batch, layout, symbol)))


def to_quotes(rows: Rows, layout: Layout, entry: Entry) -> pd.DataFrame:
    """Parse the prices, and return one row per call or put."""
    batch, columns = rows.batch, layout.columns
    strike = batch.numbers(columns["strike"]) / (entry.strike_scale or layout.strike_scale)
    if not (strike > 0).all():
        place = batch.place(int(np.argmin(strike > 0)), columns["strike"])
        raise InputError(f"{place}: the strike is blank or not positive.")
    shared = {
        "date": rows.date.astype("datetime64[s]"),
        "listed": rows.listed.astype("datetime64[s]"),
        "settlement": rows.settlement.astype("datetime64[s]"),
        "standard": rows.standard,
        "strike": strike,
        "underlying": _underlying(batch, layout),
    }
    if "bid" in columns:
        prices = _prices(batch, layout, "")
        return pd.DataFrame({**shared, "is_call": _is_call(batch, layout), **prices})
    sides = [
        pd.DataFrame({**shared, "is_call": side == "call", **_prices(batch, layout, f"{side}_")})
        for side in ("put", "call")
        if {f"{side}_bid", f"{side}_ask"} <= columns.keys()
    ]
    return pd.concat(sides, ignore_index=True)


def _stated(entry: Entry, key: str, count: int) -> Days:
    text = str(getattr(entry, key))
    try:
        day = pd.to_datetime(text, format="%Y-%m-%d")
    except ValueError:
        raise InputError(f"{entry.file}: `{key}` is {text!r}; write it as YYYY-MM-DD.") from None
    return np.full(count, calendar.as_days(day.to_datetime64()))


def _trading_dates(batch: Batch, name: str) -> Days:
    """Read universal time, as seconds since 1970 or as text, and return the day in New York."""
    values, codes = batch.distinct(name)
    if all(re.fullmatch(r"\d{9,10}", value) for value in values):
        moments = np.array(values, dtype=np.int64).astype("datetime64[s]")
    elif all(_ISO_TIME.match(value) and value[11:16] != "00:00" for value in values):
        stamps = pd.to_datetime(values, format="ISO8601", utc=True, errors="coerce")
        if stamps.hasnans:
            return batch.dates(name)
        moments = stamps.tz_localize(None).to_numpy()
    else:
        return batch.dates(name)
    return calendar.as_days(moments - _NEW_YORK_BEHIND_UTC)[codes]


def _from_symbols(batch: Batch, name: str) -> tuple[Days, Bools]:
    """Read the expiry and the type from symbols like SPXW260202C02800000."""
    values, codes = batch.distinct(name)
    parts = pd.Series(values).str.extract(_OCC_SYMBOL)
    expiry = pd.to_datetime("20" + parts[0] + parts[1] + parts[2], format="%Y%m%d", errors="coerce")
    if expiry.isna().any():
        bad = int(expiry.isna().argmax())
        place = batch.place(int(np.argmax(codes == bad)), name)
        raise InputError(f"{place}: {values[bad]!r} is not a symbol like SPX240119C04500000.")
    return calendar.as_days(expiry)[codes], (parts[3] == "C").to_numpy()[codes]


def _weekly(batch: Batch, layout: Layout, symbol: str | None) -> Bools:
    """Mark the contracts that the file itself says are not the standard monthly ones."""
    columns = layout.columns
    weekly = np.zeros(len(batch), dtype=bool)
    if "expiry_indicator" in columns:
        weekly |= batch.apply(columns["expiry_indicator"], lambda kind: kind.lower() in ("w", "d"))
    if "am_settlement" in columns and symbol in ("SPX", None):
        weekly |= batch.apply(columns["am_settlement"], lambda flag: flag in ("0", "0.0"))
    elif "root" in columns:
        weekly |= batch.apply(columns["root"], contracts.is_pm_root)
    return weekly


def _is_call(batch: Batch, layout: Layout) -> Bools:
    if "type" not in layout.columns:
        return _from_symbols(batch, layout.columns["contract"])[1]
    name = layout.columns["type"]
    values, codes = batch.distinct(name)
    for code, value in enumerate(values):
        if value.lower() not in _IS_CALL:
            place = batch.place(int(np.argmax(codes == code)), name)
            raise InputError(f"{place}: {value!r} is neither a call (C) nor a put (P).")
    return np.array([_IS_CALL[value.lower()] for value in values], dtype=bool)[codes]


def _amounts(batch: Batch, name: str | None, blank: float) -> Floats:
    """Read a column that cannot be negative, where vendors write -99.99 for a blank."""
    if name is None:
        return np.full(len(batch), np.nan)
    numbers = batch.numbers(name)
    return np.where(numbers >= 0, numbers, blank)


def _prices(batch: Batch, layout: Layout, side: str) -> dict[str, Floats]:
    blanks = {"bid": 0.0, "ask": np.nan, "volume": 0.0, "open_interest": 0.0}
    return {
        role: _amounts(batch, layout.columns.get(side + role), blank)
        for role, blank in blanks.items()
    }


def _underlying(batch: Batch, layout: Layout) -> Floats:
    """Return the underlying's price, or the middle of its quote."""
    quoted = "underlying_bid" in layout.columns
    roles = ("underlying_bid", "underlying_ask") if quoted else ("underlying",)
    prices = np.array([_amounts(batch, layout.columns.get(role), np.nan) for role in roles])
    return np.where(prices > 0, prices, np.nan).mean(axis=0)
