import numpy as np
import pytest
from linearmodels.asset_pricing import LinearFactorModel
from scipy import linalg, stats

from pricing_kernels.errors import InputError, InsufficientDataError
from pricing_kernels.inference import two_pass_intervals as intervals
from pricing_kernels.inference.two_pass import two_pass

MEASURES = ["r2_ols", "r2_gls", "r2_gls_standard", "t2", "q"]


def economy(seed, periods=240, assets=8, count=2, mispricing=0.002, premium=0.006):
    rng = np.random.default_rng(seed)
    factors = rng.normal(premium, 0.04, (periods, count))
    betas = rng.normal(1, 0.5, (assets, count))
    noise = rng.normal(size=(periods, assets)) * rng.uniform(0.01, 0.03, assets)
    return factors @ betas.T + noise + mispricing * rng.normal(size=assets), factors


def literal_first_pass(returns, factors):
    regressors = np.column_stack([np.ones(len(factors)), factors])
    slopes = np.linalg.lstsq(regressors, returns)[0]
    design = np.column_stack([np.ones(returns.shape[1]), slopes[1:].T])
    return design, np.cov(returns - regressors @ slopes, rowvar=False)


def test_premia_and_betas_are_those_of_linearmodels():
    returns, factors = economy(0)
    ours, theirs = two_pass(returns, factors), LinearFactorModel(returns, factors, risk_free=True)
    fit = theirs.fit()
    np.testing.assert_allclose(ours["premium"], fit.risk_premia)
    np.testing.assert_allclose(ours["beta"], fit.betas)
    np.testing.assert_allclose(ours["pricing_error"], fit.alphas, atol=1e-12)


def test_t2_and_q_follow_the_formulas_with_a_pseudo_inverse():
    returns, factors = economy(1)
    design, residual_covariance = literal_first_pass(returns, factors)
    y = np.eye(8) - design @ np.linalg.pinv(design)
    alpha, gamma = y @ returns.mean(0), (np.linalg.pinv(design) @ returns.mean(0))[1:]
    q = alpha @ np.linalg.pinv(y @ residual_covariance @ y, rcond=1e-10) @ alpha
    t2 = 240 * q / (1 + gamma @ np.linalg.inv(np.cov(factors.T)) @ gamma)
    fit = two_pass(returns, factors)
    np.testing.assert_allclose([fit.q, fit.t2, fit.p_t2], [q, t2, stats.chi2.sf(t2, 5)])


def test_both_gls_r2_follow_their_definitions():
    returns, factors = economy(2)
    design, _ = literal_first_pass(returns, factors)
    root = linalg.inv(linalg.sqrtm(np.cov(returns.T)))
    means = root @ returns.mean(0)
    unexplained = np.linalg.lstsq(root @ design, means)[1][0]
    totals = np.array([8 * means.var(), np.linalg.lstsq(root @ design[:, :1], means)[1][0]])
    fit = two_pass(returns, factors)
    np.testing.assert_allclose([fit.r2_gls, fit.r2_gls_standard], 1 - unexplained / totals * 7 / 5)


def test_standard_errors_follow_fama_macbeth_and_shanken():
    returns, factors = economy(3)
    design, residual_covariance = literal_first_pass(returns, factors)
    monthly = np.linalg.lstsq(design, returns.T)[0]
    fit = two_pass(returns, factors)
    np.testing.assert_allclose(fit.t_fama_macbeth, stats.ttest_1samp(monthly, 0, axis=1).statistic)
    premia, projector, covariance = monthly.mean(1), np.linalg.pinv(design), np.cov(factors.T)
    inflation = 1 + premia[1:] @ np.linalg.inv(covariance) @ premia[1:]
    variance = inflation * projector @ residual_covariance @ projector.T
    variance += linalg.block_diag(0, covariance)
    np.testing.assert_allclose(fit.t_shanken, premia / np.sqrt(np.diag(variance) / 240))


@pytest.mark.parametrize("seed", range(3))
def test_fit_ignores_units_and_the_order_of_assets(seed):
    returns, factors = economy(seed)
    order = np.random.default_rng(seed).permutation(8)
    plain, other = two_pass(returns, factors), two_pass(100 * returns[:, order], factors * [3, 0.1])
    for name in [*MEASURES, "t_shanken"]:
        np.testing.assert_allclose(other[name], plain[name])


def test_unusable_samples_are_refused_in_words():
    returns, factors = economy(4)
    with pytest.raises(InsufficientDataError, match="8 assets need more than 8 periods; got 6"):
        two_pass(returns[:6], factors[:6])
    with pytest.raises(InsufficientDataError, match="more than 3 test assets"):
        two_pass(returns[:, :3], factors)
    with pytest.raises(InputError, match="'b' duplicates factor 'a'"):
        two_pass(returns, factors[:, [0, 0]], ["a", "b"])
    with pytest.raises(InsufficientDataError, match="distinct"):
        intervals.simulated_intervals(returns[:10], factors[:10], np.random.default_rng(0), 50)


def test_simulation_equals_refitting_every_resample():
    returns, factors = economy(5)
    rng = np.random.default_rng(0)
    indices = rng.integers(240, size=(3, 240))
    designs = intervals.populations(returns, factors, rng.normal(size=(3, 8)))
    simulated = intervals.simulate_statistics(returns, factors, indices, designs)
    for name, design in designs.items():
        for point, draw in [(1, 0), (40, 1), (99, 2)]:
            h, s = design.h[point, draw], design.s[point, draw]
            shifted = returns - returns.mean(0) + h * design.fitted + s * design.errors[draw]
            assert two_pass(shifted, factors)[name] == pytest.approx(design.truth[point])
            refit = two_pass(shifted[indices[draw]], factors[indices[draw]])
            assert simulated[name][point, draw] == pytest.approx(
                refit["t2" if name == "q" else name]
            )


def test_interval_for_q_agrees_with_the_noncentral_chi_squared():
    returns, factors = economy(6, periods=1500, count=1)
    fit = two_pass(returns, factors)
    result = intervals.simulated_intervals(returns, factors, np.random.default_rng(0), 600)
    noncentrality = result.bound.sel(statistic="q").values * float(fit.t2 / fit.q)
    tails = stats.ncx2.cdf(float(fit.t2), 6, noncentrality)
    np.testing.assert_allclose(tails, [0.95, 0.05], atol=0.035)


def test_p_value_of_a_true_model_is_near_the_asymptotic_one():
    returns, factors = economy(7, periods=1000, count=1, mispricing=0)
    result = intervals.simulated_intervals(returns, factors, np.random.default_rng(0), 600)
    assert result.p_t2 == pytest.approx(float(two_pass(returns, factors).p_t2), abs=0.07)


def test_intervals_usually_cover_a_true_model_with_a_well_measured_premium():
    covered = []
    for seed in range(40):
        returns, factors = economy(100 + seed, assets=6, count=1, mispricing=0, premium=0.04)
        result = intervals.simulated_intervals(returns, factors, np.random.default_rng(seed), 100)
        (_, ols), (_, gls), (q, _) = result.bound.values
        covered.append([ols == 1, gls == 1, q == 0])
    assert np.mean(covered, axis=0).min() >= 0.85


def test_inversion_interpolates_and_stops_at_the_ends():
    truth = np.linspace(0, 1, 11)
    simulated = truth[:, None] + np.linspace(-0.1, 0.1, 201)
    assert intervals.invert(truth, simulated, 0.5, 0.9) == pytest.approx((0.41, 0.59))
    assert intervals.invert(truth, simulated, 2.0, 0.9) == (1, 1)
    assert intervals.invert(truth, simulated, -2.0, 0.9) == (0, 0)


def test_one_huge_value_of_the_factor_leaves_errors_and_intervals_accurate():
    returns, factors = economy(8, count=1)
    results = []
    for huge in (1e6, 1e18):
        factors[17] = huge
        fit = two_pass(returns, factors)
        found = intervals.simulated_intervals(returns, factors, np.random.default_rng(0), 40)
        results.append([*fit.t_fama_macbeth.values, *fit.t_shanken.values, *found.bound.values[0]])
    np.testing.assert_allclose(results[1], results[0], rtol=1e-3, equal_nan=False)
