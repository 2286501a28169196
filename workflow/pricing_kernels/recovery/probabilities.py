"""Physical probabilities of least kernel variance on given atoms, for many problems at once.

Write p_i = w_i (1 + h_i) with h = θ_1 f_1 + θ_2 f_2 + θ_3 f_3, the f_k being orthonormal under
the forward weights w. Then p sums to one, E_P[y] = θ_1, and the Hansen-Jagannathan distance (15)
of Schneider and Trojani (2019) is the strictly convex D = Σ w h²/(1 + h).

The negative divergence premium (NDP) conditions are a cone in θ, and D falls as θ shrinks toward
zero, so the negative covariance condition (NCC) binds and fixes θ_1. Each Newton step is then the
projection of a point on a polygon in the plane of (θ_2, θ_3). The last axis runs over problems.
"""

from math import comb

import numpy as np

from pricing_kernels.arrays import Floats, Ints
from pricing_kernels.recovery.quadrature import Rule

_TOLERANCE = 1e-9
_MAX_STEPS = 100
_SMALLEST_RATIO = 1e-6

NDP_COEFFICIENTS = np.array([[comb(n, j) / (j + 2) for j in range(5)] for n in range(5)])
"""Row n - 1 expands the payoff g_n of `ndp_payoffs` in the powers 2 to 6 of R - 1."""


def ndp_payoffs(excess_returns: Floats) -> Floats:
    """Return g_n(R) - g_n(1), g_n = R^(n+1)/(n+1) - R^n/n, for n = 1..5 on a new first axis.

    The 25 conditions NDP(k/n, n) of inequality (18) are equivalent to E_P[g_n] ≤ E_Q[g_n].
    """
    z = excess_returns
    powers = np.cumprod(np.stack([z * z, z, z, z, z]), axis=0)
    return np.tensordot(NDP_COEFFICIENTS, powers, axes=1)


def distance(weights: Floats, tilt: Floats) -> Floats:
    """Return D = Σ (p - w)²/p for p = w (1 + tilt)."""
    return (weights * tilt**2 / (1 + tilt)).sum(axis=0)


def minimum_variance_tilt(rule: Rule, scale: Floats, premium: Floats, sharpe: bool) -> Floats:
    """Return h = p/w - 1 at the minimum, of shape (4, n); NaN where none was found.

    `premium` is E_P[R] - 1. `sharpe` adds the Sharpe ratio constraint, linearised at each step.
    """
    y, w, f = rule.atoms, rule.weights, rule.polynomials
    ndp = np.einsum("jin,kin->jkn", ndp_payoffs(scale * y), w * f)
    target = premium / scale
    theta, tilt = np.zeros((3, len(scale))), np.zeros_like(y)
    solved = np.full_like(y, np.nan)
    problems: Ints = np.arange(len(scale))
    for _ in range(_MAX_STEPS):
        rows, room = ndp, -np.einsum("jkn,kn->jn", ndp, theta)
        with np.errstate(all="ignore"):
            if sharpe:
                row, excess = _sharpe_constraint(y, w, f, tilt, target)
                rows, room = np.concatenate([rows, [row]]), np.concatenate([room, [-excess]])
            step = _newton_step(w, f, tilt, target - theta[0], rows, room)
            change = np.einsum("kin,kn->in", f, step)
            relative = change / (1 + tilt)
            length = 0.5 / np.maximum(0.5, -relative.min(axis=0))  # No p more than halves.
        theta, tilt = theta + length * step, tilt + length * change
        size = np.abs(relative).max(axis=0)
        solved[:, problems[size < _TOLERANCE]] = tilt[:, size < _TOLERANCE]
        going = np.flatnonzero((size >= _TOLERANCE) & (1 + tilt.min(axis=0) > _SMALLEST_RATIO))
        if not len(going):
            break
        if len(going) < len(problems):
            state, problems = (y, w, f, ndp, target, theta, tilt), problems[going]
            y, w, f, ndp, target, theta, tilt = (x.take(going, -1) for x in state)
    return solved


def _sharpe_constraint(
    y: Floats, w: Floats, f: Floats, tilt: Floats, target: Floats
) -> tuple[Floats, Floats]:
    """Return the gradient in θ and the value of E_P[y²] - 1 + E_P[y] sd_P(y²)/sd_P(y) ≤ 0."""
    p, square = w * (1 + tilt), y * y
    spread = (y - (p * y).sum(axis=0)) ** 2
    square_spread = (square - (p * square).sum(axis=0)) ** 2
    variance, square_variance = (p * spread).sum(axis=0), (p * square_spread).sum(axis=0)
    required = target * np.sqrt(square_variance / variance)
    slope = square + required / 2 * (square_spread / square_variance - spread / variance)
    return np.einsum("kin,in->kn", f, w * slope), (w * tilt * square).sum(axis=0) + required


def _newton_step(
    w: Floats, f: Floats, tilt: Floats, first: Floats, rows: Floats, room: Floats
) -> Floats:
    """Minimise D's quadratic model over steps d with d_1 = `first` and `rows` d ≤ `room`."""
    ratio = 1 + tilt
    curvature = 2 * w / (ratio * ratio * ratio)
    slope = curvature * (tilt * (2 + tilt) * ratio / 2 + first * f[0])
    # Gram-Schmidt under the Hessian turns the model into a squared distance.
    norm_2 = np.sqrt((curvature * f[1] ** 2).sum(axis=0))
    overlap = (curvature * f[1] * f[2]).sum(axis=0) / norm_2**2
    remainder = f[2] - overlap * f[1]
    norm_3 = np.sqrt((curvature * remainder**2).sum(axis=0))
    free_u, free_v = -(slope * f[1]).sum(axis=0) / norm_2, -(slope * remainder).sum(axis=0) / norm_3
    a, b = rows[:, 1] / norm_2, (rows[:, 2] - overlap * rows[:, 1]) / norm_3
    u, v = nearest_point(a, b, room - rows[:, 0] * first - a * free_u - b * free_v)
    third = (free_v + v) / norm_3
    return np.stack([first, (free_u + u) / norm_2 - overlap * third, third])


def nearest_point(a: Floats, b: Floats, c: Floats) -> tuple[Floats, Floats]:
    """Return the point of {(u, v): a_j u + b_j v ≤ c_j for all j} nearest the origin, else NaN.

    Rows are added one at a time (Seidel, 1991): if the point so far breaks a row, the new one
    lies on that row's line, within the segment that the earlier rows leave.
    """
    norm = np.sqrt(a * a + b * b)
    a, b, c = a / norm, b / norm, c / norm
    u, v = np.zeros(a.shape[1]), np.zeros(a.shape[1])
    for j in range(len(a)):
        broken = a[j] * u + b[j] * v > c[j]
        if not broken.any():
            continue
        rate = b[:j] * a[j] - a[:j] * b[j]
        with np.errstate(divide="ignore", invalid="ignore"):
            reach = (c[:j] - c[j] * (a[:j] * a[j] + b[:j] * b[j])) / rate
        upper = np.where(rate >= 0, reach, np.inf).min(axis=0, initial=np.inf)
        lower = np.where(rate < 0, reach, -np.inf).max(axis=0, initial=-np.inf)
        nearest = np.minimum(np.maximum(lower, 0), upper)
        along = np.where((lower <= upper) & (upper > -np.inf), nearest, np.nan)
        u = np.where(broken, c[j] * a[j] - along * b[j], u)
        v = np.where(broken, c[j] * b[j] + along * a[j], v)
    return u, v
