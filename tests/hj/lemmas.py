"""Lemmas 1 and 2 of Ren and Shimotsu (2007), term by term and pair by pair.

This is the slow reference for `hj.shrinkage`, in the tests and in the benchmark. Names follow
the paper.
"""

import numpy as np

from pricing_kernels.arrays import Floats


def pairwise_sums(returns: Floats, factors: Floats) -> tuple[float, float, float, float]:
    """Return the sums of p_ij, r_ij, h_ij and c_ij over all i and j."""
    periods, assets = returns.shape
    y, x = returns - returns.mean(axis=0), factors - factors.mean(axis=0)
    s, s_x, s_xx = y.T @ y / periods, y.T @ x / periods, x.T @ x / periods
    b = s_x @ np.linalg.inv(s_xx)  # row i is S_xi S_xx⁻¹
    xx = x[:, :, None] * x[:, None, :] - s_xx
    yx = [y[:, [i]] * x - s_x[i] for i in range(assets)]
    z_b = np.einsum("tmn,tkl->klmn", xx, xx) / periods
    z_c = [np.einsum("tm,tkl->klm", terms, xx) / periods for terms in yx]
    z_a = [terms.T @ terms / periods for terms in yx]

    sums = np.zeros(4)
    for i, j in np.ndindex(assets, assets):
        yy = y[:, i] * y[:, j] - s[i, j]
        p = r = w = yy @ yy / periods
        f = s[i, j]
        if i != j:
            f = b[i] @ s_x[j]
            z_i, z_j = yy @ yx[i] / periods, yy @ yx[j] / periods
            z_x = np.tensordot(yy, xx, 1) / periods
            r = z_i @ b[j] + b[i] @ z_j - b[i] @ z_x @ b[j]
            z_a_ji = yx[j].T @ yx[i] / periods
            w = b[j] @ z_a[i] @ b[j] + b[i] @ z_a[j] @ b[i] + 2 * b[i] @ z_a_ji @ b[j]
            w += b[i] @ (z_b @ b[j] @ b[i]) @ b[j]
            w -= 2 * b[i] @ (z_c[i] @ b[j] + z_c[j] @ b[i]) @ b[j]
        sums += (p, r, w + p - 2 * r, (f - s[i, j]) ** 2)
    return sums[0], sums[1], sums[2], sums[3]
