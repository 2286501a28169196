from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize
from statsmodels.tsa.arima.model import ARIMA

from pricing_kernels.cdi import economy
from pricing_kernels.cdi.accuracy import log_error, simulate_errors
from pricing_kernels.cdi.classic import RollingHistory, average_ratio, density_ratios
from pricing_kernels.cdi.logspline import Likelihood, fit_logspline
from pricing_kernels.cdi.monotonicity import MonotonicityTest
from pricing_kernels.cdi.spline import roughness_root
from pricing_kernels.cdi.uniformity import berkowitz, cramer_von_mises, cramer_von_mises_null
from pricing_kernels.seeds import stream

U_SHAPED = economy.simulate(stream(0, "diagnostics"), 200, "u_shaped")


def test_cramer_von_mises_is_scipys_divided_by_the_months():
    u = stream(0).random(150)
    assert 150 * cramer_von_mises(u) == pytest.approx(stats.cramervonmises(u, "uniform").statistic)


@pytest.mark.parametrize(
    ("months", "statistic", "printed"),
    [(196, 0.00016, 0.976), (196, 0.00057, 0.534), (121, 0.00047, 0.836)],
)
def test_simulated_pvalues_reproduce_the_papers(months, statistic, printed):
    null = cramer_von_mises_null(stream(1), months, 20_000)
    assert np.mean(null >= statistic) == pytest.approx(printed, abs=0.015)


def test_berkowitz_agrees_with_statsmodels():
    shocks = stream(2).normal(size=121)
    scores = 0.2 + 0.8 * (shocks[1:] + 0.3 * shocks[:-1])
    best = ARIMA(scores, order=(1, 0, 0)).fit().llf
    independent = stats.norm(scores.mean(), scores.std()).logpdf(scores).sum()
    result = berkowitz(stats.norm.cdf(scores))
    assert result.lr3 == pytest.approx(2 * (best - stats.norm.logpdf(scores).sum()), abs=1e-4)
    assert result.lr1 == pytest.approx(2 * (best - independent), abs=1e-4)
    assert result.p_lr3 == pytest.approx(stats.chi2(3).sf(result.lr3))
    assert result.p_lr1 == pytest.approx(stats.chi2(1).sf(result.lr1))


def test_berkowitz_counts_cumulants_outside_the_unit_interval():
    u = stream(3).random(98)
    result = berkowitz(np.append(u, [1.02, -0.01]))
    assert result.outside == 2
    assert result.lr3 == pytest.approx(berkowitz(np.append(u, [0.995, 0.005])).lr3)


@pytest.mark.parametrize("falling", [False, True])
def test_the_log_spline_maximises_the_literal_likelihood(falling):
    likelihood = Likelihood(U_SHAPED)
    basis = likelihood.basis
    cells, realised = basis(U_SHAPED.midpoints), basis(U_SHAPED.returns)
    weight = basis.roughness_weight(10.0, U_SHAPED.volatility)

    def loss(rises):
        theta = np.append(0, np.cumsum(rises))
        logs = realised @ theta - np.log(U_SHAPED.probabilities @ np.exp(cells @ theta))
        return weight / 2 * np.sum((roughness_root(9) @ theta) ** 2) - logs.sum()

    bounds = [(0 if falling else None, None)] * 8
    theirs = minimize(loss, np.zeros(8), bounds=bounds, jac="3-point", tol=1e-13)
    (rises,), (value,) = likelihood.maximise(U_SHAPED.returns[None], falling=falling)
    assert value == pytest.approx(-theirs.fun, abs=1e-6)
    np.testing.assert_allclose(rises, theirs.x, atol=1e-3)


def test_the_restricted_kernel_falls_where_the_free_one_rises():
    grid = np.linspace(0.8, 1.2, 201)
    assert np.diff(fit_logspline(U_SHAPED).kernel(grid)).max() > 1e-3
    assert np.diff(fit_logspline(U_SHAPED, falling=True).kernel(grid)).max() < 1e-12


def test_the_likelihood_ratio_finds_a_u_in_a_long_sample():
    test = MonotonicityTest(economy.simulate(stream(4), 2000, "u_shaped"))
    assert test.pvalue(stream(5), 39) == 1 / 40


def test_a_fit_that_already_falls_has_a_pvalue_of_one():
    returns = np.exp(0.01 + 0.0526 * stats.norm.ppf((np.arange(200) + 0.5) / 200))
    probabilities = economy.lognormal_probabilities(np.full(200, 0.0526))
    test = MonotonicityTest(replace(U_SHAPED, probabilities=probabilities, returns=returns))
    assert test.statistic == pytest.approx(0, abs=1e-8)
    assert test.pvalue(stream(6), 99) == 1


def test_stopping_early_never_changes_the_decision():
    decisions = []
    for trial in range(12):
        test = MonotonicityTest(economy.simulate(stream(7, trial), 150, "u_shaped"))
        decisions.append(test.rejects(stream(8), 59, 0.1))
        assert decisions[-1] == (test.pvalue(stream(8), 59) <= 0.1)
    assert set(decisions) == {True, False}


def test_the_rolling_density_is_scipys_on_the_preceding_window():
    history, grid = 1 + 0.04 * stream(9).standard_t(5, size=90), np.linspace(0.4, 1.6, 1201)
    rolling = RollingHistory(history, np.array([48, 90]), 48)
    assert rolling.bandwidth == pytest.approx(48**-0.2 * history.std(ddof=1))
    for row, window in enumerate((history[:48], history[42:])):
        density = stats.gaussian_kde(window, rolling.bandwidth / window.std(ddof=1))(grid)
        np.testing.assert_allclose(rolling.densities(grid)[row], density, atol=1e-10)
        law = stats.rv_discrete(values=(grid, density / density.sum()))
        mean, variance, skewness, excess = law.stats(moments="mvsk")
        expected = [mean, variance**0.5, skewness, excess + 3]
        np.testing.assert_allclose(rolling.moments()[row], expected, rtol=1e-5)


def test_ratios_are_averaged_over_the_shared_support():
    ratios = density_ratios(np.array([[2.0, 1.0], [4.0, 3.0]]), np.array([[1.0, 0.0], [1.0, 2.0]]))
    np.testing.assert_allclose(average_ratio(ratios), [3.0, 1.5])


def test_simulated_returns_follow_the_tilted_lognormal():
    sample = economy.simulate(stream(10), 6000)
    logs = np.log(sample.midpoints) - 0.00011
    variances = sample.probabilities @ logs**2
    # A power kernel shifts a normal log return's mean by risk aversion times its variance.
    scores = (np.log(sample.returns) - 0.00011 - 1.406 * variances) / np.sqrt(variances)
    assert stats.kstest(scores, "norm").pvalue > 0.01
    assert variances.mean() == pytest.approx(0.0526**2, rel=0.08)


def test_the_error_ignores_the_level_and_punishes_an_undefined_kernel():
    kernels = np.array([[3.0, 6.0], [1.0, 1.0], [1.0, np.nan]])
    np.testing.assert_allclose(
        log_error(kernels, np.log([1, 2])), [0, np.log(2) / 2, np.inf], atol=1e-12
    )


def test_in_long_samples_cdi_beats_the_classic_estimator_and_a_guess():
    errors = simulate_errors(0, "falling", [1000], 9)["error"].sel(window="wide")
    median = errors.median("replication").squeeze().to_series()
    assert median["cdi"] < median["constant"] < median["classic"]
