"""Step: on the simulated economy, how much of the kernels' disagreement is method."""

from typing import Any

import numpy as np
import xarray as xr

from pricing_kernels.cdi.estimator import Specification
from pricing_kernels.compare import ideal, shapes
from pricing_kernels.compare.disagreement import split_gap
from pricing_kernels.compare.steps.shapes import shared_curves
from pricing_kernels.compare.truth import density_ratio, true_months
from pricing_kernels.seeds import stream

_PAPER_MONTHS = 196  # the length of the CDI paper's sample
_POINTS = np.arange(90, 111) / 100


def estimate(
    options: xr.Dataset,
    truth: xr.Dataset,
    *,
    start: str | None,
    end: str | None,
    cap: float,
    histories: int,
    seed: int,
    bases: int,
    moments: int,
    penalty: float,
    lowest_atom: float,
    highest_atom: float,
    **solver: Any,
) -> xr.Dataset:
    """Run each method on ideal inputs, in the economy and in a twin whose kernel falls."""
    curves, volatility = shared_curves(options, start, end, cap)
    known = true_months(truth, options.sel(time=curves["time"]))
    priced, specification = known["risk_neutral"], Specification(bases, moments, penalty)
    falling, power = ideal.power_economy(priced, known["physical"])
    recovered = ideal.ideal_recovered(known, atom_limits=(lowest_atom, highest_atom), **solver)
    cases, redraws = {"estimated": shapes.standardise(curves, volatility)}, []
    for case, physical in (("ideal", known["physical"]), ("falling", falling)):
        rng = stream(seed, "compare", "method", case)
        found = recovered | {
            "cdi": ideal.ideal_cdi(priced, physical, specification, rng),
            "nonlinear": ideal.ideal_nonlinear(priced, physical),
            "true_projected": density_ratio(priced, physical),
        }
        stacked = xr.Dataset(found).to_dataarray("kernel").sel(kernel=curves["kernel"])
        cases[case] = shapes.standardise(stacked.clip(1 / cap, cap), volatility)
        short = (density[:_PAPER_MONTHS] for density in (priced, physical))
        redraws.append(_redraw(*short, specification=specification, rng=rng, histories=histories))

    standardised = xr.Dataset(cases).to_dataarray("case")
    weights = shapes.standardise(known["physical"], volatility) * volatility
    result = xr.merge(
        [
            shapes.summarise(standardised),
            split_gap(cases["estimated"], cases["ideal"], weights),
            xr.concat(redraws, "economy").assign_coords(economy=["ideal", "falling"]),
        ],
        join="exact",
    )
    return result.assign_attrs(
        months=curves.sizes["time"],
        redrawn_months=min(_PAPER_MONTHS, curves.sizes["time"]),
        histories=histories,
        risk_aversion=power,
        cap=cap,
        omitted=options.attrs["omitted"],
    )


def _redraw(*densities: xr.DataArray, **choices: Any) -> xr.Dataset:
    """Return the shares of histories in which CDI's kernel, 1/g, has each shape."""
    priced, physical = densities
    values = ideal.redrawn_cdi(priced, physical, at=_POINTS, **choices)
    inverse = xr.DataArray(values, {"point": _POINTS}, ("history", "point"))

    def falls(low: float, high: float) -> xr.DataArray:
        return (inverse.sel(point=slice(low, high)).diff("point") >= 0).all("point").mean()

    rises = inverse.sel(point=1.1, drop=True) < inverse.sel(point=1.05, drop=True)
    return xr.Dataset(
        {"falls_narrow": falls(0.95, 1.05), "falls_wide": falls(0.9, 1.1), "rises": rises.mean()}
    )
