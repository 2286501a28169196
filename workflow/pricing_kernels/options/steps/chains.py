"""Diagnostics for every chain: its forward, second moment, dropped quotes and density checks."""

from collections import Counter
from contextlib import suppress

import numpy as np
import xarray as xr
from tqdm import tqdm

from pricing_kernels.errors import InputError
from pricing_kernels.options import density
from pricing_kernels.options.chain import Chain, UnusableChainError
from pricing_kernels.options.curve import volatility_curve
from pricing_kernels.options.filters import (
    DROP_REASONS,
    Filters,
    cdi_filters,
    clean,
    drop_invalid,
    nonlinear_filters,
    recovery_filters,
)
from pricing_kernels.options.forward import find_forward
from pricing_kernels.options.moments import second_moment
from pricing_kernels.options.smile import quartic_polynomial, quartic_spline
from pricing_kernels.options.steps import records
from pricing_kernels.options.steps.records import Record

_ONE_MONTH_DAYS = range(24, 36)
_COUNTS = ("kept", "dropped", *(f"dropped_{reason}" for reason in DROP_REASONS))
_BLANK: Record = dict.fromkeys(
    (
        *("forward", "discount", "second_moment", "negative_mass", "mass", "mean_error"),
        *("smile_rmse", "tails_replaced", "strikes_trimmed"),
        *("nonlinear_negative_mass", "nonlinear_strikes_trimmed"),
        *(prefix + count for prefix in ("", "cdi_", "nonlinear_") for count in _COUNTS),
    ),
    np.nan,
) | dict.fromkeys(("forward_source", "discount_source", "reason", "nonlinear_reason"), "")


def diagnose(
    quotes: xr.Dataset,
    index: xr.Dataset | None = None,
    recovery_min_bid: float = 0.0,
    cdi_min_bid: float = 0.375,
    pareto_tails: density.ParetoRule = "three_points",
    nonlinear_min_bid: float = 0.5,
    nonlinear_needs_volume: bool = True,
) -> xr.Dataset:
    """Run every chain through the path. `status` is "ok", "no density" or "skipped".

    Counts and the second moment follow the recovery paper's filters, and the density the CDI
    paper's. Standard one-month chains also go through the non-linear paper's.
    """
    rows = []
    for chain in tqdm(records.load(quotes, index)[0], "chains", mininterval=5, delay=5):
        row = _BLANK | {"date": chain.date, "expiry": chain.expiry, "status": "skipped"}
        row |= {"standard": int(chain.standard), "days": chain.days, "quotes": chain.strike.size}
        try:
            _add_moment(row, chain, recovery_filters(recovery_min_bid))
            row["status"] = "no density"
            if chain.standard and chain.days in _ONE_MONTH_DAYS:
                filters = nonlinear_filters(nonlinear_min_bid, nonlinear_needs_volume)
                _add_polynomial(row, chain, filters)
            _add_density(row, chain, cdi_filters(cdi_min_bid), pareto_tails)
            row["status"] = "ok"
        except UnusableChainError as error:
            row["reason"] = str(error)
        rows.append(row)
    if all(row["status"] == "skipped" for row in rows):
        causes = Counter(row["reason"] for row in rows).most_common(3)
        listed = "; ".join(f"{reason} ({count})" for reason, count in causes)
        raise InputError(f"None of the {len(rows)} option chains is usable: {listed}.")
    return records.stack(rows, {}, "chain").assign_attrs(
        max_mass_error=density.MAX_MASS_ERROR,
        max_mean_error=density.MAX_MEAN_ERROR,
        max_negative_mass=density.MAX_NEGATIVE_MASS,
    )


def _counts(chain: Chain, dropped: dict[str, int], prefix: str = "") -> Record:
    total = sum(dropped.values())
    counts = {f"{prefix}dropped_{reason}": count for reason, count in dropped.items()}
    return counts | {f"{prefix}kept": chain.strike.size - total, f"{prefix}dropped": total}


def _add_moment(row: Record, chain: Chain, filters: Filters) -> None:
    try:
        cleaned = clean(chain, filters)
    except UnusableChainError:
        valid, dropped = drop_invalid(chain)
        row |= _counts(chain, dropped) | {"kept": 0, "dropped": chain.strike.size}
        with suppress(UnusableChainError):
            row["forward"] = find_forward(valid).price if chain.maturity > 0 else np.nan
        raise
    names = ("forward", "discount", "forward_source", "discount_source")
    row |= dict(zip(names, cleaned.forward, strict=True)) | _counts(chain, cleaned.dropped)
    row["second_moment"] = second_moment(volatility_curve(cleaned))


def _add_density(row: Record, chain: Chain, filters: Filters, rule: density.ParetoRule) -> None:
    cleaned = clean(chain, filters)
    row |= _counts(chain, cleaned.dropped, "cdi_")
    curve = volatility_curve(cleaned)
    centre = density.truncate(quartic_spline(curve), density.covering_grid(curve))
    row |= {"negative_mass": centre.negative_mass, "smile_rmse": centre.smile.rmse}
    row["strikes_trimmed"] = centre.smile.strikes_trimmed
    density.require_little_negative_mass(centre)
    _, summary, row["tails_replaced"] = density.with_pareto_tails(centre, rule)
    row |= {"mass": summary.mass, "mean_error": summary.mean - 1}
    if summary.problem:
        raise UnusableChainError(summary.problem)


def _add_polynomial(row: Record, chain: Chain, filters: Filters) -> None:
    try:
        cleaned = clean(chain, filters)
        row |= _counts(chain, cleaned.dropped, "nonlinear_")
        curve = volatility_curve(cleaned)
        centre = density.truncate(quartic_polynomial(curve), density.covering_grid(curve))
        row["nonlinear_negative_mass"] = centre.negative_mass
        row["nonlinear_strikes_trimmed"] = centre.smile.strikes_trimmed
        density.require_little_negative_mass(centre)
    except UnusableChainError as error:
        row["nonlinear_reason"] = str(error)
