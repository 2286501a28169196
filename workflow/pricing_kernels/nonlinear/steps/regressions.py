"""Step: the regressions of Tables 1 and 5, and the series of Figures 2 and 5."""

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels.errors import InsufficientDataError
from pricing_kernels.inference.regression import ols
from pricing_kernels.nonlinear import euler, regressions
from pricing_kernels.nonlinear.periods import TIMINGS
from pricing_kernels.nonlinear.pricing import by_period, describe, strategy_months
from pricing_kernels.nonlinear.rows import Row, store_rows, strategy_rows
from pricing_kernels.nonlinear.strategies import usable_months


def _sample(returns: xr.Dataset) -> xr.Dataset:
    return returns.isel(month=returns["in_sample"].to_numpy())


def _portfolio_fits(returns: xr.Dataset, key: str, timing: str, market: pd.Series) -> pd.DataFrame:
    """Alpha and curvature of each portfolio of a sort that has enough months."""
    chosen = returns.isel(portfolio=(returns["portfolio_strategy"] == key).to_numpy())
    table = by_period(chosen.isel(portfolio=0), ["mkt"]).loc[[timing]]
    table["mkt"] = market.reindex(table.index, level="month")
    fits = {}
    for position, name in enumerate(chosen["portfolio_name"].to_numpy()):
        own = by_period(chosen.isel(portfolio=position), ["portfolio_returns"])
        if found := usable_months(table.join(own)):
            fits[str(name)] = regressions.curvature(found[1]["portfolio_returns"], found[1]["mkt"])
    return pd.DataFrame.from_dict(fits, orient="index")


def _curvature_rows(returns: xr.Dataset, market: str) -> tuple[list[Row], list[Row]]:
    """Return a row for each sort and a point for each of its portfolios."""
    results, points = {}, []
    for key in dict.fromkeys(map(str, returns["portfolio_strategy"].to_numpy())):
        found = strategy_months(returns, key, by_period(returns, ["mkt"]))
        if found is None:
            continue
        timing, months = found
        fits = _portfolio_fits(returns, key, timing, months["mkt"])
        spread = regressions.curvature(months["returns"], months["mkt"])
        row = describe(timing, months)
        row["rho"] = fits["alpha"].corr(fits["gamma"]) if len(fits) > 2 else np.nan
        ends = {"min": fits.loc[fits["gamma"].idxmin()], "max": fits.loc[fits["gamma"].idxmax()]}
        for name, fit in {**ends, "hml": spread}.items():
            row |= {f"gamma_{name}": fit["gamma"], f"t_gamma_{name}": fit["t_gamma"]}
        results[key] = row | {"key": key}
        points += [
            {"point_market": market, "point_key": key, "portfolio": name}
            | {"alpha": fit["alpha"], "gamma": fit["gamma"]}
            for name, fit in fits.iterrows()
        ]
    table = pd.DataFrame.from_dict(results, orient="index")
    return strategy_rows(table, returns, market=market), points


def curvature(returns: dict[str, xr.Dataset]) -> xr.Dataset:
    """Run eqs. 11 and 12 on every portfolio of every market."""
    found = [_curvature_rows(_sample(part), market) for market, part in returns.items()]
    rows = [row for part, _ in found for row in part]
    if not rows:
        raise InsufficientDataError("No set of test assets has enough months in the sample.")
    points = [point for _, part in found for point in part]
    return xr.merge([store_rows(rows), store_rows(points, "point")])


def _swap_table(returns: xr.Dataset, variance: xr.Dataset) -> pd.DataFrame:
    """The factors and the swap's return by (timing, month)."""
    daily = variance[["realized_variance", "log_return", "vix"]].to_dataframe()
    table = by_period(returns, ["start", "end", "riskfree", "mkt", "smb", "hml"])
    table = table.dropna(subset=["start", "riskfree", "mkt"])
    present = table.index.get_level_values("timing")
    parts = [table[present == timing] for timing in TIMINGS if timing in present]
    swaps = [regressions.variance_swap_returns(daily, x, 1 + x["riskfree"]) for x in parts]
    return table.join(pd.concat(swaps))


def _swap_rows(returns: xr.Dataset, table: pd.DataFrame, market: str) -> list[Row]:
    results = {}
    for key in map(str, returns["strategy"].to_numpy()):
        found = strategy_months(returns, key, table[["mkt", "swap"]])
        if found is None or key.startswith("market/"):
            continue
        timing, months = found
        fit = regressions.variance_swap_model(months["returns"], months["mkt"], months["swap"])
        results[key] = describe(timing, months) | fit
        results[key]["members"] = int(returns["members"].sel(strategy=key, timing=timing))
        results[key]["variance_premium"] = 12 * fit["gamma"] * months["swap"].mean()
    return strategy_rows(pd.DataFrame.from_dict(results, orient="index"), returns, market=market)


def _two_lines(outcome: pd.Series, market: pd.Series) -> pd.Series:
    """Fitted values of separate lines through falling and rising months."""
    sides = [side for side in (market < 0, market >= 0) if side.sum() > 2]
    fits = [outcome[side] - ols(outcome[side], market[side]).residuals for side in sides]
    return pd.concat(fits).reindex(outcome.index)


def _swap_series(table: pd.DataFrame) -> xr.Dataset:
    """The monthly series of Figure 5."""
    found = usable_months(table[["mkt", "swap", "vix_change"]])
    if found is None:
        return xr.Dataset()
    timing, months = found[0], table.loc[found[0]].loc[found[1].index]
    series = months[["mkt", "swap", "realized_variance", "vix_change"]].copy()
    gross_riskfree = 1 + months["riskfree"].mean()
    for model, names in {**euler.FACTOR_MODELS, "swap": ["mkt", "swap"]}.items():
        factors = months.reindex(columns=names).to_numpy()
        if np.isfinite(factors).all():
            series[f"{model}_kernel"] = euler.linear_kernel(factors, gross_riskfree)
    for name in ("realized_variance", "vix_change", "swap_kernel"):
        series[f"fitted_{name}"] = _two_lines(series[name], series["mkt"])
    return xr.Dataset.from_dataframe(series).assign_attrs(timing=timing)


def variance_swap(returns: dict[str, xr.Dataset], variance: dict[str, xr.Dataset]) -> xr.Dataset:
    """Run eq. 19 on every strategy of each market that has a VIX."""
    rows, series = [], xr.Dataset()
    for market, part in returns.items():
        if market in variance and "vix" in variance[market]:
            table = _swap_table(_sample(part), variance[market])
            rows += _swap_rows(_sample(part), table, market)
            series = _swap_series(table) if market == "main" else series
    if not rows or "swap" not in series:
        raise InsufficientDataError(
            "The variance swap needs a VIX history (datasets.<name>.vix) that covers the sample."
        )
    return series.assign(store_rows(rows).data_vars)
