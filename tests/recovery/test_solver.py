import json
from math import factorial

import numpy as np
import pytest
import xarray as xr
from numpy.polynomial import hermite_e
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from pricing_kernels.errors import InputError
from pricing_kernels.recovery.bounds import NDP_PAIRS, raw_moment
from pricing_kernels.recovery.history import recover_history
from pricing_kernels.recovery.probabilities import nearest_point
from pricing_kernels.recovery.solver import recover


@pytest.fixture(scope="module")
def problems(merton_problem):
    rng = np.random.default_rng(0)
    draws = [
        (rng.uniform(0.1, 0.4), rng.choice([1, 3, 6, 12]) / 12, rng.uniform(0, 1))
        for _ in range(24)
    ]
    moments, bounds = zip(*(merton_problem(*draw) for draw in draws), strict=True)
    return np.array(moments), np.array(bounds)


def divergence(y, p):
    return (y**p - 1 - p * (y - 1)) / (p * (p - 1))


def sharpe_gap(z, p, price):
    def deviation(payoff):
        return np.sqrt(p @ (payoff - p @ payoff) ** 2)

    return (price - p @ z**2) / deviation(z**2) - p @ z / deviation(z)


def test_reference_solutions(real_data):
    reference = json.loads((real_data.parent / "reference" / "recovery.json").read_text())
    cases = list(reference["cases"].values())
    moments = xr.DataArray([c["central_moments_c0_to_c7"] for c in cases], dims=("case", "order"))
    bound = xr.DataArray([c["ncc_premium_e"] for c in cases], dims="case")
    years = xr.DataArray([c["inputs"]["T_months"] / 12 for c in cases], dims="case")
    solved = recover_history(moments.assign_coords(order=range(8)), bound, years)
    assert len(cases) == 5 and (solved["status"] == "solved").all()
    tolerances = reference["suggested_relative_tolerances"]
    for index, case in enumerate(cases):
        for name, expected in case["solutions"].items():
            mode, _, sr = name.partition("_")
            ours = solved.sel(mode=mode, constraints=sr or "base").isel(case=index)
            raw = [raw_moment(ours["physical_moments"], order) for order in range(1, 7)]
            for value, key, kind in [
                (ours["hj_distance"], "hj_distance", "hj_distance"),
                (ours["volatility"], "annual_mvp_volatility", "hj_distance"),
                (ours["equity_premium"], "annual_equity_premium", "moments"),
                (raw, "recovered_moments_R1_to_R6", "moments"),
                (ours["atoms"], "atoms", "atoms"),
                (ours["variance_premium"], "annual_variance_premium", "atoms"),
                (ours["probabilities"], "probabilities", "probabilities"),
                (ours["forward_weights"], "forward_weights", "probabilities"),
                (ours["coefficients"], "kernel_coefficients_in_R_minus_1", "kernel"),
                (ours["convexity"], "figure7_index", "kernel"),
            ]:
                rtol = tolerances["gauss"] if mode == "gauss" else tolerances["search"][kind]
                assert_allclose(value, expected[key], rtol=rtol, err_msg=f"{index} {name} {key}")
            assert bool(ours["u_shaped"]) == ("-+" in expected["slope_signs_on_support"])
            binding = ours["condition"].values[np.abs(ours["slack"].values) < 1e-9]
            assert [c.upper().replace("DP_", "") for c in binding] == expected["active"]


def test_gauss_atoms_of_a_normal_return_are_hermite_nodes():
    s = 0.05
    moments = [
        s**k * factorial(k) / 2 ** (k // 2) / factorial(k // 2) * (1 - k % 2) for k in range(8)
    ]
    nodes, weights = hermite_e.hermegauss(4)
    solved = recover(moments, 0.001, mode="gauss").squeeze()
    assert_allclose(solved["atoms"], 1 + s * nodes, rtol=1e-13)
    assert_allclose(solved["forward_weights"], weights / weights.sum(), rtol=1e-12)


@pytest.mark.parametrize("sharpe", [False, True])
@pytest.mark.parametrize("mode", ["search", "gauss"])
def test_solutions_meet_the_conditions_as_the_paper_writes_them(problems, mode, sharpe):
    solved = recover(*problems, mode=mode, sharpe_constraint=sharpe)
    assert solved["status"].isin(["solved", "atom limit"]).all()
    for i, (moments, bound) in enumerate(zip(*problems, strict=True)):
        x, p, a = (solved[name].values[i] for name in ("atoms", "probabilities", "coefficients"))
        z = x - 1
        kernel = np.polyval(a[::-1], z)
        assert (p > 0).all() and p.sum() == pytest.approx(1, abs=1e-12)
        assert_allclose([p @ (kernel * z**k) for k in range(7)], moments[:7], rtol=1e-7, atol=1e-13)
        assert p @ z == pytest.approx(bound, rel=1e-10)
        assert p @ kernel**2 - 1 == pytest.approx(solved["hj_distance"].values[i], rel=1e-8)
        for k, n in NDP_PAIRS:
            payoff = divergence(x**n, k / n)
            assert p @ payoff <= (p * kernel) @ payoff * (1 + 1e-9)
        assert not sharpe or sharpe_gap(z, p, moments[2]) > -1e-10


@pytest.mark.parametrize("sharpe", [False, True])
def test_probabilities_agree_with_a_general_optimiser_that_may_leave_the_bound(problems, sharpe):
    moments, bounds = (values[:5] for values in problems)
    solved = recover(moments, bounds, mode="gauss", sharpe_constraint=sharpe)
    for i, bound in enumerate(bounds):
        x, w = solved["atoms"].values[i], solved["forward_weights"].values[i]
        payoffs = np.array([divergence(x**n, k / n) for k, n in NDP_PAIRS])

        def conditions(ratio, x=x, w=w, payoffs=payoffs, bound=bound):
            p = w * ratio
            last = sharpe_gap(x - 1, p, w @ (x - 1) ** 2) if sharpe else 1.0
            return [p @ (x - 1) / bound - 1, *(1 - payoffs @ p / (payoffs @ w)), last]

        general = minimize(
            lambda ratio, w=w: 1e3 * w @ ((ratio - 1) ** 2 / ratio),
            np.ones(4),
            method="SLSQP",
            bounds=[(0.01, 10)] * 4,
            constraints=[
                {"type": "ineq", "fun": conditions},
                {"type": "eq", "fun": lambda ratio, w=w: w @ ratio - 1},
            ],
            options={"ftol": 1e-12},
        )
        assert general.fun / 1e3 == pytest.approx(solved["hj_distance"].values[i], rel=1e-6)


def test_more_freedom_never_raises_the_variance(problems):
    def variance(**options):
        return recover(*problems, **options)["hj_distance"].values

    search = variance()
    assert (search <= variance(mode="gauss")).all()
    assert (search < variance(sharpe_constraint=True)).all()
    assert (search <= variance(atom_limits=(0.05, 6.0)) * (1 + 1e-10)).all()
    assert_allclose(search, variance(grid_points=401), rtol=1e-9)


def test_a_problem_does_not_depend_on_its_batch(problems):
    together = recover(*problems, sharpe_constraint=True)["hj_distance"].values
    alone = recover(problems[0][7], problems[1][7], sharpe_constraint=True)
    assert alone["hj_distance"].item() == pytest.approx(together[7], rel=1e-12)


@pytest.mark.parametrize("mode", ["search", "gauss"])
def test_bad_dates_are_flagged_and_spare_the_rest(merton_problem, mode):
    good, bound = merton_problem(0.2, 1 / 12)
    rows = {
        "solved": (good, bound),
        "no data": (np.full(8, np.nan), np.nan),
        "invalid moments": ([1, 0, 0.01, 0, 0.01**2, 0, 0.01**3, 0], bound),  # Two points only.
        "no support": ([1, 0, 1, 0, 3, 0, 15, 0], bound),  # A normal that reaches far below zero.
        "infeasible": (good, 0.2),
    }
    solved = recover(*zip(*rows.values(), strict=True), mode=mode)
    assert solved["status"].values.tolist() == list(rows)
    assert solved["hj_distance"].notnull().values.tolist() == [True, False, False, False, False]
    assert solved["atoms"][1:].isnull().all()
    assert recover(good, -bound, mode=mode)["status"].item() == "invalid moments"


def test_an_atom_on_its_limit_is_flagged_and_kept(merton_problem):
    solved = recover(*merton_problem(0.2, 1 / 12), atom_limits=(0.01, 1.18)).squeeze()
    assert solved["status"].item() == "atom limit"
    assert solved["atoms"][-1].item() == pytest.approx(1.18)


def test_only_gauss_needs_the_seventh_moment(merton_problem):
    moments, bound = merton_problem(0.2, 1 / 12)
    moments[7] = np.nan
    assert recover(moments, bound)["status"].item() == "solved"
    assert recover(moments, bound, mode="gauss")["status"].item() == "invalid moments"


def test_wrong_arguments_are_named(merton_problem):
    moments, bound = merton_problem(0.2, 1 / 12)
    with pytest.raises(InputError, match="eight moments"):
        recover(moments[:7], bound)
    with pytest.raises(InputError, match="begin with 1 and 0"):
        recover(np.ones(8), bound)
    with pytest.raises(InputError, match="'search' or 'gauss'"):
        recover(moments, bound, mode="fast")
    with pytest.raises(InputError, match="enclose 1"):
        recover(moments, bound, atom_limits=(-0.5, 0.5))


def test_nearest_point_agrees_with_enumerating_edges_and_vertices():
    a, b, c = np.random.default_rng(2).normal(size=(3, 4, 200))
    u, v = nearest_point(a, b, c)
    assert 20 < np.isnan(u).sum() < 180
    for n in range(200):
        rows = np.column_stack([a[:, n], b[:, n]])
        sets = [[i] for i in range(4)] + [[i, j] for i in range(4) for j in range(i)]
        points = [np.zeros(2)] + [np.linalg.lstsq(rows[s], c[s, n])[0] for s in sets]
        feasible = [point for point in points if (rows @ point <= c[:, n] + 1e-9).all()]
        best = min(feasible, key=np.linalg.norm, default=[np.nan, np.nan])
        assert_allclose([u[n], v[n]], best, atol=1e-7)
