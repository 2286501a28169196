"""The expanding HAR regression by running sums, against a statsmodels fit for each day."""

import numpy as np
import pandas as pd
import statsmodels.api as sm

from benchmarks.harness import Result, cpu_seconds
from pricing_kernels.arrays import Floats
from pricing_kernels.nonlinear.har import MONTH, YEAR, expanding_coefficients, regressor_groups
from pricing_kernels.seeds import stream

DAYS, FIRST = 30 * YEAR, 6 * YEAR


def _problem() -> tuple[Floats, Floats, Floats]:
    """Target, regressors and weights of the paper's chosen model on made-up daily measures."""
    rng = stream(0, "benchmark", "har")
    state = pd.Series(rng.normal(size=DAYS + 2 * MONTH)).ewm(alpha=0.02).mean()
    variance = 1e-4 * np.exp(6 * state.clip(-0.4, 0.4))
    realized = variance * rng.gamma(10, 0.1, len(state))
    daily = pd.DataFrame(
        {
            "log_return": np.sqrt(variance) * rng.normal(size=len(state)),
            "realized_variance": realized,
            "vix": 115 * np.sqrt(YEAR * variance),
            "jump": realized * rng.uniform(0, 0.2, len(state)),
            "quarticity": realized**2 * rng.lognormal(0, 0.3, len(state)),
        }
    )
    groups = regressor_groups(daily)
    regressors = np.column_stack([groups[name] for name in ("har", "vix", "jumps", "rq")])
    rows = slice(MONTH, -MONTH)
    return groups["har"][2 * MONTH :, -1], regressors[rows], 1 / groups["vix"][rows, 0]


def run() -> list[Result]:
    """Time both on every day, and compare their forecasts."""
    target, regressors, weights = _problem()
    refitted = np.empty((DAYS - FIRST, regressors.shape[1]))

    def refit() -> None:
        for day in range(FIRST, DAYS):
            known = slice(day - MONTH + 1)
            fit = sm.WLS(target[known], regressors[known], weights[known]).fit()
            refitted[day - FIRST] = fit.params

    slow = cpu_seconds(refit, repeats=1)
    fast = cpu_seconds(lambda: expanding_coefficients(target, regressors, weights, FIRST))
    running = expanding_coefficients(target, regressors, weights, FIRST)
    ours, theirs = (np.sum(regressors[FIRST:] * b, axis=1) for b in (running, refitted))
    size = f"{DAYS - FIRST:,} daily fits of {regressors.shape[1]} coefficients"
    return [
        Result(
            "Expanding HAR against refitting statsmodels",
            slow / fast,
            "times faster",
            f"{fast:.3f} s against {slow:.1f} s; {size}",
            at_least=50,
        ),
        Result(
            "Largest gap between their forecasts",
            float(np.max(np.abs(ours - theirs)) / theirs.mean()),
            "of the mean forecast",
            size,
            at_most=1e-6,
        ),
    ]
