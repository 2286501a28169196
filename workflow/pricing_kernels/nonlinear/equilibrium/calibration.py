"""From the `equilibrium` block of the config to economies."""

from dataclasses import replace

from pricing_kernels.nonlinear.equilibrium.model import Economy, GarchVariance, StochasticVariance


def garch_economy(parameters: dict[str, float], variance: dict[str, float]) -> Economy:
    """Return the paper's model."""
    return Economy(GarchVariance(**variance), **parameters)


def compared_economies(economy: Economy) -> dict[str, Economy]:
    """Set Bansal and Yaron's model beside it, with their φ and π and with the economy's."""
    modified = replace(economy, variance=StochasticVariance())
    original = Economy(StochasticVariance(), leverage=3.0, dividend_exposure=0.0)
    return {"garch": economy, "bansal_yaron": original, "bansal_yaron_modified": modified}
