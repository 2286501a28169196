import numpy as np
import pytest
from scipy import integrate, stats

from pricing_kernels.errors import InputError
from pricing_kernels.hj.chi_squared import exact_tail, ratio_tail, simulated_tail


@pytest.mark.parametrize("count", [1, 2, 21, 96, 996])
@pytest.mark.parametrize("multiple", [1e-4, 0.5, 1.0, 1.5, 2.5])
def test_equal_weights_give_chi_squared_and_f_tails(count, multiple):
    weights, statistic = np.full(count, 0.03), 0.03 * multiple * count
    chi_squared = stats.chi2.sf(multiple * count, count)
    f = stats.f.sf(multiple * 60 / (count + 60), count, 60)
    assert exact_tail(statistic, weights) == pytest.approx(chi_squared, rel=1e-8, abs=0)
    assert ratio_tail(statistic, weights, count + 60) == pytest.approx(f, rel=1e-8, abs=0)


@pytest.mark.parametrize("statistic", [0.1, 3.0, 20.0, 400.0])
def test_paired_weights_give_a_sum_of_exponentials(statistic):
    expected = (3 * np.exp(-statistic / 6) - 0.5 * np.exp(-statistic)) / 2.5
    ours = exact_tail(statistic, np.array([3, 3, 0.5, 0.5]))
    assert ours == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("seed", range(4))
def test_uneven_weights_agree_with_imhof_and_with_simulation(seed):
    generator = np.random.default_rng(seed)
    weights = generator.lognormal(sigma=1, size=21)
    statistic = weights.sum() * (0.6 + 0.4 * seed)

    def imhof(u):
        angle = (np.arctan(weights * u).sum() - statistic * u) / 2
        return np.sin(angle) / (u * np.prod((1 + (weights * u) ** 2) ** 0.25))

    exact = exact_tail(statistic, weights)
    assert exact == pytest.approx(0.5 + integrate.quad(imhof, 0, 20, limit=2000)[0] / np.pi)
    assert simulated_tail(statistic, weights, 200_000, generator) == pytest.approx(exact, abs=0.005)


@pytest.mark.parametrize("seed", range(10))
def test_tails_fall_from_one_to_zero_however_uneven_the_weights(seed):
    generator = np.random.default_rng(seed)
    weights = generator.lognormal(sigma=seed, size=generator.integers(1, 200))
    statistics = weights.sum() * np.logspace(-12, 12, 13)
    for tails in (
        [exact_tail(x, weights) for x in statistics],
        [ratio_tail(x, weights, len(weights) + 5) for x in statistics],
    ):
        assert (np.diff(tails) <= 1e-12).all()
        np.testing.assert_allclose([tails[0], tails[-1]], [1, 0], atol=1e-5)


def test_degenerate_cases():
    assert exact_tail(0.0, np.ones(3)) == 1
    assert exact_tail(1.0, np.zeros(3)) == 0
    with pytest.raises(InputError, match="not negative"):
        exact_tail(1.0, np.array([1.0, -1.0]))
