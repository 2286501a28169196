"""The factor portfolios with which the information portfolio is compared."""

import xarray as xr

LABELS = {
    "market": "Market less bills",
    "hml": "HML",
    "smb": "SMB",
    "momentum": "Momentum",
    "value_momentum": "HML and momentum",
}
_FACTORS = {
    "market": ["mkt"],
    "hml": ["hml"],
    "smb": ["smb"],
    "momentum": ["mom"],
    "value_momentum": ["hml", "mom"],
}


def benchmark_returns(factors: xr.DataArray) -> dict[str, xr.DataArray]:
    """Return the portfolios that `factors(time, factor)` allow; a pair is held half and half."""
    return {
        name: factors.sel(factor=parts).mean("factor", skipna=False)
        for name, parts in _FACTORS.items()
        if set(parts) <= set(factors["factor"].values)
    }
