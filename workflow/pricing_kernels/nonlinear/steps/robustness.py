"""Step: the average anomaly priced under each alternative of Table 4."""

from typing import Any

import pandas as pd
import xarray as xr

from pricing_kernels.errors import InsufficientDataError
from pricing_kernels.nonlinear.kernel import smoothed_law
from pricing_kernels.nonlinear.physical import Innovations, ShockLaw
from pricing_kernels.nonlinear.pricing import kernels_and_returns, price_strategies
from pricing_kernels.nonlinear.rows import store_rows, strategy_rows
from pricing_kernels.nonlinear.skew_t import ConditionalSkewT, fit_skew_t
from pricing_kernels.nonlinear.steps.kernel import kernels_by_timing


class YearlySkewT:
    """Skew t shocks, refitted on each year's first date. Dates must come in order."""

    def __init__(self) -> None:
        self._year: int | None = None
        self._fit: ConditionalSkewT | None = None

    def __call__(self, past: Innovations, day: pd.Timestamp, volatility: float) -> ShockLaw:
        if self._fit is None or day.year != self._year:
            self._year, self._fit = day.year, fit_skew_t(past, self._fit)
        return self._fit.at(volatility)


def _alternatives(variance: xr.Dataset) -> dict[str, tuple[str, dict[str, Any]]]:
    """Name each way to re-estimate the kernel. A model equal to the benchmark is left out."""
    alternatives: dict[str, tuple[str, dict[str, Any]]] = {
        "cdf": ("Right tail from the CDF ratio", {"tail": "cdf"}),
        "gev": ("GEV tails", {"tail": "gev"}),
        "expanding": ("Shocks: expanding window", {"window_years": None}),
        "skew_t": ("Shocks: skew t", {"law": YearlySkewT()}),
    }
    models = variance["role_model"].to_series()
    for role, model in models[models != models["benchmark"]].items():
        label = variance["label"].sel(model=model).item()
        alternatives[role] = (f"Variance: {label}", {"role": role})
    return alternatives


def _tested(returns: xr.Dataset, kernel: xr.Dataset, cap: float) -> tuple[str, str]:
    """The average anomaly or else the first set that the kernel can price, with its timing."""
    for key in ["average/average/vw", *map(str, returns["strategy"].to_numpy())]:
        if key in returns["strategy"] and not key.startswith("market/"):
            found = kernels_and_returns(returns, kernel, key, cap)
            if found and returns["members"].sel(strategy=key, timing=found[0]) != 1:
                return key, found[0]
    raise InsufficientDataError("No test asset shares enough months with the kernel.")


def estimate(
    returns: xr.Dataset,
    kernel: xr.Dataset,
    densities: xr.Dataset,
    month_end_densities: xr.Dataset | None,
    variance: xr.Dataset,
    window_years: float,
    bandwidth: float,
    cap: float,
    bootstrap_draws: int,
    seed: int,
) -> xr.Dataset:
    """Change one choice at a time, and price the same strategy again."""
    returns = returns.isel(month=returns["in_sample"].to_numpy())
    key, timing = _tested(returns, kernel, cap)
    chosen = month_end_densities if timing == "calendar" and month_end_densities else densities
    starts = kernel["start"].sel(timing=timing).reindex(month=returns["month"])
    chosen = chosen.isel(date=chosen["date"].isin(starts.to_numpy()).to_numpy())
    benchmark = {"window_years": window_years, "law": smoothed_law(bandwidth)}
    cases = [("benchmark", "Benchmark", kernel, key)]
    for name, (label, change) in _alternatives(variance).items():
        kernels = kernels_by_timing({timing: chosen}, variance, **benchmark | change)
        cases.append((name, label, kernels, key))
    cases.append(("weakly_monotone", "Flat right of the trough", kernel, key))
    if (equal := key.removesuffix("vw") + "ew") in returns["strategy"]:
        cases.append(("equal_weighted", "Equal-weighted portfolios", kernel, equal))
    rows = []
    for name, label, kernels, strategy in cases:
        priced = price_strategies(
            returns.sel(strategy=[strategy]),
            kernels,
            cap=cap,
            draws=bootstrap_draws,
            seed=seed,
            weakly=name == "weakly_monotone",
        )
        rows += strategy_rows(priced, returns, case=name, case_label=label)
    return store_rows(rows).assign_attrs(
        cap=cap, draws=bootstrap_draws, measure=variance.attrs["measure"]
    )
