import numpy as np
import pandas as pd
import pytest

from pricing_kernels.nonlinear.periods import compound
from pricing_kernels.nonlinear.steps.truth import true_kernels
from pricing_kernels.simulation import economy
from pricing_kernels.simulation.paths import simulate_days
from pricing_kernels.simulation.truth import forward_prices, true_puts


@pytest.fixture(scope="module")
def months():
    """True kernels and excess returns over back-to-back 21-day periods of the economy."""
    truth = simulate_days(0, "main").assign_attrs(market="main")
    days = truth.indexes["time"][::21]
    periods = pd.DataFrame({"start": days[:-1], "end": days[1:]})
    close = truth["close"].to_series()
    opening, closing = (close[periods[side]].to_numpy() for side in ("start", "end"))
    periods["realized_return"] = closing / opening
    periods["discount"] = 1 / economy.growth(periods["start"], periods["end"], economy.RATE)
    forward = forward_prices(truth, periods["start"], periods["end"])
    put = true_puts(truth, periods["start"], periods["end"], np.ones((len(periods), 1)))[:, 0]
    held = compound(truth[["market_return", "riskfree"]].to_dataframe(), periods)
    returns = {
        "market": held["market_return"] - held["riskfree"],
        "straddle": 1 - np.abs(closing / forward - 1) / (2 * put),
    }
    return true_kernels(truth, periods), returns, periods["discount"]


def t_statistic(values):
    return np.mean(np.asarray(values)) / np.std(np.asarray(values)) * len(values) ** 0.5


@pytest.mark.parametrize("kernel", ["true", "projected"])
def test_true_kernels_give_alphas_within_sampling_error_of_zero(months, kernel):
    kernels, returns, discount = months
    assert abs(t_statistic(kernels[kernel] - discount)) < 2.6
    for excess in returns.values():
        assert abs(t_statistic(kernels[kernel] * excess)) < 2.6


def test_a_flat_kernel_would_fail_that_check(months):
    assert max(t_statistic(excess) for excess in months[1].values()) > 2.6
