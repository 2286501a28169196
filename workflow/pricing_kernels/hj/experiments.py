"""What one Monte Carlo trial computes. All the tests of a trial see the same sample."""

from dataclasses import replace

import numpy as np

from pricing_kernels.arrays import Floats
from pricing_kernels.hj.designs import Design
from pricing_kernels.hj.distance import LinearModel
from pricing_kernels.hj.monte_carlo import Outcome
from pricing_kernels.hj.shrinkage import Target, factor_target, sample_moments
from pricing_kernels.inference.regression import with_constant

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
    moments, model = sample_moments(returns), _model(returns, factors)
    true = factor_target(moments, factors)
    over = factor_target(moments, np.hstack([factors, surplus]))
    under = factor_target(moments, np.delete(factors, dropped, axis=1))

    outcomes = _feasible_tests(model, true, exponent)
    for name, target in (("over", over), ("under", under)):
        for rule, outcome in _shrunk_tests(model, target, exponent).items():
            outcomes[f"{name}_{rule}"] = outcome
    for name, matrix in {
        "exact": moments.second_moment(design.covariance),
        "population": design.covariance + np.outer(design.mean, design.mean),
        "target": true.second_moment(1.0),
        "under_target": under.second_moment(1.0),
    }.items():
        fit = model.fit(matrix)
        outcomes[name] = Outcome(fit.statistic, fit.weights, fit.distance)
    mismatched = replace(outcomes["under_target"], weights=outcomes["sample"].weights)
    return outcomes | {"under_target_sample_weights": mismatched}


def power_trial(
    design: Design, periods: int, generator: np.random.Generator, exponent: float
) -> dict[str, Outcome]:
    """Run the tests open to a researcher in three cases, named by a prefix.

    "size" tests the true model. "power" tests the model without its last factor. "unpriced" tests
    that smaller model where it is true, because the last factor moves returns but is not priced.
    The target is the tested model, but for "eq9_wide", whose target has all the factors.
    """
    returns, factors = design.draw(periods, generator)
    moments, fewer = sample_moments(returns), factors[:, :-1]
    wide, narrow = factor_target(moments, factors), factor_target(moments, fewer)
    cases = {"size": _feasible_tests(_model(returns, factors), wide, exponent)}
    intensity = wide.intensity("eq9", exponent)
    for case, shift in (("power", 0.0), ("unpriced", design.unpriced(-1).mean - design.mean)):
        # The economies differ only in expected returns, so the targets carry over.
        model, moved = _model(returns + shift, fewer), replace(moments, mean=moments.mean + shift)
        cases[case] = _feasible_tests(model, replace(narrow, moments=moved), exponent)
        fit = model.fit(replace(wide, moments=moved).second_moment(intensity))
        cases[case]["eq9_wide"] = Outcome(fit.statistic, fit.weights, fit.distance, intensity)
    return {f"{case}_{test}": o for case, tests in cases.items() for test, o in tests.items()}


def _model(returns: Floats, factors: Floats) -> LinearModel:
    return LinearModel(returns, with_constant(factors), np.float32)


def _feasible_tests(model: LinearModel, target: Target, exponent: float) -> dict[str, Outcome]:
    fit = model.fit(target.moments.second_moment())
    sample = Outcome(fit.statistic, fit.weights, fit.distance)
    return {
        "sample": sample,
        "adjusted": replace(sample, adjusted=True),
        "j": Outcome(model.hansen_j(fit.kernel), np.ones_like(fit.weights)),
        **_shrunk_tests(model, target, exponent),
    }


def _shrunk_tests(model: LinearModel, target: Target, exponent: float) -> dict[str, Outcome]:
    outcomes = {}
    for rule in ("eq8", "eq9"):
        intensity = target.intensity(rule, exponent)
        fit = model.fit(target.second_moment(intensity))
        outcomes[rule] = Outcome(fit.statistic, fit.weights, fit.distance, intensity)
    return outcomes
