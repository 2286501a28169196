import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from pricing_kernels.errors import EstimationError, InputError, InsufficientDataError
from pricing_kernels.inference.regression import newey_west_lags, ols


@pytest.fixture
def sample():
    rng = np.random.default_rng(1)
    x = rng.normal(size=(120, 2))
    noise = np.convolve(rng.normal(size=122), np.ones(3), "valid") * (1 + np.abs(x[:, 0]))
    return 0.5 + x @ [1.0, -2.0] + noise, x


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize("lags", [None, 0, 5])
def test_agrees_with_statsmodels(sample, lags, intercept):
    y, x = sample
    options = {} if lags is None else {"cov_type": "HAC", "cov_kwds": {"maxlags": lags}}
    theirs = sm.OLS(y, sm.add_constant(x) if intercept else x).fit(**options)
    ours = ols(y, x, intercept=intercept, lags=lags)
    assert_allclose(ours.coefficients, theirs.params)
    assert_allclose(ours.covariance, theirs.cov_params())
    assert_allclose(ours.t_statistics, theirs.tvalues)
    assert_allclose([ours.r2, ours.adjusted_r2], [theirs.rsquared, theirs.rsquared_adj])
    null = np.ones(len(theirs.params))
    test = theirs.wald_test((np.eye(len(null)), null), use_f=False, scalar=True)
    assert ours.wald(null) == pytest.approx(test.statistic)


def test_without_regressors_it_estimates_the_mean(sample):
    y, _ = sample
    fit = ols(y)
    assert_allclose(fit.coefficients, y.mean())
    assert_allclose(fit.standard_errors, y.std(ddof=1) / np.sqrt(len(y)))


def test_units_of_a_regressor_do_not_matter(sample):
    y, x = sample
    assert_allclose(ols(y, x * [1e-14, 1e9], lags=3).t_statistics, ols(y, x, lags=3).t_statistics)


def test_lag_rule():
    assert [newey_west_lags(count) for count in (50, 100, 320)] == [3, 4, 5]


def test_bad_input_is_named(sample):
    y, x = sample
    with pytest.raises(InsufficientDataError, match="more than 3 observations; got 3"):
        ols(y[:3], x[:3])
    with pytest.raises(EstimationError, match="linear combination"):
        ols(y, np.column_stack([x, x.sum(axis=1)]))
    with pytest.raises(InputError, match="1 of the regression's 120 rows"):
        ols(np.r_[np.nan, y[1:]], x)
    with pytest.raises(InputError, match="120 rows but"):
        ols(y, x[1:])
