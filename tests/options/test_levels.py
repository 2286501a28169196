import numpy as np
import pandas as pd
import pytest

import lognormal_chains as made
from pricing_kernels.data import cboe, levels
from pricing_kernels.errors import InputError, InsufficientDataError
from pricing_kernels.options.history import IndexHistory


def write(tmp_path, text):
    path = tmp_path / "levels.csv"
    path.write_text(text)
    return path


@pytest.mark.parametrize(
    "text",
    [
        "DATE,SKEW\n01/02/1990,126.09\n01/03/1990,0\n01/04/1990,123.34\n",
        "DATE,OPEN,HIGH,LOW,CLOSE\n01/02/1990,1,2,3,126.09\n01/04/1990,1,2,3,123.34\n",
    ],
)
def test_both_of_cboes_layouts_are_read_month_first(tmp_path, text):
    series = cboe.read_cboe(write(tmp_path, text))
    assert series.to_dict() == {
        pd.Timestamp("1990-01-02"): 126.09,
        pd.Timestamp("1990-01-04"): 123.34,
    }


def test_a_users_history_may_have_text_columns_and_settlement_values(tmp_path):
    text = "Ticker,Date,Close,Settlement\nSPX,2015-06-19,2110,2117\nSPX,2015-06-18,2121,\n"
    history = IndexHistory(levels.index_panel(write(tmp_path, text), {}))
    friday = np.datetime64("2015-06-19")
    assert (history.close(friday), history.settlement(friday)) == (2110, 2117)


@pytest.mark.parametrize(
    ("build", "text", "cause"),
    [
        (levels.index_panel, "date,a,b\n2015-06-18,1,2\n", "no column `close`"),
        (levels.index_panel, "date,close\n2015-06-18,0.01\n2015-06-19,-0.02\n", "not returns"),
        (levels.index_panel, "date,close\n2015-06-18,2121\n2015-06-19,211\n", "2015-06-19"),
        (levels.vix_panel, "date,close\n2015-06-18,0.13\n", "percent"),
    ],
)
def test_a_wrong_history_names_the_cause(tmp_path, build, text, cause):
    with pytest.raises(InputError, match=cause):
        build(write(tmp_path, text), {})


def test_sparse_underlying_prices_never_stand_in_for_the_settlement_day():
    quotes = made.panel(
        *(made.quotes(day, "2015-07-17") for day in ("2015-05-20", "2015-06-17", "2015-06-30"))
    )
    history = IndexHistory(levels.underlying_panel(quotes))
    assert history.settlement(np.datetime64("2015-06-17")) == made.SPOT
    assert np.isnan(history.settlement(np.datetime64("2015-06-19")))
    with pytest.raises(InsufficientDataError, match="index history"):
        levels.underlying_panel(made.panel(made.quotes(underlying=np.nan)))


def test_the_bill_rate_discounts_to_the_bills_price():
    rate = cboe.bill_rate(pd.Series([8.0])).item()
    assert np.exp(-rate * 91 / 365) == pytest.approx(1 - 0.08 * 91 / 360)


def test_the_dividend_yield_uses_only_past_months():
    days = pd.bdate_range("2000-01-01", "2012-12-31")
    close = pd.Series(np.exp(np.random.default_rng(0).normal(0, 0.01, len(days)).cumsum()), days)
    month_ends = close.resample("ME").last()
    total = (month_ends / month_ends.shift() * np.exp(0.02 / 12) - 1).dropna()
    total["2012-06-30":] += 0.1
    found = cboe.dividend_yield(close, total)
    np.testing.assert_allclose(found["2006":"2012-06"], 0.02)
    assert found["2012-07"].min() > 0.025
