"""The layout of the panel of sorted portfolios."""

import json
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels.arrays import Floats, Ints
from pricing_kernels.errors import InsufficientDataError
from pricing_kernels.nonlinear.stocks.portfolios import Period

_FACTORS = ["mkt", "smb", "hml", "mom", "coskew"]


class Returns(NamedTuple):
    """Returns by trading day, and from each formation to its expiry."""

    daily: Floats
    held: Floats


def join_periods(blocks: Sequence[Floats]) -> Returns:
    """Join the results of `Holding.returns`. Nothing is held on the very first day."""
    daily = np.vstack([blocks[0][:1] * np.nan, *(block[:-1] for block in blocks)])
    return Returns(daily, np.array([block[-1] for block in blocks]))


def portfolio_panel(deciles: Returns, counts: Ints, names: list[str]) -> xr.Dataset:
    """Label the deciles."""
    dims, shape = ("sort", "weighting", "decile"), (-1, len(names), 2, 10)
    return xr.Dataset(
        {
            "returns": (("time", *dims), deciles.daily.reshape(shape)),
            "holding_returns": (("date", *dims), deciles.held.reshape(shape)),
            "stocks": (("date", "sort"), counts, {"units": "count"}),
        },
        coords={"sort": names, "weighting": ["vw", "ew"], "decile": np.arange(1, 11)},
    )


def factor_panel(
    own: Returns, further: Returns, series: pd.DataFrame, schedule: list[Period], settlement: str
) -> xr.Dataset:
    """Label the factors. Supplied ones replace ours, except to an open, which they do not have."""
    daily, held = (np.hstack(pair) for pair in zip(own, further, strict=True))
    riskfree = np.asarray(series.get("riskfree", np.full(len(series), np.nan)))

    def compounded(returns: Floats) -> Floats:
        spans = [slice(each.formed + 1, (each.expiry or 0) + 1) for each in schedule]
        return np.array([np.prod(1 + returns[span]) - 1 for span in spans])

    for column, name in enumerate(_FACTORS):
        if name in series:
            daily[:, column] = series[name].to_numpy() + (riskfree if name == "mkt" else 0)
            if settlement == "close":
                held[:, column] = compounded(daily[:, column])
    panel = xr.Dataset(
        {"market": ("time", daily[:, 0].copy()), "holding_market": ("date", held[:, 0].copy())}
    )
    daily[:, 0] -= riskfree
    held[:, 0] -= compounded(riskfree)
    if "riskfree" in series:
        panel["riskfree"] = ("time", riskfree)
    return panel.assign(
        factors=(("time", "factor"), daily), holding_factors=(("date", "factor"), held)
    ).assign_coords(factor=_FACTORS)


def dated(panel: xr.Dataset, time: pd.DatetimeIndex, schedule: list[Period]) -> xr.Dataset:
    """Attach the dates, and keep the formations whose expiry has passed."""
    ended = [position for position, each in enumerate(schedule) if each.expiry is not None]
    panel = panel.isel(date=ended).assign_coords(
        time=time,
        date=time[[schedule[position].formed for position in ended]],
        expiry=("date", time[[schedule[position].expiry for position in ended]]),
    )
    for values in panel.values():
        values.attrs.setdefault("units", "decimal")
    return panel


def without_empty(panel: xr.Dataset, lacking: dict[str, str]) -> xr.Dataset:
    """Drop the sorts and factors that were never formed; `omitted` says what each lacks."""
    sorts = panel["returns"].notnull().any(["time", "weighting", "decile"])
    factors = panel["factors"].notnull().any("time")
    if not sorts.any():
        raise InsufficientDataError(
            "No sort could be formed: on no date do ten stocks pass the filters on share code, "
            "exchange and price."
        )
    empty = [*sorts["sort"].values[~sorts.values], *factors["factor"].values[~factors.values]]
    omitted = dict.fromkeys(map(str, empty), "more stocks or a longer history") | lacking
    kept = panel.isel(sort=sorts.values, factor=factors.values)
    formed = {*kept["sort"].values, *kept["factor"].values}
    return kept.assign_attrs(
        omitted=json.dumps({name: need for name, need in omitted.items() if name not in formed})
    )
