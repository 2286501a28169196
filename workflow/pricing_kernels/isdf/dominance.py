"""Notice when one date decides a kernel's price of risk."""

import xarray as xr

_SHARE_OF_SUM = 0.25
_TIMES_THE_MEAN = 10  # In a short sample, any date can be a quarter of the sum.


def dominant_date(kernel: xr.DataArray, what: str) -> list[str]:
    """Return a sentence if one value is over a quarter of the sum of `kernel(time)`, else none."""
    values = kernel.to_series()
    largest, share = values.max(), values.max() / values.sum()
    if share <= _SHARE_OF_SUM or largest <= _TIMES_THE_MEAN * values.mean():
        return []
    return [
        f"{what}: the kernel is {largest:,.0f} in {values.idxmax():%Y-%m}, which is {share:.0%} of "
        "its sum over the sample, so its price of risk rests on that one date."
    ]
