"""Where the recovered moments lie between their lower and upper bounds."""

import xarray as xr

from pricing_kernels.exhibits.table import Column, Table
from pricing_kernels.recovery import wording
from pricing_kernels.recovery.bounds import raw_moment
from pricing_kernels.recovery.sample import in_period
from pricing_kernels.recovery.tables.summary import percent_below

_POWERS = {1: "R", 2: "R²", 3: "R³", 4: "R⁴"}


def build(solutions: xr.Dataset, bounds: xr.Dataset, mode: str) -> Table:
    sample, bounds = in_period(solutions).sel(mode=mode), in_period(bounds)
    table = Table(
        title="Recovered moments and their bounds",
        note="Means of E[Rⁿ] − 1 in percent, not annualised. The lower bound is (22) under "
        f"NCC({bounds.attrs['ncc_power']:g}, n); only n = 1 is imposed, so higher moments may fall "
        "below it. The upper bound is the tightest case of (19) among the NDP conditions imposed. "
        f"{wording.SR} {wording.coverage(sample)} {wording.mode_note(mode)}",
        columns=[
            Column("lower", "NCC lower bound", ".2f"),
            Column("base", "Recovered", ".2f"),
            Column("sr", "Recovered, SR", ".2f"),
            Column("upper", "NDP upper bound", ".2f"),
            Column("below_upper", "Months below it (%)", ".0f"),
        ],
        panel_labels=wording.HORIZON_LABELS,
        row_labels={f"moment_{order}": name for order, name in _POWERS.items()},
        stub="Moment",
        omitted=wording.lacking(sample),
    )
    for horizon in wording.horizons(sample):
        for order in _POWERS:
            limits = bounds.sel(horizon=horizon, order=order)
            recovered = raw_moment(sample["physical_moments"].sel(horizon=horizon), order)
            series = {name: recovered.sel(constraints=name) for name in wording.CONSTRAINTS}
            series |= {name: limits[name] for name in ("lower", "upper")}
            solved = recovered.notnull().all("constraints")
            cells = {
                key: 100 * (x.where(solved).to_series().mean() - 1) for key, x in series.items()
            }
            cells["below_upper"] = percent_below(recovered, limits["upper"])
            table.add(wording.horizon_key(horizon), f"moment_{order}", cells)
    return table
