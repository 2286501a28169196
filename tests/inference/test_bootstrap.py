import numpy as np
import pytest
from scipy import stats

from pricing_kernels.errors import InputError
from pricing_kernels.inference import bootstrap
from pricing_kernels.seeds import stream


@pytest.mark.parametrize("block", [1, 4])
def test_weights_give_the_means_of_the_resampled_rows(block):
    values = stream(0, "values").normal(size=30)
    indices = bootstrap.resample_indices(stream(1), 30, 50, block)
    weights = bootstrap.resample_weights(stream(1), 30, 50, block)
    np.testing.assert_allclose(weights @ values, values[indices].mean(axis=1))


def test_batches_do_not_change_the_draws():
    whole = bootstrap.resample_weights(stream(1), 31, 25)
    batches = list(bootstrap.weight_batches(stream(1), 31, 25, batch=7))
    np.testing.assert_array_equal(np.vstack(batches), whole)


def test_blocks_are_consecutive_and_cover_all_dates_equally():
    indices = bootstrap.resample_indices(stream(2), 10, 20_000, block=4)
    assert (np.diff(indices[:, :4]) % 10 == 1).all()
    np.testing.assert_allclose(np.bincount(indices.ravel()) / indices.size, 0.1, atol=0.003)


@pytest.mark.parametrize("method", ["BCa", "percentile"])
def test_intervals_agree_with_scipy(method):
    sample = stream(3).lognormal(size=(40, 3))
    theirs = stats.bootstrap((sample,), np.mean, n_resamples=999, method=method, rng=stream(4))
    replicates = theirs.bootstrap_distribution.T
    if method == "BCa":
        jackknife = bootstrap.jackknife_weights(40) @ sample
        ours = bootstrap.bca_interval(sample.mean(axis=0), replicates, jackknife)
    else:
        ours = bootstrap.percentile_interval(replicates)
    np.testing.assert_allclose(ours, theirs.confidence_interval, rtol=1e-10)


def test_bca_is_undefined_when_the_estimate_is_outside_all_replicates():
    replicates = np.linspace(1, 2, 99)[:, None] * np.ones(2)
    low, high = bootstrap.bca_interval(np.array([0.0, 1.5]), replicates, replicates)
    assert np.isnan([low[0], high[0]]).all()
    assert low[1] < 1.5 < high[1]


def test_pvalue_matches_the_normal_tail():
    replicates = stream(5).normal(1.96, 1, size=100_000)
    assert bootstrap.percentile_pvalue(replicates) == pytest.approx(0.05, abs=0.003)


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="between 1 and 5"):
        bootstrap.resample_indices(stream(0), 5, 10, block=6)
    with pytest.raises(InputError, match="between 0 and 1"):
        bootstrap.percentile_interval(np.ones(5), 95)
