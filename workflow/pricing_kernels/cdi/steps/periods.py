"""The CDI kernel in the paper's sample, and in the years since."""

from typing import Any

import xarray as xr

from pricing_kernels.cdi.sample import Sample
from pricing_kernels.cdi.steps.analysis import analyse
from pricing_kernels.cdi.steps.observed import (
    PAPER_SAMPLES,
    describe,
    months_between,
    return_grid,
    warn_if_short,
)
from pricing_kernels.errors import InsufficientDataError

# The paper is dated October 2015.
_PERIODS: dict[str, tuple[str, str | None, str | None]] = {
    "paper": ("The paper's sample", *PAPER_SAMPLES["main"]),
    "after_sample": ("After its sample", "2013-01", None),
    "after_publication": ("After publication", "2015-11", None),
    "all": ("All months", None, None),
}
_FEWEST_MONTHS = 24


def estimate(densities: xr.Dataset, return_range: list[float], **settings: Any) -> xr.Dataset:
    """Repeat the analysis in each period that has enough months, and list the others."""
    grid, fewest = return_grid(return_range), max(_FEWEST_MONTHS, settings["bases"])
    results, omitted = [], []
    for period, (title, start, end) in _PERIODS.items():
        months = months_between(densities, start, end)
        if (count := months.sizes["date"]) < fewest:
            omitted.append(f"{title}: {count} months, where at least {fewest} are needed")
            continue
        name = f"the period “{title}”"
        warn_if_short(count, name)
        result = analyse(Sample.from_densities(months), grid, name, **settings).drop_dims("date")
        facts = {**describe(months, "main"), "title": title}
        results.append(result.assign(facts).assign_coords(period=period))
    if not results:
        raise InsufficientDataError(f"Comparing periods is not possible. {omitted[-1]}.")
    return xr.concat(results, "period", data_vars="all").assign_attrs(omitted="\n".join(omitted))
