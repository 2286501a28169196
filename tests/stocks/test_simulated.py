"""The simulated universe: its exposures are found again, and the true kernel prices it."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pyarrow import parquet

from pricing_kernels.data.crsp import read_crsp
from pricing_kernels.nonlinear.stocks.panels import own_panel
from pricing_kernels.nonlinear.stocks.sorting import sort_stocks
from pricing_kernels.provenance import is_own
from pricing_kernels.simulation.paths import simulate_days
from pricing_kernels.simulation.stock_files import ciz_table, legacy_table, write_csv
from pricing_kernels.simulation.stocks import commodity_panel, payoffs, simulate_stocks


@pytest.fixture(scope="module")
def truth():
    return simulate_days(0, "main")


@pytest.fixture(scope="module")
def market(truth):
    return payoffs(truth)


def monthly(daily):
    """Compound from each Wednesday 30 days before a third Friday to the next."""
    quotes = pd.date_range("1980", "2025", freq="WOM-3FRI") - pd.Timedelta(days=30)
    return (1 + daily).groupby(quotes.searchsorted(daily.index)).prod(min_count=15).dropna() - 1


def test_the_kernel_prices_both_payoffs(truth, market):
    priced = market[["linear", "convex"]].mul(truth["kernel"].to_series(), axis=0)
    assert (priced.mean().abs() < 3 * priced.sem()).all()
    # The check has power: the same claim, handed over without its price, fails it.
    unpaid = truth["kernel"].to_series() * market["linear"] ** 2
    assert unpaid.mean() > 6 * priced["convex"].sem()


def test_commodities_have_their_curvature(truth, market):
    panel = commodity_panel(truth, 0)
    index = monthly(market["riskfree"] + market["linear"])
    fitted = np.polyfit(index, monthly(panel["returns"].to_pandas()), 2)[0]
    assert np.polyfit(panel["true_curvature"], fitted, 1)[0] == pytest.approx(1, abs=0.25)


def test_sorts_find_the_exposures(market, truth, tmp_path):
    stocks = simulate_stocks(market.loc["2000":], 60, 0, "test")
    write_csv(legacy_table(stocks.rows), tmp_path / "stocks.csv")
    panel = sort_stocks(read_crsp(tmp_path / "stocks.csv"), series=market[["riskfree"]])
    index = monthly(market["riskfree"] + market["linear"])
    for name, sign in (("beta", 1), ("ivol", 1), ("turnover", 1), ("zero_trade", -1)):
        deciles = monthly(panel["returns"].sel(sort=name, weighting="ew").to_pandas())
        curvature, slope, _ = np.polyfit(index[deciles.index], deciles, 2)
        assert sign * np.corrcoef(curvature, range(10))[0, 1] > 0.85
        assert sign * np.corrcoef(slope, range(10))[0, 1] > 0.9
    spread = (panel["returns"].sel(sort="beta", weighting="ew").diff("decile")).sum("decile")
    priced = (spread * truth["kernel"]).to_series().loc["2001-02":]
    assert abs(priced.mean()) < 3 * priced.sem()


def test_both_layouts_give_the_same_portfolios(market, tmp_path):
    """They post a delisting return a day apart, so months with a delisting may differ."""
    stocks = simulate_stocks(market.loc["2000":"2003"], 40, 0, "test")
    write_csv(legacy_table(stocks.rows), tmp_path / "legacy.csv")
    parquet.write_table(ciz_table(stocks.rows), tmp_path / "ciz.parquet")
    stocks.characteristics.to_csv(tmp_path / "book.csv", index=False)
    (100 * market.rename(columns={"riskfree": "RF", "linear": "Mkt-RF"})).to_csv(tmp_path / "f.csv")
    extras = {"characteristics": tmp_path / "book.csv", "factors": tmp_path / "f.csv"}
    legacy, ciz = (
        own_panel([tmp_path / name], extras, {"factors": {"units": "percent"}})
        for name in ("legacy.csv", "ciz.parquet")
    )
    xr.testing.assert_allclose(*(p["returns"].sel(time="2001") for p in (legacy, ciz)))
    assert legacy.attrs["delistings_added"] > 0 == ciz.attrs["delistings_added"]
    assert abs(legacy["holding_returns"] - ciz["holding_returns"]).mean() < 1e-4
    supplied = legacy["factors"].sel(factor="mkt").to_numpy()
    assert supplied == pytest.approx(market.loc["2000":"2003", "linear"].to_numpy())
    assert is_own(legacy)
