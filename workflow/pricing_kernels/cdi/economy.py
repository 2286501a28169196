"""The lognormal economy of the paper's section 3, in which the true kernel is known."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from pricing_kernels.arrays import Floats
from pricing_kernels.cdi.sample import Sample, draw_returns

# Monthly parameters of the log return, from the paper's Figure 1.
RISK_NEUTRAL_LOCATION = 0.00011
PHYSICAL_LOCATION = 0.0040
SCALE = 0.0526
RISK_AVERSION = (PHYSICAL_LOCATION - RISK_NEUTRAL_LOCATION) / SCALE**2

# The paper does not print its variance process. Ours is an AR(1) in the log of the variance.
_PERSISTENCE = 0.8
_LOG_VARIANCE_SD = 0.7
# A normal density underflows in double precision this many standard deviations from its mean.
_UNDERFLOW = 38.6

SOURCE = "lognormal returns with a known kernel"
#: The months in the classic estimator's rolling window.
HISTORY = 60
EDGES = np.linspace(0.5, 1.7, 601)

#: The log of each true kernel as a function of the log return, up to a constant.
TRUTHS: dict[str, Callable[[Floats], Floats]] = {
    "flat": np.zeros_like,
    "falling": lambda log_return: -RISK_AVERSION * log_return,
    "u_shaped": lambda log_return: -2 * log_return + 50 * log_return**2,
}


def lognormal_density(returns: Floats, location: float, scale: float) -> Floats:
    """Return the density of a gross return whose log is normal."""
    standardised = (np.log(returns) - location) / scale
    return np.exp(-(standardised**2) / 2) / (returns * scale * np.sqrt(2 * np.pi))


def lognormal_probabilities(scales: Floats) -> Floats:
    """Return the risk-neutral probabilities of the cells between `EDGES`, a row per scale."""
    cdf = ndtr((np.log(EDGES[1:-1]) - RISK_NEUTRAL_LOCATION) / scales[:, None])
    return np.diff(cdf, axis=1, prepend=0.0, append=1.0)


def simulate(rng: np.random.Generator, months: int, truth: str = "falling") -> Sample:
    """Draw each month's variance, then one return from p_t = g q_t / ∫ g q_t."""
    state = rng.standard_normal(months)
    for month in range(1, months):
        state[month] = _PERSISTENCE * state[month - 1] + np.sqrt(1 - _PERSISTENCE**2) * state[month]
    scales = SCALE * np.exp((_LOG_VARIANCE_SD * state - _LOG_VARIANCE_SD**2 / 2) / 2)
    probabilities = lognormal_probabilities(scales)
    inverse = np.exp(-TRUTHS[truth](np.log((EDGES[:-1] + EDGES[1:]) / 2)))
    returns = draw_returns(rng, EDGES, probabilities * inverse, 1)[0]
    return Sample(EDGES, probabilities, returns, float(np.exp(-_UNDERFLOW * scales.max())))


def true_kernel(sample: Sample, truth: str, returns: Floats) -> Floats:
    """Evaluate the true kernel, scaled so that ∫ g q_t averages one over the sample."""
    mass = sample.probabilities.mean(axis=0) @ np.exp(-TRUTHS[truth](np.log(sample.midpoints)))
    return mass * np.exp(TRUTHS[truth](np.log(returns)))
