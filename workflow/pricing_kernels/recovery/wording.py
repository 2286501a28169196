"""Labels and sentences that the recovery's tables and figures share."""

from collections.abc import Iterable

import xarray as xr

HORIZONS = (1, 3, 6, 12)
CONSTRAINTS = {"base": "Without SR", "sr": "With SR"}
SR = "SR is the constraint that selling variance earns at least the market's Sharpe ratio."
CALIBRATION = (
    "The Song-Xiu model takes its parameters from recovery.song_xiu, whose defaults are our "
    "calibration and not the authors' estimates; its states are backed out of implied variance."
)
_MODES = {
    "search": "Mode: search, which solves the paper's problem (16).",
    "gauss": "Mode: gauss, which unlike the paper pins the support by pricing the seventh moment.",
}


def mode_note(mode: str) -> str:
    return _MODES[mode]


def horizon_key(horizon: int) -> str:
    return f"{horizon}m"


def horizon_name(horizon: int) -> str:
    return f"{horizon} month{'s' * int(horizon > 1)}"


HORIZON_LABELS = {horizon_key(horizon): horizon_name(horizon) for horizon in HORIZONS}


def horizons(estimate: xr.Dataset) -> list[int]:
    return [int(horizon) for horizon in estimate["horizon"].values]


def span(estimate: xr.Dataset) -> str:
    """Word the first and last month."""
    first, last = estimate["date"].values[[0, -1]].astype("datetime64[M]")
    return f"{first} to {last}"


def coverage(estimate: xr.Dataset) -> str:
    """State the sample, and which horizons begin more than a year after it does."""
    dates = estimate["date"].values.astype("datetime64[M]")
    starts = estimate["maturity"].notnull().argmax("date")
    late = [
        f"{horizon_name(horizon)} from {dates[start]}"
        for horizon, start in zip(horizons(estimate), starts.values, strict=True)
        if (dates[start] - dates[0]).astype(int) > 12
    ]
    return f"Third Fridays, {span(estimate)}" + (f" ({'; '.join(late)})." if late else ".")


def lacking(estimate: xr.Dataset, wanted: Iterable[int] = HORIZONS) -> list[str]:
    """List the wanted horizons that the estimate lacks, for an exhibit's `omitted`."""
    return [
        f"{horizon}-month horizon: no option data in the sample"
        for horizon in wanted
        if horizon not in horizons(estimate)
    ]
