import numpy as np
import pytest

from pricing_kernels.errors import InputError, InsufficientDataError
from pricing_kernels.inference import checks

NAMES = ["a", "b", "c", "d"]


@pytest.fixture
def returns():
    return 1 + 0.05 * np.random.default_rng(0).standard_normal((60, 4))


def test_short_samples_are_insufficient_data():
    checks.require_more_periods(26, 25)
    with pytest.raises(InsufficientDataError, match="25 assets need more than 25 months; got 25"):
        checks.require_more_periods(25, 25)
    with pytest.raises(InsufficientDataError, match="more than 4 test assets; got 4"):
        checks.require_more_assets(4, 4)


def test_lengths_must_agree(returns):
    with pytest.raises(InputError, match="returns 60, factors 59"):
        checks.require_same_periods(returns=returns, factors=returns[1:])


@pytest.mark.parametrize(
    ("last", "message"),
    [
        (lambda r: r[:, 1], "Asset 'd' duplicates asset 'b'"),
        (lambda r: r[:, 0] - r[:, 2] + 1, "'d' is a linear combination of assets 'a', 'c'"),
        (lambda r: 0.1, "Asset 'd' is constant"),
        (lambda r: np.where(np.arange(60) == 6, np.nan, r[:, 3]), "'d' is missing .* row 7"),
    ],
)
@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_the_cause_of_a_singular_covariance_is_named(returns, last, message, scale):
    checks.require_independent(scale * returns, names=NAMES)
    returns[:, 3] = last(returns)
    with pytest.raises(InputError, match=message):
        checks.require_independent(scale * returns, names=NAMES)


def test_second_moments_allow_a_constant_but_not_zeros(returns):
    returns[:, 0] = 1
    checks.require_independent(returns, demean=False)
    returns[:, 0] = 0
    with pytest.raises(InputError, match="Regressor 1 is zero throughout"):
        checks.require_independent(returns, "regressor", demean=False)
