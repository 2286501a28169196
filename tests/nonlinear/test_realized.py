import numpy as np
import pandas as pd
import pytest

from pricing_kernels.data.intraday import intraday_panel, read_prices, realized_measures
from pricing_kernels.data.realized import read_measures
from pricing_kernels.errors import InputError


def write(folder, text):
    path = folder / "file.csv"
    path.write_text(text)
    return path


@pytest.fixture(scope="module")
def minutes():
    stamps = np.concatenate(
        [pd.date_range(f"2021-03-{day} 09:30", periods=391, freq="min") for day in (15, 16, 17)]
    )
    moves = np.random.default_rng(0).normal(0, 5e-4, len(stamps))
    moves[500] = 0.02
    return pd.Series(4000 * np.exp(moves.cumsum()), pd.DatetimeIndex(stamps, name="timestamp"))


def literal_measures(prices):
    r = np.diff(np.log(prices.to_numpy()[::5]))
    bipower = sum(abs(r[i]) * abs(r[i + 1]) for i in range(len(r) - 1))
    return [sum(r**2), max(sum(r**2) - bipower * np.pi / 2, 0), len(r) / 3 * sum(r**4)]


@pytest.mark.parametrize("layout", ["stamp", "apart", "reversed", "parquet", "halves"])
def test_intraday_measures_follow_equations_34_to_37(minutes, tmp_path, layout):
    table, paths = minutes.rename("price").reset_index(), [tmp_path / "a.csv"]
    if layout == "apart":
        stamps = table.pop("timestamp").dt
        table = table.assign(Date=stamps.strftime("%d.%m.%Y"), Time=stamps.strftime("%I:%M %p"))
    if layout == "halves":
        paths.append(tmp_path / "b.csv")
        table[602:].to_csv(paths[1], index=False)
        table = table[:602]
    if layout == "parquet":
        table.to_parquet(paths[0])
    else:
        table[:: -1 if layout == "reversed" else 1].to_csv(paths[0], index=False)
    ours = intraday_panel(paths, [{}] * len(paths)).to_dataframe()
    expected = [literal_measures(day) for _, day in minutes.groupby(minutes.index.date)]
    np.testing.assert_allclose(ours, expected, rtol=1e-8)
    assert ours["jump"].iloc[1] > 0.5 * 0.02**2


def test_hours_drop_prices_outside_the_trading_day(minutes, tmp_path):
    path = write(tmp_path, minutes.rename("close").to_csv())
    ours = realized_measures(read_prices(path, hours="10:00-15:00")).iloc[0]
    day = minutes["2021-03-15 10:00":"2021-03-15 15:00"]
    np.testing.assert_allclose(ours, literal_measures(day), rtol=1e-8)


def test_a_bad_tick_is_refused(minutes, tmp_path):
    prices = minutes.rename("price").copy()
    prices.iloc[400 + 1] /= 10
    with pytest.raises(InputError, match=r"file.csv.*2021-03-16"):
        intraday_panel([write(tmp_path, prices.to_csv())], [{}])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("timestamp,price\n2021-03-15 09:30,10\n2021-03-15 09:35,0\n", "line 3.*not positive"),
        ("date,price\n2021-03-15,10\n2021-03-16,11\n", "line 2.*no time"),
        ("timestamp,size\n2021-03-15 09:30,10\n", "column `price`"),
    ],
)
def test_bad_intraday_files(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_prices(write(tmp_path, text))


def test_percent_and_decimal_files_agree(tmp_path):
    percent = "date,RV,BPV,RQ\n2021-03-16,0.5,0.6,0.3\n2021-03-15,1.0,0.8,2.0\n"
    decimal = ",Symbol,rv5,bv\n2021-03-15,.SPX,1e-4,8e-5\n2021-03-15,.DJI,1,1\n"
    decimal += "2021-03-16,.SPX,5e-5,6e-5\n"
    first = read_measures(write(tmp_path, percent))
    np.testing.assert_allclose(first, [[1e-4, 2e-5, 2e-8], [5e-5, 0, 3e-9]])
    second = read_measures(write(tmp_path, decimal), symbol=".SPX")
    pd.testing.assert_frame_equal(second, first.drop(columns="quarticity"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,RV\n2021-03-15,0.008\n2021-03-16,0.009\n", "units: decimal"),
        ("date,RV\n2021-03-15,0.5\n2021-03-16,-0.5\n", "line 3.*negative"),
        ("date,RV\n2021-03-15,0.5\n2021-03-15,0.5\n", "line 3.*twice"),
        ("date,RV\n2021-03-31,0.5\n2021-04-30,0.5\n", "each trading day"),
        ("date,close\n2021-03-15,1\n2021-03-16,1\n", "no column of realized variance"),
        ("date,symbol,RV\n2021-03-15,A,1\n2021-03-15,B,1\n", "`symbol`"),
    ],
)
def test_bad_files_of_measures(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_measures(write(tmp_path, text))


def test_two_published_files_agree_on_their_common_days(real_data):
    harq = read_measures(real_data / "realized" / "harq_sp500_realized_measures.csv")
    oxford = read_measures(real_data / "realized" / "oxfordman_spx_all_measures.csv")
    ratio = (harq["realized_variance"] / oxford["realized_variance"]).dropna()
    assert len(ratio) > 3000
    assert 0.8 < ratio.median() < 1.25
