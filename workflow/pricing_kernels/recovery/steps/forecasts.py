"""How well the recovered moments forecast, and what selling the projection earned."""

from itertools import product

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels import seeds
from pricing_kernels.errors import InsufficientDataError
from pricing_kernels.recovery import evaluation
from pricing_kernels.recovery.spanning import short_projection

_SEASONED = 36


def estimate(
    solutions: xr.Dataset, moments: xr.Dataset, mode: str, resamples: int, seed: int
) -> xr.Dataset:
    """Return one variable per statistic, by period, constraint set and horizon."""
    chosen = solutions.sel(mode=mode, drop=True)
    chosen = chosen.assign(short_projection(chosen["coefficients"], moments))
    axes = {name: chosen[name].values.tolist() for name in ("period", "constraints", "horizon")}
    rows = {}
    for period, constraints, horizon in product(*axes.values()):
        one = chosen.sel(period=period, constraints=constraints, horizon=horizon)
        used = (one["in_period"] & one["profit"].notnull()).values
        row: dict[str, float] = {"months": used.sum()}
        if used.sum() >= evaluation.fewest_dates(horizon):
            rng = seeds.stream(seed, "recovery", "bias", horizon)
            row |= _accuracy(one, used, horizon) | _bias(one, used, horizon, resamples, rng)
            row |= _trading(one.isel(date=used), horizon)
        rows[period, constraints, horizon] = row
    frame = pd.DataFrame([*rows.values()], pd.MultiIndex.from_tuples(rows, names=[*axes]))
    if "sharpe_market" not in frame or frame.loc["sample", "sharpe_market"].isna().all():
        raise InsufficientDataError(
            "Judging forecasts needs 12 dates with a realised return (and four per month of the "
            f"horizon); the sample has {frame.loc['sample', 'months'].max():.0f}."
        )
    return xr.Dataset.from_dataframe(frame).assign_attrs(mode=mode, resamples=resamples)


def _targets(one: xr.Dataset) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """Pair each outcome with its forecast."""
    excess = one["realized_return"].values - 1
    first, second = (one["physical_moments"].sel(order=k).values for k in (1, 2))
    return {"first": (excess, first), "second": (excess**2, second)}


def _accuracy(one: xr.Dataset, used: np.ndarray, horizon: int) -> dict[str, float]:
    targets, row = _targets(one), {}
    crossed = {"return_on_second": (targets["first"][0], targets["second"][1])}
    for name, (realized, forecast) in (targets | crossed).items():
        fit = evaluation.predictive_regression(realized[used], forecast[used], horizon)
        row |= {f"{name}_{statistic}": value for statistic, value in fit.items()}
    dates = one["date"].values, one["expiry"].values
    for (name, (realized, forecast)), least in product(targets.items(), (1, _SEASONED)):
        mean = evaluation.historical_mean(realized, *dates, least)
        key = f"{name}_r2" if least == 1 else f"{name}_r2_seasoned"
        row[key] = evaluation.out_of_sample_r2(realized[used], forecast[used], mean[used])
    return row


def _bias(
    one: xr.Dataset, used: np.ndarray, horizon: int, resamples: int, rng: np.random.Generator
) -> dict[str, float]:
    targets = _targets(one)
    errors = np.column_stack([realized - forecast for realized, forecast in targets.values()])
    found = evaluation.mean_with_interval(errors[used] * 12 / horizon, horizon, resamples, rng)
    return {
        f"{name}_bias_{statistic}": values[column]
        for column, name in enumerate(targets)
        for statistic, values in found.items()
    }


def _trading(one: xr.Dataset, horizon: int) -> dict[str, float]:
    volatility = one["implied_volatility"].values
    halves = {"calm": volatility <= np.median(volatility)}
    halves["turbulent"] = volatility >= np.median(volatility)
    profits = {"kernel": one["profit"], "net": one["net_profit"]}
    profits["market"] = one["realized_return"] - 1
    row = {f"sharpe_{k}": evaluation.sharpe_ratio(x.values, horizon) for k, x in profits.items()}
    if np.allclose(one["profit"], one["net_profit"], rtol=0, atol=1e-12):
        row["sharpe_net"] = np.nan  # The data have no bid-ask spreads.
    for name, half in product(("forward_position", "put_income", "call_income"), halves):
        row[f"{name}_{half}"] = one[name].values[halves[half]].mean()
    return row
