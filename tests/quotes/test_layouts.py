"""One chain, written in every layout, is read as the same quotes."""

import numpy as np
import pandas as pd
import pytest

from pricing_kernels import provenance
from pricing_kernels.data.quotes.panel import read_quotes


def assert_is_chain(panel, chain, layout, spot=np.nan):
    assert panel.attrs["layout"] == layout
    quotes = panel.to_dataframe().query("standard")
    assert set(quotes["date"]) == {pd.Timestamp("2014-01-22")}
    assert set(quotes["settlement"]) == {pd.Timestamp("2014-02-21")}
    np.testing.assert_array_equal(quotes["is_call"], chain["type"] == "C")
    np.testing.assert_allclose(quotes[["strike", "bid", "ask"]], chain[["strike", "bid", "ask"]])
    np.testing.assert_allclose(quotes["underlying"], spot)


def pairs(chain):
    return zip(chain.iloc[1::2].itertuples(), chain.iloc[::2].itertuples(), strict=True)


def symbol(quote, root="SPX"):
    return f"{root}140221{quote.type}{int(1000 * quote.strike):08}"


def test_plain_table(chain, save):
    panel = read_quotes(save(chain.iloc[::-1]))
    assert_is_chain(panel, chain, "plain table")
    assert panel["volume"].isnull().all() and provenance.is_own(panel)


def test_plain_table_of_one_chain_side_by_side(chain, save):
    rows = [f"{c.bid},{c.ask},{c.strike},{p.bid},{p.ask}" for c, p in pairs(chain)]
    path = save("\n".join(["bid.c,ask.c,strike,bid.p,ask.p", *rows]))
    panel = read_quotes(path, quote_date="2014-01-22", expiry="2014-02-21")
    assert_is_chain(panel, chain, "plain table")


def test_optionmetrics_with_rates_and_dividends(chain, optionmetrics, save):
    weekly = optionmetrics.assign(exdate=20140221, am_settlement=0)
    adjusted = optionmetrics.assign(ss_flag="1", best_bid=0.01)
    panel = read_quotes(
        save("date,days,rate\n20140121,10,1.0\n20140121,50,3.0\n20140123,10,9.0\n", "zero.csv"),
        save(pd.concat([weekly, optionmetrics, adjusted])),
        save("secid,date,rate\n108105,20140122,1.9\n102456,20140122,7\n", "dividends.csv"),
    )
    assert_is_chain(panel, chain, "OptionMetrics")
    assert panel.sizes["quote"] == 2 * len(chain) and panel.attrs["adjusted"] == len(chain)
    np.testing.assert_allclose(panel["rate"], 0.02)
    np.testing.assert_allclose(panel["dividend_yield"], 0.019)
    assert set(panel["volume"].to_numpy()) == {7} and set(panel["open_interest"].to_numpy()) == {90}


def test_dividend_yields_by_expiration(optionmetrics, save):
    text = "secid,date,expiration,rate\n108105,20140122,20140211,1\n108105,20140122,20140303,2\n"
    panel = read_quotes(save(optionmetrics), save(text, "dividends.csv"))
    np.testing.assert_allclose(panel["dividend_yield"], 0.015)


def test_optionsdx_in_brackets(chain, save):
    header = "[QUOTE_UNIXTIME], [QUOTE_DATE], [UNDERLYING_LAST], [EXPIRE_DATE], [C_VOLUME], "
    header += "[C_BID], [C_ASK], [STRIKE], [P_BID], [P_ASK], [P_VOLUME]"
    rows = [
        f"1390424400, 2014-01-22, 1801.5, 2014-02-20, , {c.bid}, {c.ask}, {c.strike}, {p.bid},"
        f" {p.ask}, 3"
        for c, p in pairs(chain)
    ]
    panel = read_quotes(save("\n".join([header, *rows])))
    assert_is_chain(panel, chain, "optionsDX", 1801.5)
    np.testing.assert_array_equal(panel["volume"], np.where(panel["is_call"], 0, 3))


@pytest.mark.parametrize("stamp", ["2014-01-22 21:00:00", "2014-01-23 01:00:00", 1390424400])
def test_optionsdx_split_into_calls_and_puts(chain, save, stamp):
    paths = []
    for side, quotes in chain.groupby("type"):
        columns = {"QUOTE_UNIXTIME": stamp, "EXPIRE_DATE": "2014-02-20", "UNDERLYING_LAST": 1801.5}
        columns |= {"STRIKE": quotes.strike, f"{side}_BID": quotes.bid, f"{side}_ASK": quotes.ask}
        paths.append(save(pd.DataFrame(columns), f"{side}.csv.xz"))
    assert_is_chain(read_quotes(*paths), chain, "optionsDX", 1801.5)


def test_a_thursday_listed_next_to_its_friday_is_a_weekly(chain, save):
    panel = read_quotes(save(pd.concat([chain, chain.assign(expiry="2014-02-20")])))
    assert_is_chain(panel, chain, "plain table")
    assert (panel["settlement"][~panel["standard"]] == np.datetime64("2014-02-20")).all()


def test_datashop_takes_the_closing_quote_and_no_binary_option(chain, save):
    table = chain.rename(columns={"date": "quote_date", "expiry": "expiration"}).rename(
        columns={"type": "option_type", "bid": "bid_eod", "ask": "ask_eod"}
    )
    table = table.assign(underlying_symbol="^SPX", root="SPX", bid_1545=1.0, ask_1545=2.0)
    table = table.assign(underlying_bid_eod=1801.0, underlying_ask_eod=1802.0)
    others = [table.assign(root="SPXW"), table.assign(root="BSZ", bid_eod=0.4, ask_eod=0.5)]
    panel = read_quotes(save(pd.concat([*others, table])))
    assert_is_chain(panel, chain, "Cboe DataShop", 1801.5)
    assert panel.sizes["quote"] == 2 * len(chain)


def test_yfinance_needs_only_the_contract_symbol(chain, save):
    symbols = [symbol(quote, root) for root in ("SPXW", "SPX") for quote in chain.itertuples()]
    table = pd.concat([chain, chain])[["strike", "bid", "ask"]].assign(contractSymbol=symbols)
    assert_is_chain(read_quotes(save(table), quote_date="2014-01-22"), chain, "yfinance")


@pytest.mark.parametrize(
    "contract", ["2014 Feb 21 {0:.2f} (SPX1421B{0:.0f})", "14 Feb {0:.2f} (SPX1422B{0:.0f}-E)"]
)
def test_first_cboe_download(chain, save, contract):
    side = "Last Sale,Net,Bid,Ask,Vol,Open Int"
    lines = [
        "SPX (S&P 500 INDEX),1801.5,+1.25",
        "Jan 22 2014 @ 20:00 ET",
        f"Calls,{side},Puts,{side}",
    ]
    for call, put in pairs(chain):
        name = contract.format(call.strike)
        lines.append(f"{name},0,0,{call.bid},{call.ask},1,2,{name},0,0,{put.bid},{put.ask},3,4")
    panel = read_quotes(save("\n".join(lines)))
    assert_is_chain(panel, chain, "Cboe quote download", 1801.5)
    np.testing.assert_array_equal(panel["open_interest"], np.where(panel["is_call"], 2, 4))


def later_download(chain, preamble, expiry):
    side = "Last Sale,Net,Bid,Ask,Volume,IV,Open Interest"
    rows = [
        f"{expiry},{symbol(c, root)},0,0,{c.bid},{c.ask},1,0,2,{c.strike},"
        f"{symbol(p, root)},0,0,{p.bid},{p.ask},3,0,4"
        for c, p in pairs(chain)
        for root in ("SPX", "SPXW")
    ]
    return "\n".join([preamble, f"Expiration Date,Calls,{side},Strike,Puts,{side}", *rows])


@pytest.mark.parametrize(
    ("preamble", "expiry"),
    [
        ("^SPX (Index),1801.5,-3.5\nJan 22 2014 @ 18:24 ET,Bid,1,Ask,2", "02/21/2014"),
        ('\nIndex,Last: 1801.5,Change: 2\n"Date: January 22 2014, 8:09 PM EST"', "Fri Feb 21 2014"),
        ('Index,Last: 1801.5\n"Date: January 23, 2014 at 2:05 PM GMT+1"', "Fri Feb 21 2014"),
    ],
)
def test_later_cboe_downloads(chain, save, preamble, expiry):
    panel = read_quotes(save(later_download(chain, preamble, expiry)))
    assert_is_chain(panel, chain, "Cboe quote download", 1801.5)


@pytest.mark.parametrize(
    "stamp", ["Jan 19 2014 @ 12:00", "Jan 20 2014 @ 17:00", "Jan 21 2014 @ 9:00"]
)
def test_a_download_after_a_weekend_and_a_holiday_holds_fridays_quotes(chain, save, stamp):
    panel = read_quotes(save(later_download(chain, f"^SPX,1801.5\n{stamp} ET", "02/21/2014")))
    assert (panel["date"] == np.datetime64("2014-01-17")).all()


@pytest.mark.parametrize(
    ("name", "stated", "date", "quotes", "spot"),
    [
        ("cboe_quotedata_v1_2018-10-15.csv", {}, "2018-10-15", 2 * 7171, 2750.79),
        ("cboe_quotedata_v2_2020-03-20.dat", {}, "2020-03-20", 2 * 9500, 2304.92),
        ("cboe_quotedata_v3_2022-02-04.csv", {}, "2022-02-04", 2 * 10257, 4500.5298),
        ("cboe_datashop_sample_VIXoptions_2016-06-01.csv", {}, "2016-06-01", 724, 14.65),
        ("yfinance_spx_2026-01-30.csv", {"quote_date": "2026-01-30"}, "2026-01-30", 17107, np.nan),
    ],
)
def test_real_files(real_data, name, stated, date, quotes, spot):
    panel = read_quotes(real_data / "options" / "chains" / name, **stated)
    assert panel.sizes["quote"] == quotes and panel.attrs["duplicate"] == 0
    assert (panel["date"] == np.datetime64(date)).all()
    np.testing.assert_allclose(panel["underlying"], spot)


def test_a_download_saved_again_with_decimal_commas(chain, save):
    text = later_download(chain, "Index,Last: SPOT\nJan 22 2014 @ 18:24 ET", "02/21/2014")
    text = text.replace(",", ";").replace(".", ",").replace("SPOT", "1801.5")
    assert_is_chain(read_quotes(save(text)), chain, "Cboe quote download", 1801.5)
