"""Two-pass cross-sectional regressions and their measures of fit.

The first pass is R_t = a + B F_t + ε_t, the second μ = z ι + B γ + α = C λ + α. The measures
follow Lewellen, Nagel and Shanken (2010) as Ghosh, Julliard and Taylor (2018, II.2) state them.
"""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from pricing_kernels.arrays import Floats
from pricing_kernels.inference import checks
from pricing_kernels.inference.regression import ols, with_constant


def two_pass(
    excess_returns: ArrayLike, factors: ArrayLike, names: Sequence[str] | None = None
) -> xr.Dataset:
    """Regress the mean `excess_returns` (T by N) on their betas on `factors` (T, or T by K).

    Along `term` (`const`, then the factors' `names`) the result holds `premium` and three
    t-statistics. `t_ols` treats the N means as independent observations, `t_fama_macbeth` allows
    for their correlation, and `t_shanken` also for the betas being estimated.

    The three R² are adjusted for degrees of freedom. `r2_gls` is that of the regression of
    V^(-1/2) μ on V^(-1/2) C about the plain average of V^(-1/2) μ, where V = Var(R) and the root
    is the symmetric one. `r2_gls_standard` compares with a GLS fit of the constant alone.

    q = α'(yΣy)⁺α, with y = I − C(C'C)⁻¹C' and Σ = Var(ε), and T² = T q / (1 + γ'Σ_F⁻¹γ) is
    Shanken's (1985) statistic, with `p_t2` from χ²(N − K − 1). Because yΣy = yVy, q is the
    residual sum of squares of the GLS regression, which needs no pseudo-inverse.
    """
    returns, regressors = checked_sample(excess_returns, factors, names)
    periods, assets = returns.shape
    count = regressors.shape[1]
    covariance = np.cov(returns, regressors, rowvar=False)
    betas, whitener, factor_covariance = first_pass(covariance, assets)
    means = returns.mean(axis=0)
    fit = ols(means, betas)
    design = with_constant(betas)
    slopes = fit.coefficients[1:]
    inflation = 1 + slopes @ np.linalg.solve(factor_covariance, slopes)

    lengths = np.linalg.norm(design, axis=0)  # Betas on a kernel with a huge value are tiny.
    projector = np.linalg.pinv(design / lengths) / lengths[:, None]
    fama_macbeth = np.diag(projector @ covariance[:assets, :assets] @ projector.T)
    from_residuals = np.var((returns - regressors @ betas.T) @ projector.T, axis=0, ddof=1)
    shanken = inflation * from_residuals + np.append(0, np.diag(factor_covariance))

    whitened = whitener @ means
    q = _unexplained(whitened, whitener @ design)
    about_average = np.sum((whitened - whitened.mean()) ** 2)
    about_constant = _unexplained(whitened, whitener @ design[:, :1])
    t2 = periods * q / inflation
    return xr.Dataset(
        {
            "premium": ("term", fit.coefficients),
            "t_ols": ("term", fit.t_statistics),
            "t_fama_macbeth": ("term", fit.coefficients / np.sqrt(fama_macbeth / periods)),
            "t_shanken": ("term", fit.coefficients / np.sqrt(shanken / periods)),
            "beta": (("asset", "factor"), betas),
            "pricing_error": ("asset", fit.residuals),
            "r2_ols": fit.adjusted_r2,
            "r2_gls": adjusted(1 - q / about_average, assets, count),
            "r2_gls_standard": adjusted(1 - q / about_constant, assets, count),
            "t2": t2,
            "p_t2": chdtrc(assets - count - 1, t2),
            "q": q,
        },
        coords={"term": ["const", *(names or (f"factor_{k + 1}" for k in range(count)))]},
        attrs={"periods": periods},
    )


def checked_sample(
    excess_returns: ArrayLike, factors: ArrayLike, names: Sequence[str] | None = None
) -> tuple[Floats, Floats]:
    """Return both as matrices, or say why the two passes cannot be run on them."""
    returns, regressors = (np.asarray(x, dtype=float) for x in (excess_returns, factors))
    checks.require_same_periods(excess_returns=returns, factors=regressors)
    returns, regressors = (x[:, None] if x.ndim == 1 else x for x in (returns, regressors))
    checks.require_more_assets(returns.shape[1], regressors.shape[1] + 1)
    checks.require_independent(returns, "asset", unit="period")
    checks.require_independent(regressors, "factor", names, unit="period")
    return returns, regressors


def first_pass(covariance: Floats, assets: int) -> tuple[Floats, Floats, Floats]:
    """Return B, V^(-1/2) and Σ_F from Cov([R, F]), or from a stack of such matrices."""
    factor_covariance = covariance[..., assets:, assets:]
    slopes = np.linalg.solve(factor_covariance, covariance[..., assets:, :assets])
    betas = np.asarray(slopes.mT, dtype=float)
    values, vectors = np.linalg.eigh(covariance[..., :assets, :assets])
    return betas, (vectors / np.sqrt(values)[..., None, :]) @ vectors.mT, factor_covariance


def adjusted(r2: ArrayLike, assets: int, factors: int) -> Floats:
    """Return 1 − (1 − R²)(N − 1)/(N − K − 1)."""
    return 1 - (1 - np.asarray(r2, dtype=float)) * (assets - 1) / (assets - factors - 1)


def _unexplained(outcome: Floats, design: Floats) -> float:
    basis = np.linalg.qr(design)[0]
    return float(np.sum((outcome - basis @ (basis.T @ outcome)) ** 2))
