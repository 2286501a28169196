"""Tables I and II, and the portfolio behind the Sharpe ratios."""

from collections.abc import Iterator

import xarray as xr

from pricing_kernels.exhibits.table import Column, Table
from pricing_kernels.recovery import wording
from pricing_kernels.recovery.sample import in_period

_PERCENT = 100


def _rows(forecasts: xr.Dataset, constraints: str) -> Iterator[tuple[str, dict[str, float]]]:
    """Yield each horizon that has enough returns, with its statistics."""
    for horizon in wording.horizons(forecasts):
        one = forecasts.sel(period="sample", constraints=constraints, horizon=horizon)
        if one["sharpe_market"].notnull():
            yield wording.horizon_key(horizon), {str(k): float(v) for k, v in one.items()}


def _table(
    title: str, note: str, columns: list[Column], forecasts: xr.Dataset, solutions: xr.Dataset
) -> Table:
    sample = in_period(solutions)
    short = set(map(wording.horizon_key, wording.horizons(sample))) - {
        key for key, _ in _rows(forecasts, "base")
    }
    closing = [wording.SR, wording.coverage(sample), wording.mode_note(forecasts.attrs["mode"])]
    return Table(
        title=title,
        note=" ".join([note, *closing]),
        columns=columns,
        panel_labels=wording.CONSTRAINTS,
        row_labels=wording.HORIZON_LABELS,
        stub="Horizon",
        omitted=wording.lacking(sample)
        + [f"{wording.HORIZON_LABELS[key]}: too few realised returns" for key in sorted(short)],
    )


def regressions(forecasts: xr.Dataset, solutions: xr.Dataset) -> Table:
    """Table I."""
    table = _table(
        "Predictive regressions of realised on recovered moments",
        "The excess return R − 1 is regressed on its recovered mean, and (R − 1)² on its own; "
        "nothing is annualised. Newey-West errors, in parentheses, allow for the overlap, and p "
        "is that of the test for α = 0 and β = 1. The last pair regresses the return on the "
        "recovered second moment, which is what the paper's second-moment rows appear to hold.",
        [
            column
            for key, label in {
                "first": "Mean",
                "second": "Square",
                "return_on_second": "Return on square",
            }.items()
            for column in (
                Column(f"{key}_alpha", f"{label}: α", ".4f", f"{key}_alpha_se", ".4f"),
                Column(f"{key}_beta", "β", ".2f", f"{key}_beta_se", ".2f"),
                *([Column(f"{key}_p_unbiased", "p", ".2f")] if "on" not in key.split("_") else []),
            )
        ]
        + [Column("months", "Months", ".0f")],
        forecasts,
        solutions,
    )
    endings = ("_alpha", "_beta", "_se", "first_p_unbiased", "months")
    for constraints in wording.CONSTRAINTS:
        for row, values in _rows(forecasts, constraints):
            cells = {key: value for key, value in values.items() if key.endswith(endings)}
            table.add(constraints, row, cells | {"second_p_unbiased": values["second_p_unbiased"]})
    return table


def predictions(forecasts: xr.Dataset, solutions: xr.Dataset) -> Table:
    """Table II."""
    table = _table(
        "Out-of-sample R², bias and Sharpe ratios",
        "R² compares the recovered mean of R − 1 or (R − 1)² with the average of the outcomes that "
        "had expired by then, from the first of them or, in the seasoned columns, from the 36th. "
        "Bias is outcome less forecast in percent a year, with a 95% block bootstrap interval "
        f"({forecasts.attrs['resamples']:,} resamples). Sharpe ratios are annualised: the kernel's "
        "is that of selling the options and forward that replicate the projection, at mid quotes "
        "or, if there are spreads, net of them.",
        [
            Column("first_r2", "Mean", ".4f"),
            Column("second_r2", "Square", ".2f"),
            Column("first_r2_seasoned", "Mean, seasoned", ".4f"),
            Column("second_r2_seasoned", "Square, seasoned", ".2f"),
            *(
                Column(f"{key}_bias", label, ".2f", (f"{key}_bias_low", f"{key}_bias_high"), ".2f")
                for key, label in (("first", "Mean"), ("second", "Square"))
            ),
            Column("sharpe_kernel", "Kernel", ".2f"),
            Column("sharpe_net", "Kernel, net", ".2f"),
            Column("sharpe_market", "Market", ".2f"),
        ],
        forecasts,
        solutions,
    )
    layout = [("r2", "base"), ("bias", "base"), ("r2", "sr"), ("bias", "sr")]
    layout += [("sharpe", "base"), ("sharpe", "sr")]
    names = {"r2": "Predictive R²", "bias": "Bias (% a year)", "sharpe": "Sharpe ratio"}
    labels = {}
    for letter, (kind, constraints) in zip("ABCDEF", layout, strict=True):
        panel = f"{kind}_{constraints}"
        labels[panel] = f"{letter}. {names[kind]}" + ", with SR" * (constraints == "sr")
        scale = _PERCENT if kind == "bias" else 1
        for row, values in _rows(forecasts, constraints):
            cells = {
                key.removesuffix("_mean"): scale * x for key, x in values.items() if kind in key
            }
            table.add(panel, row, cells)
    table.panel_labels = labels
    return table


def portfolio(forecasts: xr.Dataset, solutions: xr.Dataset) -> Table:
    """The average holdings of the strategy that sells the projection."""
    names = {"forward_position": "Forward", "put_income": "Puts", "call_income": "Calls"}
    keys = {
        f"{name}_{half}": f"{label}, {half}"
        for half in ("calm", "turbulent")
        for name, label in names.items()
    }
    table = _table(
        "The option portfolio that sells the projection",
        "Selling a projection M means buying −M′(1) forwards and selling M″(K) ΔK out-of-the-money "
        "options at each strike K. Entries are means, in percent of the projection's expected "
        "value: the forward's notional, and the premiums received for puts and for calls (negative "
        "if paid). Calm months have an implied volatility below the median.",
        [Column(key, label, ".1f" if "forward" in key else ".2f") for key, label in keys.items()],
        forecasts,
        solutions,
    )
    for constraints in wording.CONSTRAINTS:
        for row, values in _rows(forecasts, constraints):
            table.add(constraints, row, {key: _PERCENT * values[key] for key in keys})
    return table
