"""Repeat an experiment over trials and sample sizes, and simulate its p-values (section 3.1)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr
from tqdm import trange

from pricing_kernels.arrays import Floats
from pricing_kernels.inference import checks
from pricing_kernels.seeds import stream

# Drawing the χ² variables costs more than a trial's linear algebra, so a few trials share them.
_TRIALS_PER_DRAW = 20


@dataclass(frozen=True)
class Outcome:
    """One test in one trial: its statistic, and the χ² weights that it is compared with.

    `adjusted` divides the χ² sum as in `chi_squared.ratio_tail`.
    """

    statistic: float
    weights: Floats
    distance: float = np.nan
    intensity: float = np.nan
    adjusted: bool = False


Experiment = Callable[[int, np.random.Generator], dict[str, Outcome]]


def simulate(
    experiment: Experiment,
    name: str,
    *,
    assets: int,
    sample_sizes: Sequence[int],
    trials: int,
    draws: int,
    seed: int,
    progress: bool = True,
) -> xr.Dataset:
    """Return `p_value`, `distance` and `intensity` by `trial`, `periods` and `test`.

    Each trial has its own random stream, named by `name`, the sample size and its number. So it
    does not depend on how many trials or which other sample sizes are run.
    """
    checks.require_more_periods(min(sample_sizes), assets)
    records = []
    for trial in trange(trials, desc=name, unit="trial", mininterval=5, disable=not progress):
        if trial % _TRIALS_PER_DRAW == 0:
            generator = stream(seed, "hj", name, "null", trial)
            squares = generator.standard_normal((assets, draws), dtype=np.float32) ** 2
        generators = [stream(seed, "hj", name, periods, trial) for periods in sample_sizes]
        samples = list(map(experiment, sample_sizes, generators))
        nulls = _null_draws(samples, squares)
        for periods, generator, outcomes, rows in zip(
            sample_sizes, generators, samples, nulls, strict=True
        ):
            records += [
                (_p_value(outcome, null, periods, generator), outcome.distance, outcome.intensity)
                for outcome, null in zip(outcomes.values(), rows, strict=True)
            ]
    values = np.array(records).reshape(trials, len(sample_sizes), -1, 3)
    return xr.Dataset(
        {
            variable: (("trial", "periods", "test"), values[..., position])
            for position, variable in enumerate(("p_value", "distance", "intensity"))
        },
        coords={"periods": list(sample_sizes), "test": list(outcomes)},
        attrs={"assets": assets, "draws": draws},
    )


def _null_draws(samples: list[dict[str, Outcome]], squares: np.ndarray) -> np.ndarray:
    """Return draws of Σ λ_j v_j by sample, test and draw, from one matrix product."""
    assets, draws = squares.shape
    outcomes = [outcome for tests in samples for outcome in tests.values()]
    weights = np.zeros((len(outcomes), assets), dtype=squares.dtype)
    for row, outcome in zip(weights, outcomes, strict=True):
        row[: len(outcome.weights)] = outcome.weights
    return (weights @ squares).reshape(len(samples), -1, draws)


def _p_value(
    outcome: Outcome, null: np.ndarray, periods: int, generator: np.random.Generator
) -> float:
    if outcome.adjusted:
        null = null * periods / generator.chisquare(periods - len(outcome.weights), len(null))
    return np.count_nonzero(null >= outcome.statistic) / len(null)
