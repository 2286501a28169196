from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from pricing_kernels.hj import summaries
from pricing_kernels.hj.chi_squared import exact_tail, ratio_tail
from pricing_kernels.hj.designs import calibrate, simple_design
from pricing_kernels.hj.distance import LinearModel
from pricing_kernels.hj.experiments import power_trial, size_trial
from pricing_kernels.hj.monte_carlo import Outcome, simulate
from pricing_kernels.hj.specification import specification_test


@pytest.fixture
def design():
    return replace(
        simple_design(25, np.random.default_rng(0)),
        zero_beta_rate=1.004,
        premium_adjustment=np.array([0.001, -0.001, 0.002]),
        factor_covariance=7e-5 * (0.3 + 0.7 * np.eye(3)),
        residual_correlation=0.5 ** np.abs(np.subtract.outer(np.arange(25), np.arange(25))),
    )


def run(trial, design, **changes):
    settings = {"assets": 25, "sample_sizes": [160], "trials": 5, "draws": 1000, "seed": 0}
    return simulate(partial(trial, design, exponent=0.5), "test", **settings | changes)


def population_error(design, tested):
    """The largest pricing error of the best kernel linear in the tested factors."""
    d = np.column_stack([design.mean, design.betas.T @ design.factor_covariance[:, tested]])
    return np.abs(d @ np.linalg.lstsq(d, np.ones(25))[0] - 1).max()


def test_designs_are_priced_by_the_factors_they_should_be(design):
    assert population_error(design, [0, 1, 2]) < 1e-12
    assert population_error(design, [0, 1]) > 1e-3
    assert population_error(design.unpriced(-1), [0, 1]) < 1e-12


def test_calibration_recovers_a_design_despite_missing_returns(design):
    returns, factors = design.draw(60_000, np.random.default_rng(1))
    returns[:500, -1] = np.nan
    found = calibrate(returns, factors)
    np.testing.assert_allclose(found.betas, design.betas, atol=0.025)
    np.testing.assert_allclose(found.mean, design.mean, atol=5e-4)
    np.testing.assert_allclose(found.premium_adjustment, design.premium_adjustment, atol=1e-4)
    np.testing.assert_allclose(found.residual_correlation, design.residual_correlation, atol=0.02)
    np.testing.assert_allclose(found.covariance, design.covariance, rtol=0.05)


def test_a_trial_depends_on_the_seed_and_its_number_alone(design):
    few = run(size_trial, design)
    more = run(size_trial, design, trials=25, sample_sizes=[120, 160])
    xr.testing.assert_identical(more.sel(periods=[160]).isel(trial=slice(5)), few)
    assert not run(size_trial, design, seed=1)["distance"].equals(few["distance"])


def test_simulated_p_values_agree_with_inversion():
    weights = np.linspace(0.2, 2, 8)
    outcomes = {"plain": Outcome(12, weights), "adjusted": Outcome(12, weights, adjusted=True)}
    result = simulate(
        lambda *_: outcomes, "test", assets=10, sample_sizes=[20], trials=1, draws=200_000, seed=0
    )
    expected = [exact_tail(12, weights), ratio_tail(12, weights, 20)]
    np.testing.assert_allclose(result["p_value"].squeeze(), expected, atol=0.005)


def test_the_unpriced_case_is_a_draw_from_the_unpriced_economy(design):
    outcomes = power_trial(design, 160, np.random.default_rng(3), 0.5)
    returns, factors = design.unpriced(-1).draw(160, np.random.default_rng(3))
    narrow = specification_test(returns, factors[:, :2])["distance"]
    wide = specification_test(returns, factors[:, :2], target_factors=factors)["distance"]
    ours = [outcomes[f"unpriced_{test}"].distance for test in ("sample", "eq8", "eq9", "eq9_wide")]
    np.testing.assert_allclose(ours, [*narrow, wide.sel(rule="eq9")], rtol=1e-7)


def test_valid_tests_have_their_size_and_the_sample_test_does_not(design):
    trials = run(size_trial, design.uncorrelated(), trials=600, sample_sizes=[110])
    size = (trials["p_value"] < 0.05).mean("trial").squeeze()
    for test in ("exact", "adjusted", "eq9", "over_eq9", "target", "under_target"):
        assert 0.015 < size.sel(test=test) < 0.085, test
    assert size.sel(test="sample") > 0.14
    assert size.sel(test="under_target_sample_weights") < 0.01


@pytest.mark.parametrize(
    "summary",
    [
        lambda a, b: summaries.mean(a),
        lambda a, b: summaries.standard_deviation(a),
        lambda a, b: summaries.ratio_of_means(a * b, b),
        lambda a, b: summaries.rejection_rate(b, 5),
        lambda a, b: summaries.size_adjusted_power(a, b, 5),
    ],
)
def test_monte_carlo_errors_match_the_spread_over_repeats(summary):
    generator = np.random.default_rng(0)
    repeats = [summary(generator.random(1000) ** 3, generator.random(1000)) for _ in range(400)]
    values, errors = np.transpose(repeats)
    assert errors.mean() == pytest.approx(values.std(), rel=0.15)


def test_size_adjustment_undoes_a_distortion():
    generator = np.random.default_rng(0)
    null, shifted = (stats.norm.sf(generator.normal(mean, 1, 50_000)) ** 2 for mean in (0, 2))
    power = summaries.size_adjusted_power(shifted, null, 5).value
    assert power == pytest.approx(100 * stats.norm.sf(stats.norm.isf(0.05) - 2), abs=1.5)
    assert np.isnan(summaries.size_adjusted_power(shifted, 0 * null, 5).value)


@pytest.mark.parametrize(("assets", "periods"), [(5, 160), (100, 110), (100, 700)])
def test_single_precision_weights_equal_the_eigenvalues_of_the_printed_matrix(assets, periods):
    generator = np.random.default_rng(assets)
    returns, factors = simple_design(assets, generator).draw(periods, generator)
    regressors = np.column_stack([np.ones(periods), factors])
    g, d = returns.T @ returns / periods, returns.T @ regressors / periods
    fit = LinearModel(returns, regressors, np.float32).fit(g)
    errors, inverse = returns * fit.kernel[:, None] - 1, np.linalg.inv(g)
    middle = inverse - inverse @ d @ np.linalg.solve(d.T @ inverse @ d, d.T @ inverse)
    expected = np.sort(np.linalg.eigvals(middle @ errors.T @ errors / periods).real)[4:]
    np.testing.assert_allclose(fit.weights, expected, rtol=1e-3)
