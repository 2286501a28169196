"""Step: price the simulated economy's strategies with its true kernel, beside the estimate."""

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels.nonlinear import euler
from pricing_kernels.nonlinear.periods import period_sums
from pricing_kernels.nonlinear.pricing import by_period, describe, kernels_and_returns
from pricing_kernels.nonlinear.rows import store_rows, strategy_rows
from pricing_kernels.simulation.truth import true_densities


def true_kernels(truth: xr.Dataset, periods: pd.DataFrame) -> pd.DataFrame:
    """Return the true kernel over each period, and its projection on the index return.

    `periods` has `start`, `end`, `realized_return` and `discount`.
    """
    daily = np.log(truth["kernel"].to_series()).to_frame()
    realized = periods["realized_return"].to_numpy()
    densities = true_densities(truth, periods["start"], periods["end"], realized, "spot")
    ratio = densities["risk_neutral_density"].to_numpy().diagonal()
    ratio = ratio / densities["physical_density"].to_numpy().diagonal()
    return pd.DataFrame(
        {
            "true": np.exp(period_sums(daily, periods)["kernel"]),
            "projected": ratio * periods["discount"],
        }
    )


def estimate(
    returns: xr.Dataset,
    kernel: xr.Dataset,
    truth: xr.Dataset,
    cap: float,
    bootstrap_draws: int,
    seed: int,
) -> xr.Dataset:
    """The true kernels are neither capped nor anchored; the estimate is that of Table 2."""
    chosen = (returns["weighting"] == "vw").to_numpy()
    returns = returns.isel(month=returns["in_sample"].to_numpy(), strategy=chosen)
    kernel = kernel.sel(timing=["expiry"]).reindex(month=returns["month"])
    periods = by_period(kernel, ["start", "end", "realized_return", "discount"]).dropna()
    known = true_kernels(truth, periods.loc["expiry"])
    errors, results = {}, {}
    for key in map(str, returns["strategy"].to_numpy()):
        if found := kernels_and_returns(returns, kernel, key, cap):
            timing, months, kernels = found
            errors[key] = euler.pricing_errors(months["returns"], kernels.join(known))
            members = int(returns["members"].sel(strategy=key, timing=timing))
            results[key] = describe(timing, months) | {"members": members}
    for key, summary in euler.bootstrap_means(errors, bootstrap_draws, seed).items():
        for model, (alpha, error, p_value) in summary.items():
            results[key] |= {model: alpha, f"se_{model}": error, f"p_{model}": p_value}
    return store_rows(strategy_rows(pd.DataFrame.from_dict(results, orient="index"), returns))
