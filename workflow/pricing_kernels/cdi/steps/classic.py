"""The classic density-ratio kernel for each window, and the historical densities' moments."""

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels.arrays import Floats, Ints
from pricing_kernels.cdi.classic import RollingHistory, average_ratio, density_ratios
from pricing_kernels.cdi.sample import Sample
from pricing_kernels.cdi.steps.observed import (
    describe,
    observed_months,
    require_one_economy,
    return_grid,
    warn_if_short,
)
from pricing_kernels.cdi.steps.reading import with_rise
from pricing_kernels.cdi.steps.truth import known_densities
from pricing_kernels.errors import InsufficientDataError
from pricing_kernels.inference.bootstrap import percentile_interval, weight_batches
from pricing_kernels.options.calendar import third_friday
from pricing_kernels.seeds import stream

_SUMMARY_WINDOW = 60
_FEWEST_MONTHS = 12
# Past returns span the same days of the month as the options do.
_HORIZON_DAYS = 29
_STALEST = pd.Timedelta(days=5)


def estimate(
    densities: xr.Dataset,
    index: xr.Dataset,
    truth: xr.Dataset | None,
    part: str,
    start: str | None,
    end: str | None,
    window_years: list[int],
    resamples: int,
    confidence: float,
    return_range: list[float],
    seed: int,
) -> xr.Dataset:
    """Average the monthly ratios over the quote dates that have a full window of past returns."""
    require_one_economy(densities, index, "index history")
    months, grid = observed_months(densities, part, start, end), return_grid(return_range)
    history, ends, available = _monthly_history(index["close"].to_series(), months.indexes["date"])
    usable = [years for years in window_years if (available >= 12 * years).sum() >= _FEWEST_MONTHS]
    if not usable:
        raise InsufficientDataError(
            f"The classic estimator needs {_FEWEST_MONTHS} quote dates that each follow "
            f"{12 * min(window_years)} months of daily closes; the {part} index has "
            f"{(available >= 12 * min(window_years)).sum()}."
        )
    warn_if_short(months.sizes["date"], f"the {part} index's sample")
    risk_neutral = Sample.from_densities(months).densities(grid)
    known, results = known_densities(truth, months, grid), []
    for years in usable:
        kept = available >= 12 * years
        physical = RollingHistory(history, ends[kept], 12 * years).densities(grid)
        rng = stream(seed, "cdi", "classic", part, years)
        band = _band(density_ratios(risk_neutral[kept], physical), rng, resamples, confidence)
        if known is not None:
            average = known["projected_kernel"].isel(date=kept).mean("date")
            band["true_kernel"] = ("gross_return", average.values)
        results.append(band.assign(months=kept.sum()))
    result = xr.concat(results, "window_years", data_vars="all")
    result = with_rise(result.assign_coords(window_years=usable, gross_return=grid))
    return result.merge(_moments(history, ends, available, months.indexes["date"])).assign_attrs(
        describe(months, part),
        resamples=resamples,
        level=confidence,
        omitted="\n".join(
            f"{years}-year window: the index history is too short"
            for years in window_years
            if years not in usable
        ),
    )


def _monthly_history(closes: pd.Series, dates: pd.Index) -> tuple[Floats, Ints, Ints]:
    """Return the index's gross return over the 29 days to each monthly expiry, and two counts.

    For each date, the first count is of the returns known by then; the second, of how many of the
    latest of them follow one another without a gap.
    """
    closes = closes.dropna()
    months = pd.date_range(min(closes.index[0], dates[0]), dates[-1], freq="ME")
    fridays = pd.DatetimeIndex(third_friday([*months, dates[-1]])).unique()
    last, first = (
        closes.reindex(days, method="ffill", tolerance=_STALEST).to_numpy()
        for days in (fridays, fridays - pd.Timedelta(days=_HORIZON_DAYS))
    )
    history, ends = last / first, fridays.searchsorted(dates, side="right")
    position = np.arange(len(history) + 1)
    broken = np.append(True, np.isnan(history))
    unbroken = position - np.maximum.accumulate(np.where(broken, position, 0))
    return history, ends, unbroken[ends]


def _band(ratios: Floats, rng: np.random.Generator, resamples: int, level: float) -> xr.Dataset:
    batches = weight_batches(rng, len(ratios), resamples)
    replicates = np.concatenate([average_ratio(ratios, weights) for weights in batches])
    low, high = percentile_interval(replicates, level)
    curves = {"kernel": average_ratio(ratios), "low": low, "high": high}
    return xr.Dataset({name: ("gross_return", curve) for name, curve in curves.items()})


def _moments(history: Floats, ends: Ints, available: Ints, dates: pd.Index) -> xr.Dataset:
    """Return the 60-month densities' moments, with the mean and volatility annualised."""
    values = np.full((len(dates), 4), np.nan)
    if (kept := available >= _SUMMARY_WINDOW).any():
        monthly = RollingHistory(history, ends[kept], _SUMMARY_WINDOW).moments()
        values[kept] = (monthly - [1, 0, 0, 0]) * (365 / _HORIZON_DAYS) ** np.array([1, 0.5, 0, 0])
    names = ("mean", "volatility", "skewness", "kurtosis")
    columns = {name: ("date", column) for name, column in zip(names, values.T, strict=True)}
    return xr.Dataset(columns, {"date": dates})
