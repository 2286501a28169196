"""The option-based kernels of each period, as functions of the index's gross spot return.

Each is a ratio of risk-neutral to physical probability, so its mean is one under the method's own
physical law. `months` is what `periods.period_moments` returns.
"""

import warnings

import numpy as np
import xarray as xr

from pricing_kernels.cdi.estimator import Specification, fit_cdi
from pricing_kernels.cdi.expanding import expanding_kernel
from pricing_kernels.cdi.fit import invert
from pricing_kernels.cdi.sample import Sample
from pricing_kernels.errors import InsufficientDataError, PricingKernelWarning
from pricing_kernels.recovery.history import recover_history
from pricing_kernels.recovery.projection import kernel_at
from pricing_kernels.recovery.solver import Mode

GROSS_RETURNS = np.arange(250, 751) / 500


def recovered_kernels(
    months: xr.Dataset,
    mode: Mode = "search",
    atom_limits: tuple[float, float] = (0.01, 10.0),
    grid_points: int = 65,
) -> dict[str, xr.Dataset]:
    """Recover each month's cubic from that month's quotes, without and with the SR constraint."""
    solved = recover_history(
        months["central_moment"],
        months["premium_bound"],
        months["maturity"],
        modes=[mode],
        atom_limits=atom_limits,
        grid_points=grid_points,
    ).sel(mode=mode, drop=True)
    values = kernel_at(solved, _points(months) * months["spot"] / months["forward"])
    return {
        name: _split(values.sel(constraints=constraints, drop=True))
        for name, constraints in (("recovered", "base"), ("recovered_sr", "sr"))
    }


def cdi_kernel(
    months: xr.Dataset, densities: xr.Dataset, minimum_months: int, specification: Specification
) -> xr.Dataset:
    """Fit CDI to the options that had expired by each quote date, and evaluate it for the month.

    1/g grows without bound as g falls to zero, so the kernel is infinite where g ≤ 0.
    """
    minimum_months = max(minimum_months, specification.bases)
    if (known := int(densities["realized_return"].count())) <= minimum_months:
        raise InsufficientDataError(
            f"it needs more than {minimum_months} expired months to train on "
            f"(compare.training_months), and the options have {known}."
        )
    points = _points(months)
    starts = xr.DataArray(points.values, {"date": months["date"].values}, ("date", "point"))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The inverse kernel g", PricingKernelWarning)
        fitted = expanding_kernel(densities, starts, minimum_months, specification)
    return _split(points.copy(data=invert(fitted["inverse_kernel"].values, otherwise=np.inf)))


def cdi_in_sample(densities: xr.Dataset, specification: Specification) -> xr.DataArray:
    """Fit CDI once to all the given months, as its paper does. This looks ahead."""
    inverse = fit_cdi(Sample.from_densities(densities), specification).inverse_kernel(GROSS_RETURNS)
    return xr.DataArray(invert(inverse, otherwise=np.inf), {"gross_return": GROSS_RETURNS})


def nonlinear_kernel(months: xr.Dataset, kernels: xr.Dataset) -> xr.Dataset:
    """Take the non-linear study's kernels of the same periods, and undo their discounting."""
    timing = months.attrs["timing"]
    if timing not in kernels["timing"].values:
        raise InsufficientDataError("no chain of these periods gives a density.")
    own = kernels.sel(timing=timing, drop=True).reset_coords(drop=True).rename(month="time")
    own = own.reindex(time=months["time"])
    curve = own["kernel"].reindex(gross_return=GROSS_RETURNS, method="nearest", tolerance=1e-9)
    both = xr.Dataset({"curve": curve, "realized": own["realized_kernel"]}) / own["discount"]
    return both.where(own["start"] == months["date"])


def _points(months: xr.Dataset) -> xr.DataArray:
    """List the grid and then the realised return, so that one evaluation serves both."""
    grid = np.broadcast_to(GROSS_RETURNS, (months.sizes["time"], len(GROSS_RETURNS)))
    points = np.column_stack([grid, months["realized_return"]])
    return xr.DataArray(points, {"time": months["time"].values}, ("time", "point"))


def _split(values: xr.DataArray) -> xr.Dataset:
    table = values.transpose("time", "point").values
    return xr.Dataset(
        {"curve": (("time", "gross_return"), table[:, :-1]), "realized": ("time", table[:, -1])},
        {"time": values["time"].values, "gross_return": GROSS_RETURNS},
    )
