"""The Monte Carlo jobs: one for each design and number of assets."""

from functools import partial

import numpy as np
import xarray as xr

from pricing_kernels import provenance
from pricing_kernels.data import sample
from pricing_kernels.errors import InputError, InsufficientDataError
from pricing_kernels.hj.designs import Design, calibrate, simple_design
from pricing_kernels.hj.experiments import power_trial, size_trial
from pricing_kernels.hj.monte_carlo import Experiment, Outcome, simulate

_FACTORS = 3
_LABEL = "Gaussian factor economies"


def simple(
    part: str, sample_sizes: list[int], trials: int, draws: int, exponent: float, seed: int
) -> xr.Dataset:
    """Measure size in the Simple model, drawing new betas in each trial."""
    assets = int(part.removeprefix("simple_"))

    def experiment(periods: int, generator: np.random.Generator) -> dict[str, Outcome]:
        return size_trial(simple_design(assets, generator), periods, generator, exponent)

    return _run(experiment, part, assets, sample_sizes, trials, draws, seed)


def calibrated(
    part: str,
    assets: dict[str, xr.Dataset],
    factors: xr.Dataset,
    study: str,
    calibration_start: str,
    calibration_end: str,
    sample_sizes: list[int],
    trials: int,
    draws: int,
    exponent: float,
    seed: int,
) -> xr.Dataset:
    """Run the "size" or the "power" study in a design calibrated to the panels."""
    design, attrs = _calibrate(assets, factors, calibration_start, calibration_end)
    shape = (_FACTORS, int(part.rsplit("_", 1)[1]))
    if design.betas.shape != shape:
        raise InsufficientDataError(
            f"The design {part} needs {shape[0]} factors and {shape[1]} assets; got "
            f"{len(design.betas)} and {len(design.mean)}. Rename your set or model that replaces "
            "a built-in one."
        )
    if study == "size":
        experiment = partial(size_trial, design.uncorrelated(), exponent=exponent)
    else:
        experiment = partial(power_trial, design, exponent=exponent)
    name = part if study == "size" else f"{part}_power"
    result = _run(experiment, name, len(design.mean), sample_sizes, trials, draws, seed)
    return result.assign_attrs(attrs)


def _calibrate(
    assets: dict[str, xr.Dataset], factors: xr.Dataset, start: str, end: str
) -> tuple[Design, dict[str, str | int]]:
    if start > end:
        raise InputError(f"hj.calibration_start ({start}) is after hj.calibration_end ({end}).")
    series = sample.complete(factors["factors"], start, end, "The calibration's factors")
    months = series.indexes["time"]
    blocks = [sample.gross_returns(panel).reindex(time=series["time"]) for panel in assets.values()]
    returns = np.hstack([block.transpose("time", "asset").to_numpy() for block in blocks])
    if (empty := np.isnan(returns).all(axis=1)).any():
        raise InsufficientDataError(
            f"The calibration needs {', '.join(assets)} from {start} to {end}, but they have no "
            f"returns in {months[empty.argmax()]:%Y-%m}. See hj.calibration_start and _end."
        )
    return calibrate(returns, series.transpose("time", "factor").to_numpy()), {
        "calibration": f"{start} to {end}",
        "calibration_months": len(months),
        "missing_returns": int(np.isnan(returns).sum()),
        "last_factor": str(series["factor"].to_numpy()[-1]),
    }


def _run(
    experiment: Experiment,
    name: str,
    assets: int,
    sample_sizes: list[int],
    trials: int,
    draws: int,
    seed: int,
) -> xr.Dataset:
    result = simulate(
        experiment,
        name,
        assets=assets,
        sample_sizes=sorted(sample_sizes),
        trials=trials,
        draws=draws,
        seed=seed,
    )
    return provenance.label(result, "simulated", _LABEL)
