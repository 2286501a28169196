"""Step: daily variance forecasts and the ranking of their models."""

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels import provenance
from pricing_kernels.errors import InputError, InsufficientDataError
from pricing_kernels.nonlinear.har import forecast_variance, rank_models
from pricing_kernels.nonlinear.periods import sample_months

_CARRY_DAYS = 5


def daily_table(
    index: xr.Dataset, vix: xr.Dataset | None, realized: xr.Dataset | None
) -> pd.DataFrame:
    """Put the VIX and the realized measures on the index's trading days, where all overlap.

    A missing day takes the previous one's value, for up to five days. Without realized measures
    the day's squared log return stands in for its variance.
    """
    if not index.attrs.get("daily", 1):
        raise InsufficientDataError(
            "The variance model needs daily index closes (datasets.<name>.index)."
        )
    log_return = np.log(index["close"].to_series().dropna()).diff().iloc[1:]
    daily = log_return.to_frame("log_return")
    others = [] if vix is None else [vix[["vix"]]]
    for panel in others if realized is None else [*others, realized]:
        table = panel.reset_coords(drop=True).to_dataframe().dropna()
        daily = daily.loc[table.index[0] : table.index[-1]]
        daily = daily.join(table.reindex(daily.index).ffill(limit=_CARRY_DAYS))
    if realized is None:
        return daily.assign(realized_variance=daily["log_return"] ** 2)
    _check_scale(daily.dropna())
    return daily


def _check_scale(daily: pd.DataFrame) -> None:
    if daily.empty:
        raise InsufficientDataError("The realized measures share no day with the index and VIX.")
    ratio = daily["realized_variance"].mean() / (daily["log_return"] ** 2).mean()
    if not 0.1 < ratio < 10:
        raise InputError(
            f"Realized variance averages {ratio:.3g} times the index's squared daily return. It "
            "must be a daily variance, not annualised and not a volatility; set `units` to "
            "decimal or percent in its entry."
        )


def estimate(
    index: xr.Dataset,
    vix: xr.Dataset | None,
    realized: xr.Dataset | None,
    burn_in_years: float,
    start: str | None,
    end: str | None,
) -> xr.Dataset:
    """Forecast with every feasible specification on all days, and rank them in the sample."""
    forecasts = forecast_variance(daily_table(index, vix, realized), burn_in_years)
    own = provenance.is_own(*(panel for panel in (index, vix, realized) if panel is not None))
    first, last = sample_months(start, end, [forecasts.indexes["time"]] if own else [])
    scores = rank_models(forecasts, first.replace(day=1), last)
    return forecasts.assign(scores.data_vars).assign_attrs(
        **scores.attrs, measure="daily returns" if realized is None else "intraday returns"
    )
