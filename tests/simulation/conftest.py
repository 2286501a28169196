import pytest

from pricing_kernels.simulation.paths import simulate_days


@pytest.fixture(scope="session")
def daily():
    return simulate_days(0)
