"""Panel: French's beta and variance deciles, on which the non-linear paper makes its case."""

from pathlib import Path

import pandas as pd
import xarray as xr

from pricing_kernels.data.equities import assets_panel, french_factors
from pricing_kernels.data.french import read_french
from pricing_kernels.errors import InputError
from pricing_kernels.provenance import label, origins, with_origins


def risk_portfolios(sorts: dict[str, Path], factors: Path, weighting: str) -> xr.Dataset:
    """Join the deciles, which French's files put last."""
    frames, sources = [], set()
    for sort, path in sorts.items():
        file = read_french(path)
        frame = file.returns(weighting)
        if frame.shape[1] < 10:
            raise InputError(f"{path} has {frame.shape[1]} portfolios; ten deciles are expected.")
        frames.append(frame.iloc[:, -10:].set_axis([f"{sort} {k + 1}" for k in range(10)], axis=1))
        sources.add(file.source)
    title = "10 beta and 10 variance deciles" + (", equal-weighted" if weighting == "equal" else "")
    returns = pd.concat(frames, axis=1, join="inner")
    bills = french_factors([factors], ["mkt"], "CAPM")
    panel = with_origins(
        assets_panel(returns, bills["riskfree"].to_series(), title), origins(bills)
    )
    for source in sources:
        panel = label(panel, "real", source)
    return panel
