"""What one Monte Carlo trial computes. All the tests of a trial see the same sample."""

from dataclasses import replace

import numpy as np

from pricing_kernels.arrays import Floats
from pricing_kernels.hj.designs import Design
from pricing_kernels.hj.distance import fit_linear, hansen_j, with_constant
from pricing_kernels.hj.monte_carlo import Outcome
from pricing_kernels.hj.shrinkage import Target, factor_target, sample_moments

_SURPLUS_FACTORS = 2


def size_trial(
    design: Design, periods: int, generator: np.random.Generator, exponent: float
) -> dict[str, Outcome]:
    """Test the true model under every weighting matrix of Tables 1 to 9.

    "over" targets add two unrelated factors distributed like the first two; "under" targets drop
    one factor at random. "exact" is the true covariance plus the sample mean's outer product,
    and "population" the true G.
    """
    returns, factors = design.draw(periods, generator)
    surplus = design.draw_factors(periods, generator)[:, :_SURPLUS_FACTORS]
    dropped = generator.integers(factors.shape[1])
    moments, regressors = sample_moments(returns), with_constant(factors)
    true = factor_target(moments, factors)
    over = factor_target(moments, np.hstack([factors, surplus]))
    under = factor_target(moments, np.delete(factors, dropped, axis=1))

    outcomes = _feasible_tests(returns, regressors, true, exponent)
    for name, target in (("over", over), ("under", under)):
        for rule, outcome in _shrunk_tests(returns, regressors, target, exponent).items():
            outcomes[f"{name}_{rule}"] = outcome
    for name, matrix in {
        "exact": moments.second_moment(design.covariance),
        "population": design.covariance + np.outer(design.mean, design.mean),
        "target": true.second_moment(1.0),
        "under_target": under.second_moment(1.0),
    }.items():
        fit = fit_linear(returns, regressors, matrix)
        outcomes[name] = Outcome(fit.statistic, fit.weights, fit.distance)
    mismatched = replace(outcomes["under_target"], weights=outcomes["sample"].weights)
    return outcomes | {"under_target_sample_weights": mismatched}


def power_economies(design: Design) -> dict[str, tuple[Design, int]]:
    """Name the economies of the power study, each with the number of factors tested in it.

    "size" tests the true model. "power" leaves out the last factor. "unpriced" leaves it out of
    an economy where it is not priced, which is the null that calibrates size-adjusted power.
    """
    factors = len(design.factor_mean)
    economies = {"correlated_size": (design, factors)}
    for name, economy in (("correlated", design), ("uncorrelated", design.uncorrelated())):
        economies[f"{name}_power"] = (economy, factors - 1)
        economies[f"{name}_unpriced"] = (economy.unpriced(factors - 1), factors - 1)
    return economies


def power_trial(
    economies: dict[str, tuple[Design, int]],
    periods: int,
    generator: np.random.Generator,
    exponent: float,
) -> dict[str, Outcome]:
    """Run the tests open to a researcher in each economy, with the tested model as target."""
    first, _ = next(iter(economies.values()))
    factors = first.draw_factors(periods, generator)
    shocks = generator.standard_normal((periods, len(first.mean)))
    outcomes = {}
    for name, (design, count) in economies.items():
        returns, tested = design.returns(factors, shocks), factors[:, :count]
        target = factor_target(sample_moments(returns), tested)
        tests = _feasible_tests(returns, with_constant(tested), target, exponent)
        outcomes |= {f"{name}_{test}": outcome for test, outcome in tests.items()}
    return outcomes


def _feasible_tests(
    returns: Floats, regressors: Floats, target: Target, exponent: float
) -> dict[str, Outcome]:
    fit = fit_linear(returns, regressors, target.moments.second_moment())
    sample = Outcome(fit.statistic, fit.weights, fit.distance)
    return {
        "sample": sample,
        "adjusted": replace(sample, adjusted=True),
        "j": Outcome(hansen_j(returns, regressors, fit.kernel), np.ones_like(fit.weights)),
        **_shrunk_tests(returns, regressors, target, exponent),
    }


def _shrunk_tests(
    returns: Floats, regressors: Floats, target: Target, exponent: float
) -> dict[str, Outcome]:
    outcomes = {}
    for rule in ("eq8", "eq9"):
        intensity = target.intensity(rule, exponent)
        fit = fit_linear(returns, regressors, target.second_moment(intensity))
        outcomes[rule] = Outcome(fit.statistic, fit.weights, fit.distance, intensity)
    return outcomes
