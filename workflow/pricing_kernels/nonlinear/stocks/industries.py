"""Kenneth French's ten industries, by SIC code."""

import numpy as np

from pricing_kernels.arrays import Floats

SIC_RANGES = {
    "NoDur": "100-999 2000-2399 2700-2749 2770-2799 3100-3199 3940-3989",
    "Durbl": "2500-2519 2590-2599 3630-3659 3710-3711 3714 3716 3750-3751 3792 3900-3939 3990-3999",
    "Manuf": (
        "2520-2589 2600-2699 2750-2769 2800-2829 2840-2899 3000-3099 3200-3569 3580-3621 "
        "3623-3629 3700-3709 3712-3713 3715 3717-3749 3752-3791 3793-3799 3860-3899"
    ),
    "Enrgy": "1200-1399 2900-2999",
    "HiTec": "3570-3579 3622 3660-3692 3694-3699 3810-3839 7370-7379 7391 8730-8734",
    "Telcm": "4800-4899",
    "Shops": "5000-5999 7200-7299 7600-7699",
    "Hlth": "2830-2839 3693 3840-3859 8000-8099",
    "Utils": "4900-4949",
}
_OTHER = 10


def _lookup() -> Floats:
    table = np.full(10_000, float(_OTHER))
    for number, ranges in enumerate(SIC_RANGES.values(), start=1):
        for span in ranges.split():
            first, _, last = span.partition("-")
            table[int(first) : int(last or first) + 1] = number
    table[0] = np.nan
    return table


_BY_CODE = _lookup()


def industry(sic: Floats) -> Floats:
    """Return 1 to 9 in the order of `SIC_RANGES`, 10 for any other code and NaN for none."""
    return _BY_CODE[np.where((sic > 0) & (sic < len(_BY_CODE)), sic, 0).astype(int)]
