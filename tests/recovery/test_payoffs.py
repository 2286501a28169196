"""Bounds, option portfolios, shapes and forecast statistics."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import xarray as xr
from numpy.testing import assert_allclose

from pricing_kernels.recovery import bounds, evaluation, projection, spanning
from pricing_kernels.recovery.solver import recover


@pytest.fixture(scope="module")
def chain(make_chains):
    """One three-month chain at a volatility of 18%."""
    return make_chains().isel(date=0, horizon=1, drop=True)


VARIANCE = 0.18**2 / 4


def lognormal(power):
    return np.exp(VARIANCE * power * (power - 1) / 2)


def cubic(*coefficients):
    return xr.DataArray(np.array(coefficients, dtype=float), {"degree": range(4)})


@pytest.mark.parametrize(("power", "order"), [(0.4, 1), (1.0, 1), (0.4, 3)])
def test_ncc_bound_is_the_moment_under_that_risk_aversion(chain, power, order):
    exact = lognormal(power + order) / lognormal(power)
    assert bounds.ncc_lower_bound(chain, power, order) - 1 == pytest.approx(exact - 1, rel=3e-3)


def test_tightest_power_is_the_risk_aversion(chain):
    powers = xr.DataArray(bounds.POWER_GRID, {"power": bounds.POWER_GRID})
    expected = xr.DataArray(np.exp(VARIANCE * np.array([0.65, 3, -0.1])))
    found = bounds.tightest_power(bounds.ncc_lower_bound(chain, powers), expected)
    assert_allclose(found, [0.65, 1, np.nan], rtol=3e-3)


@pytest.mark.parametrize("order", [1, 2, 4])
def test_ndp_bound_meets_every_jensen_inequality_and_one_exactly(merton_problem, order):
    central = xr.DataArray([merton_problem(0.18, 0.25)[0]], {"order": range(8)}, ("date", "order"))
    m = bounds.ndp_upper_bound(central, order).item()
    p = np.array([k / order for k in range(2, 7) if k != order])
    room = (lognormal(p * order) - m**p - p * (lognormal(order) - m)) / (p * (p - 1))
    assert m > 1 and room.min() == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(("p", "n"), [(2.0, 1), (0.5, 4), (-0.5, 8), (-3.0, 1)])
def test_options_replicate_a_divergence(chain, p, n):
    holdings = spanning.divergence_holdings(chain, p, n)
    price = (lognormal(n * p) - 1 - p * (lognormal(n) - 1)) / (p * (p - 1))
    assert spanning.total(holdings * chain["price"]) == pytest.approx(price, rel=3e-3)
    for gross in (0.85, 1.12):
        paid = spanning.total(
            holdings * spanning.option_payoffs(chain.assign(realized_return=gross))
        )
        exact = (gross ** (n * p) - 1 - p * (gross**n - 1)) / (p * (p - 1))
        assert paid == pytest.approx(exact, rel=3e-3)


def test_selling_the_portfolio_earns_its_price_less_the_projection(chain):
    solved = recover(chain["central_moment"], 0.004, sharpe_constraint=True).squeeze()
    gross = xr.DataArray([0.8, 0.97, 1.0, 1.15, np.nan], dims="outcome")
    sold = spanning.short_projection(solved["coefficients"], chain.assign(realized_return=gross))
    exact = 1 + solved["hj_distance"] - projection.kernel_at(solved, gross)
    assert_allclose(sold["profit"], exact, atol=2e-4)
    options = spanning.replicating_portfolio(solved["coefficients"], chain)["options"]
    cost = 0.05 * spanning.total(abs(options) * chain["price"]).item()
    assert_allclose((sold["profit"] - sold["net_profit"])[:4], cost)


def test_kernel_beyond_the_support(chain):
    solved = recover(chain["central_moment"], 0.004).squeeze()
    at_atoms = (solved["forward_weights"] / solved["probabilities"]).values
    gross = xr.DataArray([0.1, solved["atoms"].values[1], 11], dims="gross")
    assert_allclose(projection.kernel_at(solved, gross, "flat"), at_atoms[[0, 1, 3]])
    assert_allclose(projection.kernel_at(solved, gross, "nan"), [np.nan, at_atoms[1], np.nan])
    polynomial = np.polyval(solved["coefficients"].values[::-1], gross.values - 1)
    assert_allclose(projection.kernel_at(solved, gross), polynomial)


@pytest.mark.parametrize(
    ("coefficients", "expected"),
    [
        ((1, -0.4, 4, 0), 1),
        ((1, -0.4, 0.5, 0), 0),  # Convex, with its trough beyond the support.
        ((1, -0.4, -4, 0), 0),
        ((1, -0.4, -0.5, 10), 1),
        ((1, -0.4, 1, -10), 0),
    ],
)
def test_u_shape_needs_a_trough_within_the_support(coefficients, expected):
    assert projection.u_shaped(cubic(*coefficients), 0.8, 1.2) == expected


def test_the_benchmark_mean_waits_for_returns_to_expire():
    dates = pd.date_range("2000-01-01", periods=9, freq="WOM-3FRI").values
    realized = np.array([1.0, 3.0, np.nan, 100.0, 200.0, 300.0])
    mean = evaluation.historical_mean(realized, dates[:6], dates[3:], least=1)
    assert_allclose(mean, [np.nan, np.nan, np.nan, 1, 2, 2])


def test_out_of_sample_r2_of_a_forecast_that_halves_the_errors():
    realized = np.random.default_rng(0).normal(size=30)
    benchmark = np.r_[np.nan, np.zeros(29)]
    assert evaluation.out_of_sample_r2(realized, realized / 2, benchmark) == pytest.approx(0.75)


def test_unbiasedness_test_agrees_with_statsmodels():
    forecast, noise = np.random.default_rng(0).normal(size=(2, 100))
    ours = evaluation.predictive_regression(forecast + noise, forecast, horizon=3)
    fit = sm.OLS(forecast + noise, sm.add_constant(forecast))
    fit = fit.fit(cov_type="HAC", cov_kwds={"maxlags": 6})
    test = fit.wald_test((np.eye(2), [0, 1]), use_f=False, scalar=True)
    assert_allclose([ours["beta_se"], ours["p_unbiased"]], [fit.bse[1], test.pvalue])


def test_bootstrap_intervals_widen_with_the_overlap():
    rng = np.random.default_rng(0)
    overlapping = np.column_stack(
        [np.convolve(rng.normal(size=605), np.ones(6), "valid") for _ in range(50)]
    )
    found = evaluation.mean_with_interval(overlapping, 6, 1000, rng)
    exact = 2 * 1.96 * 6 / np.sqrt(600)
    assert 0.85 * exact < np.mean(found["high"] - found["low"]) < 1.05 * exact
