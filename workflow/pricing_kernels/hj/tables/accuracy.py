"""Tables 4 and 5: the estimated intensity, and the error of the estimated distance."""

import xarray as xr

from pricing_kernels.exhibits.table import Table
from pricing_kernels.hj import summaries
from pricing_kernels.hj.tables.layout import Designs, by_sample_size, with_error

_RULES = {"eq8": ("", "eq. 8"), "eq9": ("_eq9", "eq. 9")}
_ERRORS = {
    "sample": ("mse_sample", "Sample covariance"),
    "eq8": ("mse_shrinkage", "Shrinkage, eq. 8"),
    "eq9": ("mse_shrinkage_eq9", "Shrinkage, eq. 9"),
}


def intensity(simple: Designs, calibrated: Designs) -> Table:
    """Table 4: mean and standard deviation of the intensity under the true target."""

    def cells(trials: xr.Dataset) -> dict[str, float]:
        values: dict[str, float] = {}
        for rule, (suffix, _) in _RULES.items():
            estimates = trials["intensity"].sel(test=rule)
            values |= summaries.mean(estimates).cells(f"mean{suffix}")
            values |= summaries.standard_deviation(estimates).cells(f"sd{suffix}")
        return values

    return by_sample_size(
        "The estimated shrinkage intensity",
        "Weight on the true three-factor target, clipped to [0, 1]. Under a true target equation 8 "
        "tends to about one half and equation 9 to one.",
        [
            with_error(f"{key}{suffix}", f"{statistic}, {label}", ".4f")
            for suffix, label in _RULES.values()
            for key, statistic in (("mean", "Mean"), ("sd", "Std. dev."))
        ],
        simple | calibrated,
        cells,
    )


def squared_error(trials: xr.Dataset, test: str) -> xr.DataArray:
    """Return each trial's squared gap to the distance under the population G."""
    distances = trials["distance"]
    return (distances.sel(test=test) - distances.sel(test="population")) ** 2


def distance_error(simple: Designs, calibrated: Designs) -> Table:
    """Table 5: mean squared error of the distance."""

    def cells(trials: xr.Dataset) -> dict[str, float]:
        values: dict[str, float] = {}
        for test, (key, _) in _ERRORS.items():
            values |= summaries.mean(squared_error(trials, test)).cells(key)
        return values

    return by_sample_size(
        "Mean squared error of the HJ distance",
        "The error is the gap to the distance of the same sample under the population "
        "second-moment matrix.",
        [with_error(key, label, ".6f") for key, label in _ERRORS.values()],
        simple | calibrated,
        cells,
    )
