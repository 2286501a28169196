import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import xarray as xr
from scipy import stats

from pricing_kernels.errors import InsufficientDataError, PricingKernelWarning
from pricing_kernels.nonlinear import euler, regressions
from pricing_kernels.nonlinear.alignment import align_returns
from pricing_kernels.nonlinear.periods import best_timing, calendar_periods, compound
from pricing_kernels.nonlinear.pricing import price_strategies
from pricing_kernels.nonlinear.return_sets import ReturnSet, from_panel, to_panel

MONTHS = pd.date_range("2000-01-31", periods=240, freq="ME", name="month")
SAMPLE = (MONTHS[0], MONTHS[-1])


@pytest.fixture(scope="module")
def world():
    """A U-shaped kernel, and assets that it prices exactly in the sample."""
    rng = np.random.default_rng(5)
    market = rng.normal(0.006, 0.045, len(MONTHS))
    kernel = 1 - 4 * market + 60 * market**2
    kernel /= kernel.mean()
    assets = {}
    for name, gamma in {"a": -2.0, "b": 3.0, "c": 0.0, "d": 1.0}.items():
        payoff = market + gamma * market**2 + rng.normal(0, 0.004, len(MONTHS))
        assets[name] = payoff - np.mean(kernel * payoff)
    sets = [
        ReturnSet("assets", "beta", {"monthly": pd.DataFrame(assets, MONTHS)}),
        ReturnSet("factor", "mkt", {"monthly": pd.DataFrame(market, MONTHS)}, excess=True),
        ReturnSet("riskfree", "riskfree", {"monthly": pd.DataFrame(0.0, MONTHS, ["rf"])}),
    ]
    months = {
        "realized_return": 1 + market,
        "realized_kernel": kernel,
        "trough_return": 1 + 1 / 30,
        "trough_kernel": kernel.min(),
    }
    kernels = xr.Dataset.from_dataframe(pd.DataFrame(months, MONTHS))
    return sets, kernels.expand_dims(timing=["calendar"]), market


def aligned(sets, **options):
    return align_returns(sets, {"calendar": calendar_periods(MONTHS)}, SAMPLE, **options)


def test_linear_kernel_gives_the_regression_alpha_over_the_bill():
    rng = np.random.default_rng(0)
    factors = rng.normal(0.005, 0.04, (200, 3))
    returns = 0.003 + factors @ [1.0, -0.5, 0.2] + rng.normal(0, 0.02, 200)
    alpha = sm.OLS(returns, sm.add_constant(factors)).fit().params[0]
    assert np.mean(euler.linear_kernel(factors, 1.002) * returns) == pytest.approx(alpha / 1.002)


def test_anchoring_leaves_the_error_that_equation_40_implies():
    kernel, market = np.array([1.4, 0.7, 0.6]), np.array([0.95, 1.02, 1.06])
    shift = 1 - np.mean(kernel * market)
    anchored = euler.anchor(kernel, market)
    assert np.mean(anchored * market) - 1 == pytest.approx(shift * (market.mean() - 1))


def test_cap_and_monotone_counterpart():
    months = pd.DataFrame(
        {
            "mkt": [-0.1, 0.01, 0.12],
            "realized_return": [0.9, 1.01, 1.12],
            "realized_kernel": [50.0, 0.9, 2.0],
        }
    ).assign(riskfree=0.0, trough_return=1.02, trough_kernel=0.8)
    np.testing.assert_allclose(euler.monotone_kernel(months, -2.0), [50.0, 0.9, 0.6])
    kernels = euler.realized_kernels(months, cap=3.0, weakly=True)
    np.testing.assert_allclose(np.diff(kernels["m"]), [-2.1, 1.1])
    np.testing.assert_allclose(np.diff(kernels["monotone"]), [-2.1, -0.1])
    assert list(kernels) == ["m", "monotone", "capm"]


def test_bootstrap_agrees_with_the_t_test_and_ignores_other_tables():
    errors = pd.DataFrame(np.random.default_rng(4).normal(0.1, 1, (300, 2)))
    alone = euler.bootstrap_means({"x": errors}, 20_000, 0)["x"]
    np.testing.assert_allclose(
        alone.loc["p_value"], stats.ttest_1samp(errors, 0).pvalue, atol=0.012
    )
    np.testing.assert_allclose(alone.loc["standard_error"], errors.sem(), rtol=0.02)
    joint = euler.bootstrap_means({"y": errors[:50], "z": -errors, "x": errors}, 20_000, 0)
    pd.testing.assert_frame_equal(joint["x"], alone)


def test_a_kernel_that_prices_curvature_removes_the_capm_alpha(world):
    sets, kernels, _ = world
    returns = aligned(sets)
    assert returns["legs"].sel(strategy="curvature/beta/vw") == "a less d"
    row = price_strategies(returns, kernels, draws=500).loc["curvature/beta/vw"]
    assert row["capm"] > 1
    assert row["upside"] > 0.3
    assert abs(row["m"]) < 0.05


def test_adding_the_market_changes_the_alpha_but_not_the_hedged_one(world):
    sets, kernels, market = world
    levered = sets[0].frames["monthly"].assign(a=lambda frame: frame["a"] - market)
    plain, tilted = (
        price_strategies(aligned([assets, *sets[1:]]), kernels, draws=100).loc["curvature/beta/vw"]
        for assets in (sets[0], ReturnSet("assets", "beta", {"monthly": levered}))
    )
    assert tilted["m"] == pytest.approx(plain["m"] - plain["market_alpha"])
    assert tilted["m_hedged"] == pytest.approx(plain["m_hedged"])
    assert tilted["upside_hedged"] == pytest.approx(plain["upside_hedged"])


def test_an_unordered_set_trades_its_extreme_alphas_in_any_column_order(world):
    sets, *_ = world
    shuffled = ReturnSet("assets", "beta", {"monthly": sets[0].frames["monthly"][list("cbda")]})
    for assets in (sets[0], shuffled):
        returns = aligned([assets, *sets[1:]], unordered=["beta"])
        assert returns["legs"].sel(strategy="curvature/beta/vw") == "a less b"


def test_average_is_the_mean_of_its_members_and_a_short_set_is_named(world):
    sets, *_ = world
    frame = sets[0].frames["monthly"]
    extra = [
        ReturnSet("assets", "vol", {"monthly": 3 * frame}),
        ReturnSet("assets", "brief", {"monthly": frame[:10]}),
    ]
    with pytest.warns(PricingKernelWarning, match="brief is left out"):
        returns = aligned([*sets, *extra])["strategy_returns"].sel(timing="calendar")
    np.testing.assert_allclose(returns.sel(strategy="average/average/vw"), 2 * (frame.a - frame.d))


def test_a_short_source_of_factors_does_not_cut_the_other_assets(world):
    sets, _, market = world
    brief = pd.DataFrame({"value": 0.002}, MONTHS[:60])
    first = [
        ReturnSet("factor", "mkt", {"monthly": 3 * brief}),
        ReturnSet("riskfree", "riskfree", {"monthly": brief}),
    ]
    returns = aligned([*first, *sets])
    calendar = returns.sel(timing="calendar")
    np.testing.assert_allclose(calendar["mkt"], [*[0.004] * 60, *market[60:]])
    np.testing.assert_allclose(calendar["riskfree"], [0.002] * 60 + [0.0] * 180)
    assert price_strategies(returns, None, draws=100).loc["curvature/beta/vw", "months"] == 240


def test_the_market_has_a_negative_upside_premium_with_or_without_anchoring(world):
    sets, kernels, market = world
    row = price_strategies(aligned(sets), kernels, draws=100).loc["market/calendar/vw"]
    kernel, beyond = kernels["realized_kernel"].values[0], market - 1 / 30
    line = kernel.min() - market.mean() / market.var() * beyond
    gap = np.where(beyond > 0, line - kernel, 0)
    unanchored = 1200 * np.mean(gap * market)
    constants = -1200 * np.mean(gap * (1 + market)) * market.mean()
    assert row["upside"] == pytest.approx(unanchored + constants)
    assert unanchored < row["upside"] < 0


def test_returns_without_a_market_are_refused(world):
    with pytest.raises(InsufficientDataError, match="`mkt`"):
        aligned([world[0][0], world[0][2]])


def test_curvature_regression_matches_statsmodels(world):
    sets, _, market = world
    returns = sets[0].frames["monthly"]["b"].to_numpy()
    design = sm.add_constant(np.column_stack([market, market**2]))
    fit = sm.OLS(returns, design).fit(cov_type="HAC", cov_kwds={"maxlags": 4})
    ours = regressions.curvature(returns, market)
    assert ours["gamma"] == pytest.approx(3.0, abs=0.25)
    assert (ours["gamma"], ours["t_gamma"]) == pytest.approx((fit.params[2], fit.tvalues[2]))


def test_swap_pays_rescaled_variance_against_the_opening_vix():
    days = pd.bdate_range("2020-12-01", "2021-03-31")
    daily = pd.DataFrame({"log_return": 0.01, "realized_variance": 7e-5, "vix": 20.0}, days)
    daily.loc["2021-02-01":, "vix"] = 30.0
    periods = calendar_periods(pd.DatetimeIndex(["2021-02-28"]))
    swap = regressions.variance_swap_returns(daily, periods, pd.Series(1.01, periods.index)).iloc[0]
    assert swap["swap"] == pytest.approx(20 * 1e-4 / (0.04 * 28 / 365 / 1.01) - 1.01)
    assert swap["vix_change"] == 10


def test_compounding_excludes_the_first_day_and_refuses_partial_periods():
    daily = pd.DataFrame({"x": 0.01}, pd.bdate_range("2021-01-11", "2021-06-15"))
    daily = daily.drop(daily["2021-04-05":"2021-04-20"].index)
    daily.loc["2021-05-12"] = np.nan
    periods = calendar_periods(pd.date_range("2021-01-31", periods=6, freq="ME"))
    expected = [np.nan, 1.01**20 - 1, 1.01**23 - 1, np.nan, np.nan, np.nan]
    np.testing.assert_allclose(compound(daily, periods)["x"], expected)
    held = pd.DataFrame({"start": daily.index[[2]], "end": daily.index[[4]]})
    assert compound(daily, held).iat[0, 0] == pytest.approx(1.01**2 - 1)


def test_daily_excess_and_total_returns_agree_and_survive_storage():
    days = pd.bdate_range("2021-01-01", "2021-03-31")
    total = pd.DataFrame(np.random.default_rng(1).normal(0, 0.02, (len(days), 1)), days, ["<b>"])
    bill = ReturnSet("riskfree", "riskfree", {"daily": pd.DataFrame(0.001, days, ["rf"])})
    sets = [
        ReturnSet("assets", "total", {"daily": total}),
        ReturnSet("assets", "=1+1", {"daily": total - 0.001}, excess=True),
    ]
    periods = calendar_periods(pd.DatetimeIndex(["2021-02-28"]))
    expected = (1 + total.loc["2021-02", "<b>"]).prod() - 1.001**20
    for item in from_panel(to_panel(sets)):
        assert item.over(periods, "calendar", bill)["<b>"].item() == pytest.approx(expected)


def test_timing_is_the_papers_unless_it_loses_most_months_or_members():
    assert best_timing({"expiry": 200, "calendar": 288}) == "expiry"
    assert best_timing({"expiry": 100, "calendar": 288}) == "calendar"
    assert best_timing({"expiry": 288, "calendar": 288}, {"expiry": 1, "calendar": 4}) == "calendar"
    assert best_timing({"expiry": 23}) is None
