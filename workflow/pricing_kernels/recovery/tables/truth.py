"""Recovered against true premia and kernel volatility in the simulated economy."""

import xarray as xr

from pricing_kernels.exhibits.table import Column, Table
from pricing_kernels.recovery import wording
from pricing_kernels.recovery.tables.summary import percent_below

_QUANTITIES = {
    "equity_premium": "Equity premium (% a year)",
    "variance_premium": "Variance premium (% a year)",
    "volatility": "Kernel volatility (%, annualised)",
}
_CONDITIONS = {"ncc_holds": "NCC", "ndp_holds": "NDP", "sr_holds": "SR"}


def build(solutions: xr.Dataset, truth: xr.Dataset, mode: str) -> Table:
    table = Table(
        title="Recovery against the truth",
        note="Recovery from the economy's noisy quotes, against its exact moments; the true "
        "volatility is that of the kernel's cubic projection. Ratio is the median of recovered "
        "over true, and the bound holds in a month if that ratio is at most one. Only the equity "
        "premium and the volatility are bounds, and only where the conditions are true of the "
        f"economy, as counted in the last panel. {wording.SR} {wording.coverage(solutions)} "
        f"{wording.mode_note(mode)}",
        columns=[
            Column("true", "True, mean", ".2f"),
            Column("recovered", "Recovered, mean", ".2f"),
            Column("ratio", "Ratio", ".2f"),
            Column("correlation", "Correlation", ".3f"),
            Column("bound_holds", "Bound holds (%)", ".1f"),
            *(Column(key, f"{name} (%)", ".1f") for key, name in _CONDITIONS.items()),
            Column("months", "Months", ".0f"),
        ],
        panel_labels={**_QUANTITIES, "conditions": "Months in which each condition is true"},
        row_labels={
            **wording.HORIZON_LABELS,
            **{f"{key}_sr": f"{name}, SR" for key, name in wording.HORIZON_LABELS.items()},
        },
        stub="Horizon",
        omitted=wording.lacking(solutions),
    )
    chosen = solutions.sel(mode=mode)
    for name in _QUANTITIES:
        for constraints, suffix in (("base", ""), ("sr", "_sr")):
            for horizon in wording.horizons(solutions):
                recovered = chosen[name].sel(horizon=horizon, constraints=constraints)
                cells = _comparison(recovered, truth[name].sel(horizon=horizon))
                if name == "variance_premium":
                    del cells["bound_holds"]
                table.add(name, wording.horizon_key(horizon) + suffix, cells)
    for horizon in wording.horizons(solutions):
        true, quoted = truth.sel(horizon=horizon), chosen.sel(horizon=horizon)
        bound = quoted["premium_bound"] / quoted["maturity"]
        cells = {key: 100 * float(true[key].mean()) for key in ("ndp_holds", "sr_holds")}
        cells["ncc_holds"] = 100 - percent_below(true["equity_premium"], bound)
        table.add("conditions", wording.horizon_key(horizon), cells)
    return table


def _comparison(recovered: xr.DataArray, true: xr.DataArray) -> dict[str, float]:
    both = recovered.notnull() & true.notnull()
    recovered, true = recovered.where(both), true.where(both)
    return {
        "true": 100 * float(true.mean()),
        "recovered": 100 * float(recovered.mean()),
        "ratio": float((recovered / true).median()),
        "correlation": float(xr.corr(recovered, true)),
        "bound_holds": 100 - percent_below(true, recovered),
        "months": float(both.sum()),
    }
