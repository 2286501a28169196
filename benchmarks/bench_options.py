"""The option path: implied volatilities, and whole chains from quotes to densities."""

import numpy as np
import xarray as xr
from scipy.optimize import brentq

from benchmarks.harness import Result, cpu_seconds
from pricing_kernels.options.black import black_price, implied_total_volatility
from pricing_kernels.options.steps.chains import diagnose
from pricing_kernels.provenance import label
from pricing_kernels.simulation.chains import simulate_quotes
from pricing_kernels.simulation.truth import truth_panel

_QUOTES, _LOOPED = 200_000, 300


def _implied_volatility() -> list[Result]:
    generator = np.random.default_rng(0)
    volatility = generator.uniform(0.02, 0.5, _QUOTES)
    strike = np.exp(volatility * generator.uniform(-4, 3, _QUOTES))
    price = black_price(1.0, strike, volatility, strike > 1)

    def error(guess: float, i: int) -> float:
        return float(black_price(1.0, strike[i], guess, strike[i] > 1) - price[i])

    ours = cpu_seconds(lambda: implied_total_volatility(price, 1.0, strike, strike > 1)) / _QUOTES
    looped = cpu_seconds(lambda: [brentq(error, 1e-4, 5, (i,)) for i in range(_LOOPED)]) / _LOOPED
    worst = np.abs(implied_total_volatility(price, 1.0, strike, strike > 1) / volatility - 1).max()
    detail = f"{1e6 * ours:.1f} against {1e6 * looped:.0f} µs a quote"
    return [
        Result("Implied volatility, speed-up over brentq", looped / ours, "×", detail, at_least=20),
        Result(
            "Implied volatility, largest error",
            worst,
            "relative",
            f"{_QUOTES:,} quotes",
            at_most=1e-9,
        ),
    ]


def _chains() -> Result:
    truth = truth_panel(seed=0, part="main")
    frame = simulate_quotes(truth, 0, truth["date"].to_numpy()[-120:])
    quotes = label(xr.Dataset.from_dataframe(frame), "simulated", "economy with a known kernel")
    count = diagnose(quotes).sizes["chain"]
    seconds = cpu_seconds(lambda: diagnose(quotes), repeats=2)
    detail = f"{count} chains, {len(frame):,} quotes"
    return Result("One chain to moments and densities", 1e3 * seconds / count, "ms", detail)


def run() -> list[Result]:
    """Measure both."""
    return [*_implied_volatility(), _chains()]
