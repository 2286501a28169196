import numpy as np
import pandas as pd
import pytest

import lognormal_chains as made
from pricing_kernels.options.chain import UnusableChainError
from pricing_kernels.options.curve import volatility_curve
from pricing_kernels.options.filters import Filters, cdi_filters, clean, nonlinear_filters

STRIKES = np.arange(1800.0, 2210.0, 10.0)


def at(frame, strike, is_call):
    return (frame["strike"] == strike) & (frame["is_call"] == is_call)


def test_parity_gives_forward_and_discount_despite_a_stale_quote():
    frame = made.quotes(expiry="2016-06-17", strikes=STRIKES, rate=np.nan, underlying=np.nan)
    frame.loc[at(frame, 2060, True), ["bid", "ask"]] += 7
    forward = clean(made.chain(frame), Filters()).forward
    assert forward.price == pytest.approx(made.forward(394), rel=1e-10)
    assert forward.discount == pytest.approx(np.exp(-made.RATE * 394 / 365), rel=1e-10)
    assert forward.discount_source == "parity"


def test_a_chain_without_pairs_needs_spot_rate_and_dividends():
    frame = made.quotes(strikes=STRIKES)
    frame = frame[frame["is_call"] == (frame["strike"] > 2005)]
    forward = clean(made.chain(frame), Filters()).forward
    assert (forward.price, forward.price_source) == (pytest.approx(made.forward(30)), "carry")
    with pytest.raises(UnusableChainError, match="both a call and a put"):
        clean(made.chain(frame.assign(dividend_yield=np.nan)), Filters())


def test_each_bad_quote_is_counted_once_under_its_own_name():
    frame = made.quotes(strikes=STRIKES)
    frame.loc[at(frame, 1800, False), "bid"] = 0.0
    frame.loc[at(frame, 1820, False), "bid"] += 1
    frame.loc[at(frame, 1840, False), "ask"] = np.nan
    frame.loc[at(frame, 1860, False), ["bid", "ask"]] = 25.0
    cleaned = clean(made.chain(pd.concat([frame, frame[at(frame, 2100, True)]])), Filters())
    once = dict.fromkeys(("zero_bid", "crossed", "missing", "arbitrage", "duplicate"), 1)
    assert cleaned.dropped == once | {"in_the_money": STRIKES.size, "low_bid": 0, "no_volume": 0}
    assert set(STRIKES) - set(cleaned.quotes.strike) == {1800, 1820, 1840, 1860}


def test_the_papers_treat_their_lowest_bid_differently():
    frame = made.quotes(strikes=np.append(STRIKES, [2300, 2310]))
    frame.loc[at(frame, 2300, True), ["bid", "ask"]] = 0.5
    frame.loc[at(frame, 2310, True), ["bid", "ask"]] = 0.375
    assert clean(made.chain(frame), cdi_filters()).quotes.strike.max() == 2300
    assert clean(made.chain(frame), nonlinear_filters()).quotes.strike.max() == 2300


def test_nonlinear_filters_keep_a_band_of_traded_quotes_and_weight_by_volume():
    frame = made.quotes(strikes=STRIKES)
    frame.loc[at(frame, 1900, False), "volume"] = 0
    dearer = made.quotes(strikes=STRIKES, mixture=((1, 1, 0.204),), volume=30.0)
    frame[at(frame, 1980, True)] = dearer[at(frame, 1980, True)]
    cleaned = clean(made.chain(frame), nonlinear_filters())
    assert cleaned.quotes.strike[cleaned.quotes.is_call].min() == 1980
    assert cleaned.quotes.strike[~cleaned.quotes.is_call].max() == 2020
    assert cleaned.dropped["no_volume"] == 1
    curve = volatility_curve(cleaned)
    blended = np.interp(1980 / curve.forward, curve.moneyness, curve.total_volatility)
    assert blended / np.sqrt(curve.maturity) == pytest.approx(0.25 * 0.2 + 0.75 * 0.204)


def test_cdi_blend_moves_from_puts_to_calls():
    frame = made.quotes(strikes=STRIKES)
    calls = made.quotes(strikes=STRIKES, mixture=((1, 1, 0.202),))
    frame[frame["is_call"]] = calls[calls["is_call"]]
    cleaned = clean(made.chain(frame), cdi_filters())
    volatility, is_call = cleaned.total_volatility, cleaned.quotes.is_call
    blended = volatility_curve(cleaned).total_volatility
    weight = 1 / (1 + np.exp(-(STRIKES - made.SPOT) / 200 * np.pi / np.sqrt(3)))
    expected = weight * volatility[is_call] + (1 - weight) * volatility[~is_call]
    np.testing.assert_allclose(blended, expected)
