"""One risk-neutral density a month, by the rules of the CDI and the non-linear paper."""

import numpy as np
import xarray as xr

from pricing_kernels.options import calendar, density, schedule
from pricing_kernels.options.chain import Chain, UnusableChainError
from pricing_kernels.options.curve import Curve, volatility_curve
from pricing_kernels.options.filters import cdi_filters, clean, nonlinear_filters
from pricing_kernels.options.history import IndexHistory
from pricing_kernels.options.maturity import curve_at
from pricing_kernels.options.smile import Smile, quartic_polynomial, quartic_spline
from pricing_kernels.options.steps import records
from pricing_kernels.options.steps.records import Record
from pricing_kernels.options.straddles import MONEYNESS, straddles

GROSS_RETURNS = np.arange(1501) / 500

_CDI_DAYS, _NONLINEAR_DAYS = 29, 30
_AXES = {
    "gross_return": ("density", "cdf", "truncated_density", "density_gev", "cdf_gev"),
    "moneyness": ("straddle_strike", "straddle_price", "straddle_return"),
    "contract": (
        "contract_strike",
        "contract_volatility",
        "contract_volume",
        "contract_open_interest",
    ),
}


def cdi_densities(
    quotes: xr.Dataset,
    index: xr.Dataset | None = None,
    cdi_min_bid: float = 0.375,
    pareto_tails: density.ParetoRule = "three_points",
) -> xr.Dataset:
    """Fit a quartic spline with Pareto tails on the Thursday 29 days before each expiry."""
    chains, history = records.load(quotes, index)

    def describe(chain: Chain) -> Record:
        curve = volatility_curve(clean(chain, cdi_filters(cdi_min_bid)))
        centre, record = _centre(curve, quartic_spline(curve), history)
        return record | _with_pareto(centre, curve.forward / curve.spot, pareto_tails)

    found = records.first_usable(schedule.before_each_expiry(chains, _CDI_DAYS), describe)
    return _dataset(*found, "chain about 29 days from a monthly expiry")


def nonlinear_densities(
    quotes: xr.Dataset,
    index: xr.Dataset | None = None,
    nonlinear_min_bid: float = 0.5,
    nonlinear_needs_volume: bool = True,
) -> xr.Dataset:
    """Fit a quartic polynomial on the Wednesday 30 days before each expiry; price straddles."""
    chains, history = records.load(quotes, index)

    def describe(chain: Chain) -> Record:
        cleaned = clean(chain, nonlinear_filters(nonlinear_min_bid, nonlinear_needs_volume))
        curve, kept = volatility_curve(cleaned), cleaned.quotes
        strike, price = straddles(chain, curve.spot, curve.forward, curve.discount)
        outside = kept.is_call == (kept.strike >= curve.forward)
        return _polynomial(curve, history) | {
            "straddle_strike": strike,
            "straddle_price": price,
            "straddle_return": np.abs(history.settlement(curve.expiry) - strike) / price,
            "contract_strike": kept.strike[outside],
            "contract_volatility": cleaned.total_volatility[outside] / np.sqrt(curve.maturity),
            "contract_volume": kept.volume[outside],
            "contract_open_interest": kept.open_interest[outside],
        }

    found = records.first_usable(schedule.before_each_expiry(chains, _NONLINEAR_DAYS), describe)
    result = _dataset(*found, "chain about 30 days from a monthly expiry")
    return result.assign_coords(moneyness=MONEYNESS)


def month_end_densities(
    quotes: xr.Dataset,
    index: xr.Dataset | None = None,
    nonlinear_min_bid: float = 0.5,
    nonlinear_needs_volume: bool = True,
) -> xr.Dataset:
    """Fit a quartic polynomial to the return from each month's last trading day to the next."""
    chains, history = records.load(quotes, index)
    filters = nonlinear_filters(nonlinear_min_bid, nonlinear_needs_volume)
    days = schedule.by_date(chains)

    def describe(first: Chain) -> Record:
        expiry = calendar.month_end(calendar.as_months(first.date) + np.timedelta64(1, "M"))
        curve = curve_at(days[first.date], expiry, lambda c: volatility_curve(clean(c, filters)))
        return _polynomial(curve, history)

    months = [listed[:1] for date, listed in days.items() if date == calendar.month_end(date)]
    return _dataset(*records.first_usable(months, describe), "chains on a month's last trading day")


def _centre(curve: Curve, smile: Smile, history: IndexHistory) -> tuple[density.Truncated, Record]:
    centre = density.truncate(smile, GROSS_RETURNS * curve.spot / curve.forward)
    density.require_little_negative_mass(centre)
    return centre, records.contract_terms(curve, history) | {
        "days": int(calendar.days_between(curve.date, curve.expiry)),
        "realized_return": history.settlement(curve.expiry) / curve.spot,
        "return_low": GROSS_RETURNS[centre.first],
        "return_high": GROSS_RETURNS[centre.last],
        "mass_below": centre.cdf[centre.first],
        "mass_above": 1 - centre.cdf[centre.last],
        "atm_volatility": curve.at_the_money / np.sqrt(curve.maturity),
        "negative_mass": centre.negative_mass,
        "smile_rmse": smile.rmse,
        "strikes_trimmed": smile.strikes_trimmed,
    }


def _with_pareto(centre: density.Truncated, carry: float, rule: density.ParetoRule) -> Record:
    """Complete the density and change its variable from S_T/F to S_T/S; `carry` is F/S."""
    completed, summary, replaced = density.with_pareto_tails(centre, rule)
    if summary.problem:
        raise UnusableChainError(summary.problem)
    rescaled = completed / carry
    cells = (rescaled[1:] + rescaled[:-1]) / 2 * np.diff(GROSS_RETURNS)
    return {
        "density": rescaled,
        "cdf": np.concatenate([[0.0], np.cumsum(cells)]),
        "truncated_density": centre.density / carry,
        "mean": summary.mean * carry,
        "volatility": summary.volatility * carry,
        "skewness": summary.skewness,
        "kurtosis": summary.kurtosis,
        "raw_mass": summary.mass,
        "mean_error": summary.mean - 1,
        "tails_replaced": replaced,
    }


def _polynomial(curve: Curve, history: IndexHistory) -> Record:
    centre, record = _centre(curve, quartic_polynomial(curve), history)
    try:
        completed, cdf = density.with_gev_tails(centre)
    except UnusableChainError:
        completed, cdf = np.full((2, GROSS_RETURNS.size), np.nan)
    carry = curve.forward / curve.spot
    return record | {
        "density": centre.density / carry,
        "cdf": centre.cdf,
        "density_gev": completed / carry,
        "cdf_gev": cdf,
    }


def _dataset(found: list[Record], skipped: dict[str, str], what: str) -> xr.Dataset:
    dims = {name: axis for axis, names in _AXES.items() for name in names}
    result = records.collect(found, skipped, dims, what).assign_coords(gross_return=GROSS_RETURNS)
    return result.assign_attrs(units="gross returns over the spot; index points; years")
