"""How well the recovered moments forecast, and what selling the projection earned."""

from itertools import product

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels import seeds
from pricing_kernels.arrays import Bools, Floats
from pricing_kernels.errors import InsufficientDataError
from pricing_kernels.recovery import evaluation
from pricing_kernels.recovery.spanning import short_projection

_SEASONED = 36


def estimate(
    solutions: xr.Dataset,
    moments: xr.Dataset,
    index: xr.Dataset | None,
    mode: str,
    resamples: int,
    seed: int,
) -> xr.Dataset:
    """Return one variable per statistic, by period, constraint set and horizon."""
    chosen = solutions.sel(mode=mode, drop=True)
    chosen = chosen.assign(short_projection(chosen["coefficients"], moments))
    closes = (
        index["close"].to_series() if index is not None and index.attrs.get("daily", 1) else None
    )
    axes = {name: chosen[name].values.tolist() for name in ("period", "constraints", "horizon")}
    rows = {}
    for key in product(*axes.values()):
        one = chosen.sel(dict(zip(axes, key, strict=True)))
        used = (one["in_period"] & one["profit"].notnull()).values
        rows[key] = {"months": used.sum(), **_statistics(one, used, closes, resamples, seed)}
    frame = pd.DataFrame([*rows.values()], pd.MultiIndex.from_tuples(rows, names=[*axes]))
    result = xr.Dataset.from_dataframe(frame.sort_index())
    sample = result.sel(period="sample")
    if "sharpe_market" not in sample or sample["sharpe_market"].isnull().all():
        raise InsufficientDataError(
            "Judging forecasts needs 12 dates with a realised return (and four per month of the "
            f"horizon); the sample has {int(sample['months'].max())}."
        )
    return result.assign_attrs(mode=mode, resamples=resamples)


def _statistics(
    one: xr.Dataset, used: Bools, closes: pd.Series | None, resamples: int, seed: int
) -> dict[str, float]:
    horizon = one["horizon"].item()
    row: dict[str, float] = {}
    fewest = evaluation.fewest_dates(horizon)
    if used.sum() < fewest:
        return {}
    for name, (realized, forecast) in _targets(one, closes).items():
        known = used & np.isfinite(realized)
        if known.sum() < fewest:
            continue
        found = evaluation.predictive_regression(realized[known], forecast[known], horizon)
        if name != "crossed":
            found |= _out_of_sample(realized, forecast, one, known)
        if name != "crossed" and one["period"] == "sample":
            rng = seeds.stream(seed, "recovery", "bias", horizon)
            errors = (realized - forecast)[known, None] * 12 / horizon
            bias = evaluation.mean_with_interval(errors, horizon, resamples, rng)
            found |= {f"bias_{key}".removesuffix("_mean"): x.item() for key, x in bias.items()}
        row |= {f"{name}_{statistic}": value for statistic, value in found.items()}
    return row | _trading(one.isel(date=used), horizon)


def _targets(one: xr.Dataset, closes: pd.Series | None) -> dict[str, tuple[Floats, Floats]]:
    """Pair each outcome with its forecast; `crossed` is Table I's last panel."""
    excess = one["realized_return"].values - 1
    first, second = (one["physical_moments"].sel(order=k).values for k in (1, 2))
    targets = {"first": (excess, first), "second": (excess**2, second)}
    if closes is not None:
        variance = evaluation.realized_variance(closes, one["date"].values, one["expiry"].values)
        targets["variance"] = variance, second
    return targets | {"crossed": (excess, second)}


def _out_of_sample(
    realized: Floats, forecast: Floats, one: xr.Dataset, used: Bools
) -> dict[str, float]:
    row = {}
    for key, least in {"r2": 1, "r2_seasoned": _SEASONED}.items():
        mean = evaluation.historical_mean(realized, one["date"].values, one["expiry"].values, least)
        row[key] = evaluation.out_of_sample_r2(realized[used], forecast[used], mean[used])
    return row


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
