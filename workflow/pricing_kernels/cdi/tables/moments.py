"""Table 1: the moments of the risk-neutral and the historical densities."""

import xarray as xr

from pricing_kernels.cdi import wording
from pricing_kernels.cdi.tables.cells import PANELS, panel_labels
from pricing_kernels.exhibits.table import Column, Table

_MOMENTS = {
    "mean": ("Mean (% a year)", 100, ".2f"),
    "volatility": ("Volatility (% a year)", 100, ".2f"),
    "skewness": ("Skewness", 1, ".4f"),
    "kurtosis": ("Kurtosis", 1, ".4f"),
}


def build(kernels: dict[str, xr.Dataset], classics: dict[str, xr.Dataset]) -> Table:
    """Average each moment over the months."""
    table = Table(
        title="Summary statistics of the risk-neutral and physical densities",
        note="Averages over months, with the standard deviation across months in parentheses. "
        "Returns are monthly and exclude dividends; kurtosis is 3 for a normal distribution. The "
        "physical density is a Gaussian kernel density of the 29-day returns to the last 60 "
        "expiries. Judging by its printed values, the paper's S&P 500 panel summarises the "
        "variance and then takes square roots; the CSV has those figures too.",
        columns=[
            *(
                Column(f"{name}_mean", label, spec, below=f"{name}_sd")
                for name, (label, _, spec) in _MOMENTS.items()
            ),
            Column("months", "Months", "d"),
        ],
        panel_labels=panel_labels(kernels),
        row_labels={"risk_neutral": "Risk-neutral", "physical": "Physical"},
        stub="Density",
        omitted=wording.lacking_second(kernels),
    )
    for part, kernel in kernels.items():
        table.add(PANELS[part], "risk_neutral", _summary(kernel))
        if part in classics and classics[part]["mean"].count() > 1:
            table.add(PANELS[part], "physical", _summary(classics[part]))
        else:
            table.omitted.append(
                f"Physical densities of the {part} index: no 60 months of earlier index returns"
            )
    return table


def _summary(moments: xr.Dataset) -> dict[str, float]:
    cells = {}
    for name, (_, scale, _) in _MOMENTS.items():
        cells[f"{name}_mean"] = scale * float(moments[name].mean())
        cells[f"{name}_sd"] = scale * float(moments[name].std(ddof=1))
    variance = (100 * moments["volatility"]) ** 2
    cells["root_mean_variance"] = float(variance.mean()) ** 0.5
    cells["root_sd_variance"] = float(variance.std(ddof=1)) ** 0.5
    return cells | {"months": float(moments["mean"].count())}
