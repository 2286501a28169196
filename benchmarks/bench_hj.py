"""Speed and memory of the HJ study."""

import numpy as np
from scipy.linalg import blas, lapack

from benchmarks.harness import Result, cpu_seconds, in_fresh_process
from pricing_kernels.hj.designs import simple_design
from pricing_kernels.hj.experiments import size_trial
from pricing_kernels.hj.monte_carlo import simulate
from pricing_kernels.hj.shrinkage import factor_target, sample_moments
from pricing_kernels.hj.specification import specification_test
from pricing_kernels.seeds import stream
from tests.hj.lemmas import pairwise_sums

PERIODS = 330
TRIALS = 60
WEIGHTINGS = 11


def _sample(assets: int, periods: int) -> tuple[np.ndarray, np.ndarray]:
    generator = stream(0, "benchmark")
    return simple_design(assets, generator).draw(periods, generator)


def _intensity() -> Result:
    returns, factors = _sample(100, PERIODS)
    slow = cpu_seconds(lambda: pairwise_sums(returns, factors))
    fast = cpu_seconds(lambda: factor_target(sample_moments(returns), factors).intensity("eq8"), 20)
    detail = f"N = 100, T = {PERIODS}: {1e3 * fast:.2f} ms against {1e3 * slow:.0f} ms"
    return Result("HJ intensity against pair-by-pair lemmas", slow / fast, "×", detail, 200)


def _large_test(assets: int, periods: int) -> None:
    specification_test(*_sample(assets, periods))


def _memory() -> Result:
    seconds, peak = in_fresh_process(_large_test, 1000, 7000)
    detail = f"N = 1,000, T = 7,000, three weightings and J, in {seconds:.1f} s"
    return Result("HJ test, peak memory", peak, "MB", detail, at_most=1024)


def _trial(assets: int) -> Result:
    """Time a trial against the factorisations and products that its weightings cannot avoid."""
    returns, _ = _sample(assets, PERIODS)
    matrix = np.asfortranarray(np.cov(returns[:, 4:], rowvar=False))
    payoffs, single = returns[:, 4:].astype(np.float32), matrix.astype(np.float32)

    def bare() -> None:
        for _ in range(TRIALS * WEIGHTINGS):
            root = lapack.dpotrf(matrix, lower=True)[0].astype(np.float32)
            payoffs.T @ payoffs
            for _ in range(2):
                blas.strsm(1.0, root, single, side=1, lower=True, trans_a=True)
            lapack.ssterf(*lapack.ssytrd(single, lower=True, lwork=16 * assets)[1:3])

    def study() -> None:
        simulate(
            lambda periods, rng: size_trial(simple_design(assets, rng), periods, rng, 0.5),
            "benchmark",
            assets=assets,
            sample_sizes=[PERIODS],
            trials=TRIALS,
            draws=5000,
            seed=0,
            progress=False,
        )

    ours, floor = (1e3 * cpu_seconds(work) / TRIALS for work in (study, bare))
    detail = (
        f"T = {PERIODS}, {WEIGHTINGS} weightings, 5,000 draws; the bare LAPACK calls (Cholesky, "
        f"cross product, two triangular solves, eigenvalues) take {floor:.2f} ms"
    )
    return Result(f"HJ Monte Carlo trial, N = {assets}", ours, "ms", detail)


def run() -> list[Result]:
    """Measure the intensity, one large test and the Monte Carlo trials."""
    return [_intensity(), _memory(), _trial(25), _trial(100)]
