"""Each sorting variable against its literal formula, one stock at a time."""

import numpy as np
import pandas as pd
import pytest

from pricing_kernels.nonlinear.stocks import signals
from pricing_kernels.nonlinear.stocks.industries import SIC_RANGES, industry
from pricing_kernels.nonlinear.stocks.portfolios import DECILES, groups

RANDOM = np.random.default_rng(0)
FACTORS = RANDOM.normal(0, 0.01, (252, 3))
RETURNS = FACTORS @ RANDOM.normal(1, 0.5, (3, 6)) + RANDOM.normal(0, 0.02, (252, 6))
RETURNS[RANDOM.random(RETURNS.shape) < 0.1] = np.nan


def fit(returns, factors):
    valid = np.isfinite(returns)
    design = np.column_stack([np.ones(valid.sum()), factors[valid]])
    coefficients = np.linalg.lstsq(design, returns[valid])[0]
    return coefficients, returns[valid] - design @ coefficients


def test_regression_signals():
    market = FACTORS[:, 0]
    assert signals.beta(RETURNS, market) == pytest.approx([fit(r, market)[0][1] for r in RETURNS.T])
    month = RETURNS[-21:].T
    assert signals.idiosyncratic_volatility(RETURNS, FACTORS) == pytest.approx(
        [fit(r, FACTORS[-21:])[1].std() for r in month]
    )
    assert signals.vix_beta(RETURNS, market, FACTORS[:, 1]) == pytest.approx(
        [fit(r, FACTORS[-21:, :2])[0][2] for r in month]
    )


def test_return_signals():
    frame = pd.DataFrame(RETURNS)
    assert signals.volatility(RETURNS) == pytest.approx(frame.tail(21).std(ddof=0).to_numpy())
    assert signals.maximum_return(RETURNS) == pytest.approx(frame.tail(21).max().to_numpy())
    assert signals.momentum(RETURNS) == pytest.approx((1 + frame.head(231)).prod().to_numpy() - 1)


def test_liquidity_signals():
    traded = np.full((252, 3), 0.002)
    traded[:5, 0], traded[:42, 1], traded[42:44, 1], traded[:, 2] = 0, np.nan, 0, 0
    assert signals.turnover(traded) == pytest.approx([0.002 * 247 / 252, 0.002 * 208 / 210, 0])
    assert signals.zero_trade(traded) == pytest.approx(
        [5 + 1 / (11_000 * 0.494), (2 + 1 / (11_000 * 0.416)) * 252 / 210, 253]
    )


def test_coskewness():
    market, expected = FACTORS[:60, 0], []
    for returns in RETURNS[:60].T:
        residual, seen = fit(returns, market)[1], market[np.isfinite(returns)]
        square = (seen - seen.mean()) ** 2
        expected.append(np.mean(residual * square) / (residual.std() * seen.var()))
    assert signals.coskewness(RETURNS[:60], market) == pytest.approx(expected)


def test_a_year_needs_180_days_and_a_month_12():
    returns = RANDOM.normal(0, 0.02, (252, 4))
    for stock, valid in enumerate((180, 179, 12, 11)):
        returns[:-valid, stock] = np.nan
    for yearly in (signals.beta(returns, FACTORS[:, 0]), signals.momentum(returns)):
        assert list(np.isfinite(yearly)) == [True, False, False, False]
    for monthly in (signals.volatility(returns), signals.maximum_return(returns)):
        assert list(np.isfinite(monthly)) == [True, True, True, False]


def test_collinear_factors_give_no_estimate():
    assert np.isnan(signals.vix_beta(RETURNS, FACTORS[:, 0], np.zeros(252))).all()


def test_deciles_agree_with_pandas_and_follow_the_reference():
    values = RANDOM.normal(size=137)
    everyone = np.ones(137, bool)
    assert list(groups(values, DECILES, everyone)) == list(pd.qcut(values, 10, labels=False) + 1)
    assert set(groups(values, DECILES, values > 0)[values <= 0]) == {1}
    assert not groups(values[:9], DECILES, everyone[:9]).any()


def test_industries():
    codes = np.array([2086, 3711, 3621, 1311, 3622, 4813, 5411, 3693, 4911, 6021, 0, np.nan])
    np.testing.assert_array_equal(industry(codes), [*range(1, 11), np.nan, np.nan])
    spans = [span.split("-") for ranges in SIC_RANGES.values() for span in ranges.split()]
    listed = [code for span in spans for code in range(int(span[0]), int(span[-1]) + 1)]
    assert len(listed) == len(set(listed))
