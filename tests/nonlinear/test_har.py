import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import xarray as xr

from pricing_kernels.errors import InputError, InsufficientDataError
from pricing_kernels.nonlinear.har import forecast_variance, rank_models
from pricing_kernels.nonlinear.steps.variance import daily_table


def literal_design(daily):
    """Equation 38 in daily means, written out."""
    columns = {"vix": daily["vix"] ** 2}
    for days in (1, 5, 21):
        mean = daily.rolling(days).mean()
        columns[f"rv{days}"] = mean["realized_variance"]
        columns[f"rq{days}"] = mean["realized_variance"] * mean["quarticity"] ** 0.5 * 1e4
        columns[f"j{days}"] = mean["jump"]
        columns[f"r{days}"] = mean["log_return"].clip(upper=0)
    return sm.add_constant(pd.DataFrame(columns))


@pytest.mark.parametrize("method", ["ols", "wls"])
@pytest.mark.parametrize("day", [504, 900, 1299])
def test_forecast_equals_a_statsmodels_fit_on_the_rows_known_that_day(daily, method, day):
    design = literal_design(daily)
    target = daily["realized_variance"].rolling(21).sum().shift(-21)
    known = slice(20, day - 21 + 1)
    weights = 1 / daily["vix"].iloc[known] ** 2 if method == "wls" else 1.0
    fit = sm.WLS(target.iloc[known], design.iloc[known], weights=weights).fit()
    ours = forecast_variance(daily, 2).sel(model=f"vix_jumps_leverage_rq_{method}").isel(time=day)
    assert not ours["floored"]
    assert float(ours["forecast"]) == pytest.approx(design.iloc[day] @ fit.params, rel=1e-6)


def test_specifications_shrink_with_the_data(daily):
    assert forecast_variance(daily, 2).sizes["model"] == 12
    poorer = forecast_variance(daily.drop(columns=["jump", "quarticity"]), 2)
    stems = {model.rsplit("_", 1)[0] for model in poorer["model"].to_numpy()}
    assert stems == {"vix", "har", "vix_leverage"}
    assert poorer["role_model"].sel(role="benchmark") == "vix_wls"


def test_forecast_scales_with_the_units_of_variance(daily):
    scaled = daily * pd.Series(
        {"log_return": 10, "realized_variance": 100, "vix": 1, "jump": 100, "quarticity": 1e4}
    )
    np.testing.assert_allclose(
        forecast_variance(scaled, 2)["forecast"],
        100 * forecast_variance(daily, 2)["forecast"],
        1e-6,
    )


def test_a_forecast_is_floored_at_the_calmest_month_so_far(daily):
    shocked = daily.copy()
    shocked.iloc[-1, shocked.columns.get_loc("log_return")] = -5.0
    forecasts = forecast_variance(shocked, 2)
    calmest = daily["realized_variance"].rolling(21).sum().cummin().to_numpy()
    assert forecasts["floored"].any()
    assert (forecasts["forecast"][:, 504:] >= calmest[504:] * (1 - 1e-9)).all()


def test_a_series_without_jumps_does_not_break_the_regression(daily):
    forecasts = forecast_variance(daily.assign(jump=0.0), 2)["forecast"]
    np.testing.assert_allclose(
        forecasts.sel(model="vix_jumps_rq_wls"), forecasts.sel(model="vix_rq_wls"), 1e-8
    )


def test_a_perfect_forecast_ranks_first(daily):
    forecasts = forecast_variance(daily, 2)
    forecasts["forecast"][3] = forecasts["target"]
    forecasts["forecast"][4] = 1.5 * forecasts["target"] + 1e-4 * np.sin(np.arange(len(daily)))
    scores = rank_models(forecasts, daily.index[0], daily.index[-1])
    assert scores["mean_rank"][3] == 1
    assert scores["r2_against_mean"][3] == 1
    assert float(scores["mpe"][4]) == pytest.approx(0.5, abs=0.01)
    assert scores.attrs["days"] == len(daily) - 504 - 21


def test_a_short_history_names_the_setting(daily):
    with pytest.raises(InsufficientDataError, match="burn_in_years"):
        forecast_variance(daily, 6)


def test_daily_returns_stand_in_and_an_annualised_file_is_refused(daily):
    panel = xr.Dataset.from_dataframe(daily.rename_axis("time"))
    index = xr.Dataset({"close": np.exp(panel["log_return"].cumsum())})
    fallback = daily_table(index, panel, None)
    np.testing.assert_allclose(fallback["realized_variance"], daily["log_return"][1:] ** 2, 1e-6)
    with pytest.raises(InputError, match="not annualised"):
        daily_table(index, panel, 252 * panel[["realized_variance"]])
