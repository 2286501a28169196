import numpy as np
import pytest
from scipy.optimize import minimize

from isdf_samples import simulate
from pricing_kernels.errors import EstimationError, InputError, InsufficientDataError
from pricing_kernels.isdf.entropy import kernel_values, multipliers

BOTH = pytest.mark.parametrize("divergence", ["entropy", "likelihood"])


def test_two_states_have_closed_forms():
    up, down = 0.3, 0.1
    returns = np.array([[up], [-down]])
    assert multipliers(returns)[0] == pytest.approx(np.log(down / up) / (up + down))
    assert multipliers(returns, "likelihood")[0] == pytest.approx((up - down) / (2 * up * down))


def test_normal_returns_give_the_mean_variance_weights():
    mean, covariance = np.array([0.01, 0.004]), np.array([[20, 6], [6, 10]]) / 1e4
    returns = np.random.default_rng(0).multivariate_normal(mean, covariance, 200_000)
    np.testing.assert_allclose(multipliers(returns), -np.linalg.solve(covariance, mean), atol=0.2)


def test_kernel_solves_the_primal_problem():
    returns = simulate(months=30, assets=2)[0].to_numpy()
    constraints = {"type": "eq", "fun": lambda m: np.append(m @ returns, m.mean() - 1)}
    primal = minimize(
        lambda m: m @ np.log(m),
        np.ones(30),
        bounds=[(1e-6, None)] * 30,
        constraints=constraints,
        tol=1e-12,
    )
    kernel = kernel_values(returns, multipliers(returns))
    np.testing.assert_allclose(kernel / kernel.mean(), primal.x, atol=1e-4)


@BOTH
@pytest.mark.parametrize("seed", range(4))
def test_kernel_prices_the_assets_and_depends_only_on_their_span(divergence, seed):
    returns = simulate(seed, months=60, assets=12)[0].to_numpy()
    kernel = kernel_values(returns, multipliers(returns, divergence), divergence)
    np.testing.assert_allclose(kernel @ returns, 0, atol=1e-11)
    mixed = 100 * returns @ np.random.default_rng(seed).normal(size=(12, 12))
    again = kernel_values(mixed, multipliers(mixed, divergence), divergence)
    np.testing.assert_allclose(again, kernel, rtol=1e-6)


@BOTH
@pytest.mark.parametrize("floor", [0.0, 0.001])
def test_a_portfolio_that_never_loses_is_an_error(divergence, floor):
    returns = simulate(months=80)[0].to_numpy(copy=True)
    returns[:, 1] = returns[:, 0] + np.maximum(returns[:, 2], floor)
    with pytest.raises(EstimationError, match=r"in-sample arbitrage.*80 months"):
        multipliers(returns, divergence)


@BOTH
def test_short_and_collinear_samples_are_refused(divergence):
    returns = simulate(assets=3)[0].to_numpy(copy=True)
    with pytest.raises(InsufficientDataError, match="3 assets need more than 3 months; got 3"):
        multipliers(returns[:3], divergence)
    returns[:, 2] = returns[:, :2].mean(axis=1)
    with pytest.raises(InputError, match="'c' is a linear combination of assets 'a', 'b'"):
        multipliers(returns, divergence, ["a", "b", "c"])


def test_alternative_kernel_is_undefined_where_wealth_is_lost():
    values = kernel_values([[0.1], [-0.5], [-0.6]], np.array([2.0]), "likelihood")
    np.testing.assert_allclose(values, [1 / 1.2, np.nan, np.nan])
