"""Monte Carlo: how often each test of monotonicity rejects, and how often the bands cover."""

import numpy as np
import xarray as xr
from tqdm import trange

from pricing_kernels.cdi import economy
from pricing_kernels.cdi.bands import kernel_bands, significant_rise
from pricing_kernels.cdi.estimator import DEFAULT, Problem, Specification
from pricing_kernels.cdi.monotonicity import MonotonicityTest
from pricing_kernels.cdi.uniformity import cramer_von_mises, cramer_von_mises_null
from pricing_kernels.seeds import stream

_RETURNS = np.linspace(0.9, 1.1, 41)


def simulate_rejections(
    seed: int,
    truth: str,
    months: int,
    replications: int,
    resamples: int,
    draws: int,
    level: float = 0.95,
    specification: Specification = DEFAULT,
    cross_check_penalty: float = 10.0,
) -> xr.Dataset:
    """Run every test in full on each sample: `resamples` for the bands, `draws` for the null."""
    null = cramer_von_mises_null(stream(seed, "cdi", "power", "null"), months, 10_000)
    critical, size = np.quantile(null, level), round(1 - level, 12)
    outcomes = []
    for trial in trange(replications, desc=truth, disable=None):
        sample = economy.simulate(stream(seed, "cdi", "power", truth, trial), months, truth)
        rng = stream(seed, "cdi", "power", truth, trial, "bands")
        problem = Problem.of(sample, specification)
        theta, _ = problem.estimate()
        bands = kernel_bands(problem, theta, _RETURNS, rng, resamples, level)
        low, high = bands["low"].values, bands["high"].values
        true = economy.true_kernel(sample, truth, _RETURNS)
        test = MonotonicityTest(sample, specification.bases, cross_check_penalty)
        rng = stream(seed, "cdi", "power", truth, trial, "null")
        outcomes.append(
            {
                "band_rule": significant_rise(low, high) is not None,
                "likelihood_ratio": test.rejects(rng, draws, size),
                "cramer_von_mises": cramer_von_mises(problem.design @ theta) > critical,
                "coverage": np.mean((low <= true) & (true <= high)),
            }
        )
    return xr.Dataset(
        {
            name: ("replication", np.array([each[name] for each in outcomes], float))
            for name in outcomes[0]
        },
        attrs={"months": months, "resamples": resamples, "draws": draws, "level": level},
    )
