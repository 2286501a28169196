from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.interpolate import BSpline
from scipy.optimize import least_squares

from pricing_kernels.cdi import economy, solver
from pricing_kernels.cdi.bands import kernel_bands, significant_rise
from pricing_kernels.cdi.estimator import Problem, Specification, fit_cdi, solve_together
from pricing_kernels.cdi.fit import Fit
from pricing_kernels.cdi.legendre import fit_legendre
from pricing_kernels.cdi.logspline import fit_logspline
from pricing_kernels.cdi.sample import Sample
from pricing_kernels.cdi.selection import search_models
from pricing_kernels.cdi.spline import Basis, roughness_root
from pricing_kernels.cdi.steps.reading import warn_if_several_minima
from pricing_kernels.cdi.uniformity import cramer_von_mises
from pricing_kernels.errors import (
    EstimationError,
    InputError,
    InsufficientDataError,
    PricingKernelWarning,
)
from pricing_kernels.inference.bootstrap import resample_indices, resample_weights
from pricing_kernels.seeds import stream

POINTS = np.array([0.9, 1.0, 1.1])
GRID = np.linspace(0.9, 1.1, 21)
SAMPLE = economy.simulate(stream(0, "estimator"), 200)
RISK_NEUTRAL = stats.lognorm(0.0526, scale=np.exp(0.00011))
PHYSICAL = stats.lognorm(0.0526, scale=np.exp(0.004))
NOISE_FREE = Sample(
    economy.EDGES,
    economy.lognormal_probabilities(np.full(200, 0.0526)),
    PHYSICAL.ppf((np.arange(200) + 0.5) / 200),
)


def test_the_noise_free_case_to_three_decimals():
    np.testing.assert_allclose(fit_cdi(NOISE_FREE).kernel(POINTS), [1.165, 1.003, 0.878], atol=5e-4)


@pytest.mark.parametrize("fit", [fit_cdi, fit_legendre, fit_logspline])
def test_every_estimator_finds_the_ratio_of_lognormals_without_noise(fit):
    truth = RISK_NEUTRAL.pdf(GRID) / PHYSICAL.pdf(GRID)
    np.testing.assert_allclose(fit(NOISE_FREE).kernel(GRID), truth, atol=0.004)


def test_only_the_normalised_estimators_find_a_u_under_moving_variance():
    scales, levels = np.repeat([0.03, 0.05, 0.08], 400), np.tile((np.arange(400) + 0.5) / 400, 3)
    # Tilting a normal log return by exp(2x − 50x²) leaves it normal.
    variances = 1 / (scales**-2 + 100)
    logs = stats.norm.ppf(levels, variances * (0.00011 / scales**2 + 2), variances**0.5)
    sample = Sample(economy.EDGES, economy.lognormal_probabilities(scales), np.exp(logs))
    truth = economy.true_kernel(sample, "u_shaped", GRID)
    errors = [
        np.std(np.log(f(sample).kernel(GRID) / truth))
        for f in (fit_cdi, fit_legendre, fit_logspline)
    ]
    assert max(errors[1:]) < 0.02
    assert errors[0] > 0.05


def test_the_design_matrix_is_equation_10():
    problem = Problem.of(NOISE_FREE)
    for month in (3, 100, 199):
        exact, _ = integrate.quad_vec(
            lambda y: problem.basis(y) * RISK_NEUTRAL.pdf(y),
            0.5,
            NOISE_FREE.returns[month],
            epsabs=1e-5,
        )
        np.testing.assert_allclose(problem.design[month], exact, atol=2e-4)


def test_roughness_is_the_integrated_squared_second_derivative():
    theta = stream(0, "theta").normal(size=7)
    spline = BSpline([0.8] * 3 + [0.8, 0.9, 1.0, 1.1, 1.2] + [1.2] * 3, theta, 3)
    exact, _ = integrate.quad(lambda y: spline(y, nu=2) ** 2, 0.8, 1.2, points=POINTS)
    ours = Basis(0.8, 1.2, 7).roughness_weight(0.5, 0.06) * np.sum((roughness_root(7) @ theta) ** 2)
    assert ours == pytest.approx(0.5 * 0.06**3 * exact)


@pytest.mark.parametrize("conditional", [False, True])
def test_batched_refits_agree_with_scipy_on_the_literal_objective(conditional):
    state = stream(0, "state").normal(size=200) if conditional else None
    problem = Problem.of(SAMPLE, Specification(6, 7, 0.1), state)
    start, _ = problem.estimate()
    ours = problem.solve(resample_weights(stream(1), 200, 3), start).coefficients
    for theta, rows in zip(ours, resample_indices(stream(1), 200, 3), strict=True):

        def residuals(theta, rows=rows):
            u, z = problem.design[rows] @ theta, problem.instruments[rows]
            moments = [(u**j - 1 / (j + 1)) @ z / np.sqrt(200) for j in range(1, 8)]
            return np.concatenate([*moments, problem.roughness_weight**0.5 * problem.root @ theta])

        theirs = least_squares(residuals, start, "3-point", ftol=1e-15, xtol=1e-15, gtol=1e-15)
        np.testing.assert_allclose(theta, theirs.x, atol=1e-4)


def test_curvature_completes_the_hessian():
    problem = Problem.of(SAMPLE, Specification(5, 6), stream(0, "state").normal(size=200))
    weights, rows = resample_weights(stream(1), 200, 1), np.array([0])
    theta, residuals = stream(2).normal(0.6, 0.1, size=(1, 10)), problem.residuals(weights)
    errors, _ = residuals(theta, rows)
    steps = 1e-6 * np.eye(10)
    changes = [residuals(theta + h, rows)[1][0] - residuals(theta - h, rows)[1][0] for h in steps]
    numerical = errors[0] @ np.array(changes) / 2e-6
    np.testing.assert_allclose(
        problem.curvature(weights)(theta, rows, errors)[0], numerical, 1e-5, 1e-7
    )


@pytest.mark.parametrize("truth", ["falling", "u_shaped"])
def test_different_starts_give_the_same_estimate(truth):
    for trial in range(10):
        rng = stream(0, "starts", truth, trial)
        sample = economy.simulate(rng, 200, truth)
        reference = fit_cdi(sample).inverse_kernel(GRID)
        for start in rng.uniform(0.5, 1.5, size=(4, 9)):
            np.testing.assert_allclose(
                fit_cdi(sample, start=start).inverse_kernel(GRID), reference, atol=1e-4
            )


@pytest.mark.parametrize("fit", [fit_cdi, fit_legendre, fit_logspline])
def test_units_and_the_order_of_months_do_not_matter(fit):
    shuffled = SAMPLE.take(stream(3).permutation(200))
    percent = Sample(100 * SAMPLE.edges, shuffled.probabilities, 100 * shuffled.returns)
    np.testing.assert_allclose(fit(percent).kernel(100 * GRID), fit(SAMPLE).kernel(GRID), atol=1e-4)


def test_the_estimate_is_the_lower_of_two_local_minima():
    # Skewed densities and one crash; this draw is an example in which a flat start goes astray.
    rng = stream(0, "crash", 27)
    scales = 0.03 * np.exp(rng.normal(0, 0.35, 40))
    z = np.log(economy.EDGES) / scales[:, None]
    cdf = 0.8 * stats.norm.cdf(z, 0.4) + 0.2 * stats.norm.cdf(z, -1.6, 3)
    returns = np.append(0.68, np.exp(scales * rng.normal(0.4, 1, 40))[1:])
    problem = Problem.of(Sample.from_cdf(economy.EDGES, cdf, returns))
    lowest = problem.solve(start=problem.estimate()[0]).objective[0]
    assert lowest < 0.9 * problem.solve().objective[0]
    with pytest.warns(PricingKernelWarning, match="more than one local minimum"):
        warn_if_several_minima(problem, "the sample")


def test_solving_samples_together_equals_solving_them_apart():
    problems = [Problem.of(economy.simulate(stream(4, trial), 120)) for trial in range(4)]
    apart = [problem.solve().coefficients[0] for problem in problems]
    np.testing.assert_allclose(solve_together(problems).coefficients, apart, atol=1e-4)


def test_a_nonpositive_g_is_flagged_and_kept():
    # No return is far below zero and many are far above, so the fit pushes g through zero.
    lopsided = replace(NOISE_FREE, returns=np.append(np.linspace(1.0, 1.1, 199), 0.85))
    fit = fit_cdi(lopsided)
    inverse = fit.inverse_kernel(GRID)
    assert inverse.min() < 0
    with pytest.warns(PricingKernelWarning, match="not positive"):
        kernel = fit.kernel(GRID)
    np.testing.assert_array_equal(np.isnan(kernel), inverse <= 0)
    bands = kernel_bands(Problem.of(lopsided), fit.coefficients, GRID, stream(5), 199)
    np.testing.assert_array_equal(bands["inverse_kernel"], inverse)
    assert np.isinf(bands["high"][inverse.argmin()])


def test_the_kernel_is_constant_beyond_its_knots():
    fit = Fit(Basis(0.9, 1.1, 4), np.array([0.5, 1.0, 1.0, 2.0]), np.empty(0))
    np.testing.assert_allclose(fit.kernel(np.array([0.2, 0.9, 1.1, 3.0])), [2, 2, 0.5, 0.5])


def test_no_penalty_means_the_papers_knots_and_a_warning_if_unconverged():
    with pytest.warns(PricingKernelWarning, match="did not converge in 500"):
        fit = fit_cdi(SAMPLE, Specification(penalty=0))
    assert fit.basis.low < 0.1
    assert not fit.converged

    def error(u):
        return sum((np.mean(u**j) - 1 / (j + 1)) ** 2 for j in range(1, 10))

    assert error(fit.cumulants) < error(fit_cdi(SAMPLE).cumulants)


def test_a_penalised_fit_that_does_not_converge_is_an_error(monkeypatch):
    monkeypatch.setattr(solver, "MAX_ITERATIONS", 1)
    with pytest.raises(EstimationError, match="did not converge"):
        fit_cdi(SAMPLE)


def test_bands_agree_with_scipys_bca():
    problem = Problem.of(SAMPLE.take(slice(60)), Specification(5, 5, 1.0))
    theta, _ = problem.estimate()

    def statistic(rows, axis):
        flat = rows.reshape(-1, rows.shape[-1])
        weights = np.array([np.bincount(row, minlength=60) / len(row) for row in flat])
        inverse = problem.solve(weights, theta).coefficients @ problem.basis(1.03)
        return inverse.reshape(rows.shape[:-1])

    theirs = stats.bootstrap((np.arange(60),), statistic, n_resamples=499, rng=stream(6))
    ours = kernel_bands(problem, theta, np.array([1.03]), stream(6), 499)
    low, high = theirs.confidence_interval
    np.testing.assert_allclose([ours["low"][0], ours["high"][0]], [1 / high, 1 / low], rtol=1e-4)


def test_the_papers_rule_needs_a_later_band_above_an_earlier_one():
    centre = np.array([1.4, 1.0, 0.8, 1.1, 0.7])
    assert significant_rise(centre - 0.1, centre + 0.1) == (2, 3)
    assert significant_rise(centre - 0.2, centre + 0.2) is None
    assert significant_rise(np.array([np.nan, 0.7, 1.0]), np.array([np.inf, 0.9, 1.2])) == (1, 2)


def test_the_search_covers_every_identified_pair():
    search = search_models(SAMPLE, largest=10)["cvm"]
    assert search.count() == 21
    assert np.isnan(search.sel(bases=8, moments=7))
    fit = fit_cdi(SAMPLE, Specification(7, 10))
    assert search.sel(bases=7, moments=10) == pytest.approx(cramer_von_mises(fit.cumulants))
    assert search_models(SAMPLE.take(slice(6)), largest=8)["cvm"].count() == 7


@pytest.mark.parametrize("fit", [fit_cdi, fit_legendre, fit_logspline])
def test_fewer_months_than_parameters_is_an_error(fit):
    with pytest.raises(InsufficientDataError, match=r"9 parameters needs at least 9 months.*got 8"):
        fit(SAMPLE.take(slice(8)))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Specification(9, 8), "at least 9 moments"),
        (lambda: Specification(penalty=-1), "zero or positive"),
        (lambda: replace(SAMPLE, returns=SAMPLE.returns - 1), "must be gross"),
        (lambda: replace(SAMPLE, returns=SAMPLE.returns[1:]), "shape"),
        (lambda: replace(SAMPLE, probabilities=SAMPLE.probabilities * 500), "sum to 500"),
        (lambda: fit_cdi(replace(SAMPLE, returns=np.ones(200))), "all equal"),
    ],
)
def test_bad_input_is_refused(build, message):
    with pytest.raises(InputError, match=message):
        build()
