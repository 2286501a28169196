"""The solver against closed forms, simulation and independently computed figures."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import RectBivariateSpline

from pricing_kernels.errors import EstimationError, InputError
from pricing_kernels.nonlinear.equilibrium import projection
from pricing_kernels.nonlinear.equilibrium.analysis import sensitivity, solve_models, summarise
from pricing_kernels.nonlinear.equilibrium.model import (
    Economy,
    GarchVariance,
    StochasticVariance,
    simulate_consumption,
)
from pricing_kernels.nonlinear.equilibrium.projection import project
from pricing_kernels.nonlinear.equilibrium.solution import InfinitePriceError, euler_errors, solve

# P/D, risk-free rate, premium, and log M at -2, 0, 2 and 3 standard deviations of the return.
REFERENCE = {
    "garch": (65.1, 0.0288, 0.0133, [0.096, -0.019, -0.009, 0.052]),
    "bansal_yaron": (20.8, 0.0258, 0.0543, [0.184, -0.007, -0.198, -0.294]),
    "bansal_yaron_modified": (39.1, 0.0258, 0.0278, [0.110, -0.004, -0.117, -0.174]),
}


@pytest.fixture(scope="module")
def models():
    return solve_models({}, {}, {})


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_figures_within_one_percent(models, name):
    *moments, kernel = REFERENCE[name]
    model = models.sel(model=name)
    ours = [model[key].item() for key in ("price_dividend", "riskfree", "premium")]
    assert ours == pytest.approx(moments, rel=0.01)
    points = np.interp([-2, 0, 2, 3], model["score"], model["log_kernel"])
    assert points == pytest.approx(kernel, rel=0.01, abs=0.0005)


def test_only_the_garch_kernel_turns_up(models):
    garch = models.sel(model="garch")
    assert garch["rise"] > 0.1
    assert garch["spectral_radius"] == pytest.approx(0.9986, abs=5e-5)
    assert (models["log_kernel"].drop_sel(model="garch").diff("score") < 0).all()


def test_the_minimum_does_not_depend_on_the_grid_of_returns(models, monkeypatch):
    monkeypatch.setattr(projection, "_SCORES", np.linspace(0.8, 1.0, 401))
    fine = project(solve(Economy()))
    lowest = np.expm1(fine["log_return"].values[fine["log_kernel"].values.argmin()])
    assert models["minimum_at"].sel(model="garch") == pytest.approx(lowest, abs=3e-5)
    assert models["minimum_at"].drop_sel(model="garch").isnull().all()


def test_the_cap_decides_the_shape():
    caps = sensitivity({}, {}, {}, [3, 5, 10, 30]).to_dataframe().set_index(["varied", "value"])
    assert list(caps.loc["cap", "price_dividend"]) == pytest.approx([51, 65, 118, 57], rel=0.01)
    assert list(caps.loc["cap", "minimum_at"].iloc[:3]) == pytest.approx([0.09, 0.04, 0], abs=0.005)
    assert list(caps.loc["cap", "shape"]) == ["U", "U", "U", "decreasing"]
    assert "U" not in set(caps.loc["shift"].loc[[0, 0.5], "shape"])


def test_an_infinite_price_is_refused():
    with pytest.raises(InfinitePriceError, match="infinite") as caught:
        solve(Economy(GarchVariance(shift=-1, cap=10)))
    assert caught.value.spectral_radius == pytest.approx(1.0018, abs=5e-5)
    assert summarise(Economy(), {}, shift=-1, cap=10)["shape"] == "infinite price"


def test_infinite_utility_is_refused():
    with pytest.raises(EstimationError, match=r"utility stopped after \d+ steps"):
        solve(Economy(discount=0.9999, mean_growth=0.01))


def test_independent_growth_has_a_closed_form():
    """Without shocks to either state, the economy stays at x = 0 and the mean variance."""
    economy = Economy(StochasticVariance(0.5, 0.0), growth_shock_size=0.0, risk_aversion=6.0)
    solution, variance, r = solve(economy), 0.0078**2, 1 - 1 / 1.5
    ratio = 0.998 * np.exp(r * (0.0015 - 5 * variance / 2))
    utility = np.interp(variance, solution.grid.variance, solution.log_utility[3])
    assert utility == pytest.approx(np.log(0.002 / (1 - ratio)) / r, abs=1e-7)
    strip = ratio * np.exp(((2.6 - 6) ** 2 + 4.5**2 - 5**2) * variance / 2)
    assert solution.spectral_radius == pytest.approx(strip, abs=1e-8)
    projected = project(solution)
    assert projected["price_dividend"] == pytest.approx(strip / (1 - strip) / 12, rel=1e-6)
    assert projected["premium"] == pytest.approx(12 * 6 * 2.6 * variance, rel=1e-6)


def test_projection_agrees_with_simulated_months():
    """Draw one month a million times from the literal equations, and bin the kernel by return."""
    solution = solve(Economy())
    utility, price = (
        RectBivariateSpline(*solution.grid, values)
        for values in (solution.log_utility, solution.log_price_dividend)
    )
    c, x, d = np.random.default_rng(1).standard_normal((3, 1_000_000))
    s = 0.0078
    state = 0.044 * s * x, s**2 * (0.008 + 0.992 - 0.04 * 1.25 + 0.04 * (c + 0.5) ** 2)
    growth, future = 0.0015 + s * c, utility.ev(*state)
    certain = np.log(np.mean(np.exp(-9 * (future + growth)))) / -9
    kernel = 0.998 * np.exp(-10 * growth - (10 - 1 / 1.5) * (future - certain))
    log_return = 0.0015 + s * (2.6 * c + 4.5 * d) + np.logaddexp(0, price.ev(*state))
    log_return -= price.ev(0, s**2)
    assert np.mean(kernel * np.exp(log_return)) == pytest.approx(1, abs=3e-4)
    projected = project(solution)
    for centre in (-0.08, 0.0, 0.04, 0.09):
        ours = np.interp(centre, projected["log_return"], np.exp(projected["log_kernel"]))
        near = kernel[np.abs(log_return - centre) < 0.004]
        assert near.mean() == pytest.approx(ours, abs=4 * near.std() / np.sqrt(len(near)))


def test_euler_errors_are_small_and_notice_a_wrong_solution(models):
    garch = models.sel(model="garch")
    assert garch["euler_error_usual"] < 4e-6
    assert max(garch["euler_error"], garch["euler_error_wealth"]) < 1e-4
    solution = solve(Economy())
    _, wealth, market = euler_errors(replace(solution, log_utility=1.1 * solution.log_utility))
    assert min(wealth.max(), market.max()) > 1e-4


def test_a_finer_grid_changes_little(models):
    fine, usual = project(solve(Economy(), 7, 70, 161)), models.sel(model="garch")
    assert fine["price_dividend"] == pytest.approx(usual["price_dividend"].item(), rel=0.01)
    assert np.abs(fine["log_kernel"] - usual["log_kernel"]).max() < 0.003


def test_simulated_variance_has_its_mean_and_rarely_meets_the_cap():
    _, variance = simulate_consumption(Economy(), 100_000, np.random.default_rng(0)) / 0.0078**2
    assert variance.mean() == pytest.approx(1, abs=0.08)
    assert np.mean(variance > 4.999) < 0.001


@pytest.mark.parametrize("wrong", [{"news": 0.9}, {"cap": 1}, {"persistence": 1}, {"news": 0}])
def test_impossible_variance_parameters_are_refused(wrong):
    with pytest.raises(InputError, match="GARCH variance needs"):
        GarchVariance(**wrong)
