import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from compare_samples import factor_economy
from pricing_kernels import provenance
from pricing_kernels.compare.figures import distances as distance_figure
from pricing_kernels.compare.steps import panels, pricing
from pricing_kernels.compare.tables import distances, errors, moments
from pricing_kernels.data.equities import assets_panel, factors_panel
from pricing_kernels.errors import InputError, InsufficientDataError, PricingKernelWarning
from running import ROOT

SCHEMA = yaml.safe_load((ROOT / "workflow/schemas/compare.schema.yaml").read_text("utf-8"))
SETTINGS = {key: entry["default"] for key, entry in SCHEMA["properties"].items()}
SETTINGS = {key: value for key, value in SETTINGS.items() if key not in ("histories", "timing")}
RETURNS, FACTORS = factor_economy(months=300)


def price(sets=None, models=None, options=None, daily=None, **changes):
    sets = sets or {"own": RETURNS, "other": RETURNS.iloc[:, :3]}
    models = {"capm": FACTORS[["mkt"]], "two": FACTORS} if models is None else models
    return pricing.estimate(
        {name: assets_panel(frame, None, name, excess=True) for name, frame in sets.items()},
        None,
        {name: factors_panel(frame, None, name) for name, frame in models.items()},
        None,
        daily,
        options,
        **SETTINGS | {"window_months": 360, "seed": 0, "resamples": 100} | changes,
    )


def option_series(values):
    realized = xr.DataArray(values.to_frame("nonlinear"), dims=("time", "kernel"))
    return xr.Dataset({"realized": realized}, attrs={"omitted": "[]", "timing": "calendar"})


def test_changing_later_returns_leaves_earlier_kernel_values_unchanged():
    def series(returns, factors):
        models = {"traded": factors, "untraded": factors}
        return price({"own": returns}, models, untraded_models=["untraded"])["series"][
            0
        ].to_pandas()

    later = [frame.copy() for frame in factor_economy(months=300, seed=1)]
    for changed, original in zip(later, (RETURNS, FACTORS), strict=True):
        changed[:"1996-09"] = original[:"1996-09"]
    before, after = series(RETURNS, FACTORS), series(*later)
    assert before.loc["1996-09"].notna().all(axis=None)
    pd.testing.assert_frame_equal(before[:"1996-09"], after[:"1996-09"], check_exact=True)
    assert (before["1996-10":] != after["1996-10":]).drop(columns="constant").all(axis=None)


def test_euler_errors_use_the_capped_kernel_in_the_common_months():
    kernel = pd.Series(1.0, RETURNS.index[150:])
    kernel.iloc[7] = np.inf
    result = price(options=option_series(kernel))
    row = errors.build(result).cells["own"]["asset 2"]
    excess = RETURNS["asset 2"].iloc[150:]
    assert row["constant"] == pytest.approx(1200 * excess.mean())
    assert row["nonlinear"] == pytest.approx(1200 * (excess.sum() + 4 * excess.iloc[7]) / 150)
    assert moments.volatility(result).cells["own"]["nonlinear"]["capped_months"] == 1


def test_short_files_are_left_out_aloud_and_every_exhibit_copes():
    sets = {"own": RETURNS, "late": RETURNS[200:], "brief": RETURNS[-10:]}
    result = price(sets, {"cdi": FACTORS, "early": FACTORS[:210], "tiny": FACTORS[:30]})
    table = distances.levels(result)
    assert list(table.cells) == ["own", "late"]
    assert list(table.cells["own"]) == ["constant", "isdf", "cdi_factors", "early"]
    assert list(table.cells["late"]) == ["constant", "isdf", "cdi_factors"]
    for words in (
        "option-based",
        "brief: 6 assets need",
        "early on late",
        "tiny on own, late: its history",
    ):
        assert any(words in line for line in table.omitted), words
    assert list(moments.correlations(result).cells) == ["own", "own_ranks", "late", "late_ranks"]
    for build in (distances.differences, distances.sensitivity, errors.build):
        assert list(build(result).cells) == ["own", "late"]
    assert distance_figure.build(result).omitted == table.omitted


def test_without_a_model_the_target_is_the_average_asset_and_a_short_sample_warns():
    with pytest.warns(PricingKernelWarning, match="25 months for 6 assets"):
        result = price(models={}, start="2002-12")
    assert set(result["target"].values) == {"the assets' average"}
    assert "option-based" in json.loads(result.attrs["omitted"])[0]


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"training_assets": "nine"}, InputError, "training_assets is 'nine'.*own, other"),
        ({"untraded_models": ["gdp"]}, InputError, "untraded_models has 'gdp'.*capm, two"),
        ({"start": "2000-01", "end": "1999-01"}, InputError, "is after"),
        ({"start": "2030-01"}, InsufficientDataError, "need 24 months"),
    ],
)
def test_bad_settings_are_named(changes, error, words):
    with pytest.raises(error, match=words):
        price(**changes)


def test_simulated_options_are_never_set_against_real_assets():
    options = provenance.label(option_series(pd.Series(1.0, RETURNS.index)), "simulated", "economy")
    with pytest.raises(InputError, match="one economy"):
        price(options=options)


def test_quotes_in_mid_month_meet_daily_returns_of_the_same_days(tmp_path):
    days = pd.bdate_range("1980-01-01", "2004-12-31", name="date")
    frame = pd.DataFrame(
        np.random.default_rng(0).normal(4e-4, 0.01, (len(days), 3)), days, [*"abc"]
    )
    months = pd.date_range("1995-01-31", "2003-12-31", freq="ME", unit="ns", name="time")
    ends = pd.date_range("1995-02", periods=len(months), freq="WOM-3FRI", unit="ns")
    starts = ends - pd.Timedelta(days=30)
    options = option_series(pd.Series(1.0, months)).assign_attrs(timing="expiry")
    options = options.assign(date=("time", starts), expiry=("time", ends))

    def run(frame):
        frame.assign(RF=1e-4).to_csv(tmp_path / "assets.csv")
        frame[["a"]].to_csv(tmp_path / "factor.csv")
        entries = [{"role": "assets", "name": "own"}, {"role": "factor", "name": "capm"}]
        files = [tmp_path / "assets.csv", tmp_path / "factor.csv"]
        return price(options=options, daily=panels.daily_portfolios({}, files, entries, "value"))

    result = run(frame)
    held = [
        frame["b"][(days > start) & (days <= end)] for start, end in zip(starts, ends, strict=True)
    ]
    expected = np.mean([(1 + each).prod() - 1.0001 ** len(each) for each in held])
    cells = errors.build(result).cells
    assert cells["own_expiry"]["b"]["nonlinear"] == pytest.approx(1200 * expected)
    assert "nonlinear" not in cells["own"]["asset 0"]

    # July 2002's period begins on the 17th, two days before June's ends. Swapping those days with
    # later ones changes June's return but not July's, so July's kernels must not change.
    overlap = (days > "2002-07-17") & (days <= "2002-07-19")
    swapped = frame.copy()
    swapped.loc[overlap], swapped.loc["2002-08-01":"2002-08-02"] = (
        frame.loc["2002-08-01":"2002-08-02"].to_numpy(),
        frame.loc[overlap].to_numpy(),
    )
    before, after = (
        each["series"].sel(timing="expiry", kernel=["isdf", "capm"])
        for each in (result, run(swapped))
    )
    np.testing.assert_allclose(before.sel(time="2002-07"), after.sel(time="2002-07"), rtol=1e-9)
    assert (abs(before - after).sel(time="2002-06") > 1e-6).all()
