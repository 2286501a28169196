import numpy as np
import pytest
from scipy import stats

from pricing_kernels.hj.comparison import compare_models
from pricing_kernels.hj.designs import simple_design
from pricing_kernels.hj.specification import specification_test


@pytest.fixture
def data():
    generator = np.random.default_rng(0)
    returns, factors = simple_design(10, generator).draw(500, generator)
    return returns + 0.002 * generator.standard_normal(10), factors


def test_all_models_share_the_target_of_all_factors(data):
    returns, factors = data
    models = {"one": factors[:, 0], "two": factors[:, :2], "other": factors[:, 1:]}
    result = compare_models(returns, models | {"same": 3 * factors[:, :2]})
    for name, tested in models.items():
        alone = specification_test(returns, tested, target_factors=factors)
        for variable in ("distance", "p_value"):
            np.testing.assert_allclose(result[variable].sel(model=name), alone[variable], 1e-6)
    assert result["nested"].sel(model="one").values.tolist() == [True, True, False, True]
    assert (result["p_value_equal"].sel(model="two", other="same") == 1).all()


def test_p_values_equal_those_of_a_jackknife(data):
    returns, factors = data

    def estimates(rows):
        r, x = returns[rows], np.column_stack([np.ones(len(rows)), factors[rows]])
        root = np.linalg.cholesky(r.T @ r / len(rows))
        d, ones = np.linalg.solve(root, r.T @ x / len(rows)), np.linalg.solve(root, np.ones(10))
        two, squared = np.linalg.lstsq(d[:, :3], ones)[:2]
        return two[2], (squared - np.linalg.lstsq(d[:, [0, 3]], ones)[1]).item()

    rows = np.arange(500)
    errors = np.std([estimates(np.delete(rows, t)) for t in rows], axis=0) * np.sqrt(499)
    models = {"two": factors[:, :2], "nested": factors[:, 0], "rival": factors[:, 2]}
    p_values = compare_models(returns, models)["p_value_equal"].sel(rule="sample", model="two")
    ours = stats.norm.isf(p_values.sel(other=["nested", "rival"]) / 2)
    np.testing.assert_allclose(ours, np.abs(estimates(rows)) / errors, rtol=0.03)
