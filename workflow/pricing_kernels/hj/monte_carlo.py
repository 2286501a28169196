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
        for periods in sample_sizes:
            generator = stream(seed, "hj", name, periods, trial)
            outcomes = experiment(periods, generator)
            listed = list(outcomes.values())
            p_values = _p_values(listed, squares, periods, generator)
            records.append([p_values, [o.distance for o in listed], [o.intensity for o in listed]])
    values = np.array(records).reshape(trials, len(sample_sizes), 3, -1)
    return xr.Dataset(
        {
            variable: (("trial", "periods", "test"), values[:, :, position])
            for position, variable in enumerate(("p_value", "distance", "intensity"))
        },
        coords={"periods": list(sample_sizes), "test": list(outcomes)},
        attrs={"assets": assets, "draws": draws},
    )


def _p_values(
    outcomes: list[Outcome], squares: np.ndarray, periods: int, generator: np.random.Generator
) -> list[float]:
    """Return the share of null draws that reach each statistic, from one matrix product."""
    assets, draws = squares.shape
    weights = np.zeros((len(outcomes), assets), dtype=squares.dtype)
    for row, outcome in zip(weights, outcomes, strict=True):
        row[: len(outcome.weights)] = outcome.weights
    shares = []
    for null, outcome in zip(weights @ squares, outcomes, strict=True):
        if outcome.adjusted:
            null = null * periods / generator.chisquare(periods - len(outcome.weights), draws)
        shares.append(np.count_nonzero(null >= outcome.statistic) / draws)
    return shares
