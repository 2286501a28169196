"""Refuse quotes that cannot be one index's options, and count the faulty ones."""

import pandas as pd

from pricing_kernels.errors import InputError

_CHAIN = ["date", "settlement", "standard"]
_CONTRACT = [*_CHAIN, "strike", "is_call"]
_SAMPLE_DATES = 60
_UNIT_FACTOR = 4.0
_LEVEL_GAP = 1.25
_SHORT_MATURITY = pd.Timedelta(days=100)
_MOST_CONFLICTS = 0.1
_SELECT = "Keep one underlying per data set, or select it with `symbol` in the file's entry."


def count_faults(quotes: pd.DataFrame) -> dict[str, int]:
    """Count the crossed, repeated and zero-bid quotes. One quote can be in several counts."""
    return {
        "crossed": int((quotes["bid"] > quotes["ask"]).sum()),
        "duplicate": int(quotes.duplicated(_CONTRACT).sum()),
        "zero_bid": int((quotes["bid"] == 0).sum()),
    }


def check_usable(quotes: pd.DataFrame, name: str) -> None:
    """Require a quote with a positive bid, an ask at or above it, and time left to expiry."""
    expired = quotes["settlement"] <= quotes["date"]
    faults = {
        "expire on or before their quote date": expired,
        "have no bid": quotes["bid"] == 0,
        "have no ask": quotes["ask"].isna(),
        "have a bid above the ask": quotes["bid"] > quotes["ask"],
    }
    if (expired | ~_two_sided(quotes)).all():
        causes = ", ".join(f"{rows.sum():,} {why}" for why, rows in faults.items() if rows.any())
        raise InputError(f"{name}: no usable quote. Of {len(quotes):,} quotes, {causes}.")


def check_strike_unit(quotes: pd.DataFrame, name: str, scale: float) -> None:
    """Require strikes in the unit of the prices.

    By put-call parity, put minus call rises by about one per unit of strike. A file that holds
    only one side is compared with its underlying price instead.
    """
    sample = _sample(quotes)
    pairs = _pairs(sample)
    steps = pairs.groupby(_CHAIN)[["strike", "put_less_call"]].diff().dropna()
    if len(steps) >= 3 and (slope := (steps["put_less_call"] / steps["strike"]).median()) != 0:
        if slope < 0:
            raise InputError(
                f"{name}: calls and puts look swapped: put minus call falls as the strike rises."
            )
        factor, evidence = 1 / slope, "put-call parity"
    elif (ratios := (sample["strike"] / sample["underlying"]).dropna()).size:
        factor, evidence = ratios.median(), "the underlying price"
    else:
        return
    if not 1 / _UNIT_FACTOR < factor < _UNIT_FACTOR:
        suggested = 10.0 ** int(f"{3.16 * factor * scale:e}".split("e")[1])
        raise InputError(
            f"{name}: the strikes are in the wrong unit: by {evidence} they are {factor:.3g} times"
            f" what the prices imply. If the file lists {suggested:g} times the strike, set"
            f" `strike_scale: {suggested:g}` in its entry."
        )


def check_one_underlying(quotes: pd.DataFrame, name: str) -> None:
    """Detect a second underlying without a symbol, from the prices alone."""
    spots = quotes.groupby("date")["underlying"].agg(["min", "max"])
    apart = spots[spots["max"] > _LEVEL_GAP * spots["min"]]
    if len(apart):
        raise InputError(
            f"{name}: two underlyings are mixed: on {apart.index[0]:%Y-%m-%d} the underlying price"
            f" is both {apart['min'].iloc[0]:g} and {apart['max'].iloc[0]:g}. {_SELECT}"
        )
    sample = _sample(quotes)
    _check_one_forward(sample, name)
    prices = sample.groupby(_CONTRACT).agg(bid=("bid", "max"), ask=("ask", "min"))
    conflicts = (prices["bid"] > prices["ask"]).mean()
    if conflicts > _MOST_CONFLICTS:
        raise InputError(
            f"{name}: {conflicts:.0%} of the contracts have conflicting quotes on one day. Either"
            " two underlyings are mixed or there are several snapshots a day; keep one of each."
        )


def _check_one_forward(quotes: pd.DataFrame, name: str) -> None:
    """Require that strike + call - put is about the same across the strikes of short chains."""
    pairs = _pairs(quotes[quotes["settlement"] - quotes["date"] <= _SHORT_MATURITY])
    forwards = (pairs["strike"] - pairs["put_less_call"]).groupby([pairs[key] for key in _CHAIN])
    low, high = forwards.quantile(0.1), forwards.quantile(0.9)
    apart = high > _LEVEL_GAP * low
    if apart.sum() > len(apart) / 2:
        raise InputError(
            f"{name}: two underlyings are mixed: on {low[apart].index[0][0]:%Y-%m-%d} put-call"
            f" parity gives forwards of both {low[apart].iloc[0]:.5g} and"
            f" {high[apart].iloc[0]:.5g}. {_SELECT}"
        )


def _two_sided(quotes: pd.DataFrame) -> pd.Series:
    return (quotes["bid"] > 0) & (quotes["ask"] >= quotes["bid"])


def _sample(quotes: pd.DataFrame) -> pd.DataFrame:
    """Return the sound quotes of a few evenly spaced dates, which show a fault of a whole file."""
    dates = quotes["date"].drop_duplicates()
    chosen = dates.iloc[:: max(len(dates) // _SAMPLE_DATES, 1)]
    return quotes[quotes["date"].isin(chosen) & _two_sided(quotes)]


def _pairs(quotes: pd.DataFrame) -> pd.DataFrame:
    """Return put minus call, at mid prices, for each strike that has both."""
    signed = (quotes["bid"] + quotes["ask"]) * (0.5 - quotes["is_call"])
    strikes = quotes.assign(signed=signed).drop_duplicates(_CONTRACT).groupby([*_CHAIN, "strike"])
    return strikes["signed"].sum(min_count=2).dropna().rename("put_less_call").reset_index()
