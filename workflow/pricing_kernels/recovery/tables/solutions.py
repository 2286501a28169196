"""The solver's record: statuses, residuals, binding constraints and every flagged date."""

from itertools import product

import xarray as xr

from pricing_kernels.exhibits.table import Column, Table
from pricing_kernels.recovery import wording

_BINDING = 1e-8


def build(solutions: xr.Dataset) -> Table:
    variants = {
        f"{mode}_{constraints}": (mode, constraints)
        for mode, constraints in product(("search", "gauss"), wording.CONSTRAINTS)
    }
    names = {key: mode.title() + ", SR" * (sr == "sr") for key, (mode, sr) in variants.items()}
    table = Table(
        title="Solutions, residuals and flagged dates",
        note="Errors are the largest over all dates: the relative pricing error of powers 0 to 6, "
        "and the shortfall of any inequality, as a Sharpe ratio. Excess volatility is the median "
        "gap between gauss and search. A date at an atom limit has a solution and stays in the "
        f"exhibits; one that is infeasible, without support or invalid has none. {wording.SR} "
        + wording.coverage(solutions),
        columns=[
            Column("chains", "Chains", ".0f"),
            Column("solved", "Solved", ".0f"),
            Column("atom_limit", "At a limit", ".0f"),
            Column("pricing_error", "Pricing error", ".0e"),
            Column("violation", "Shortfall", ".0e"),
            Column("ndp_binds", "NDP binds (%)", ".0f"),
            Column("u_shaped", "U-shaped (%)", ".0f"),
            Column("excess_volatility", "Excess vol. (%)", ".2f"),
            *(Column(f"status_{key}", name, "") for key, name in names.items()),
        ],
        panel_labels={**names, "flagged": "Flagged dates"},
        row_labels=dict(wording.HORIZON_LABELS),
        omitted=wording.lacking(solutions),
        max_rows=56,
    )
    for (key, (mode, constraints)), horizon in product(
        variants.items(), wording.horizons(solutions)
    ):
        one = solutions.sel(constraints=constraints, horizon=horizon)
        table.add(key, wording.horizon_key(horizon), _record(one, mode))
    flagged = ~solutions["status"].isin(["solved", "no data"])
    marks = flagged.any(["mode", "constraints"]).transpose("date", "horizon").to_series()
    for date, horizon in marks.index[marks]:
        status = solutions["status"].sel(date=date, horizon=horizon)
        cells = {
            f"status_{key}": status.sel(mode=mode, constraints=constraints).item()
            for key, (mode, constraints) in variants.items()
        }
        table.add("flagged", f"{date:%Y-%m-%d} {wording.horizon_key(horizon)}", cells)
    return table


def _record(solutions: xr.Dataset, mode: str) -> dict[str, float]:
    one = solutions.sel(mode=mode)
    cells = {
        "chains": float((one["status"] != "no data").sum()),
        "solved": float(one["hj_distance"].count()),
        "atom_limit": float((one["status"] == "atom limit").sum()),
    }
    if not cells["solved"]:
        return cells
    one = one.isel(date=one["hj_distance"].notnull().values)
    slack = one["slack"] if one["constraints"] == "sr" else one["slack"].drop_sel(condition="sr")
    ndp = one["slack"].drop_sel(condition=["ncc", "sr"])
    cells |= {
        "pricing_error": float(one["pricing_error"].max()),
        "violation": max(0.0, -float(slack.min())),
        "ndp_binds": 100 * float((ndp.min("condition") < _BINDING).mean()),
        "u_shaped": 100 * float(one["u_shaped"].mean()),
    }
    if mode == "gauss":
        ratio = one["volatility"] / solutions["volatility"].sel(mode="search")
        cells["excess_volatility"] = 100 * (ratio.to_series().median() - 1)
    return cells
