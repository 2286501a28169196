"""Stock market crashes by the rule of Mishkin and White (2002), the paper's footnote 20."""

from collections.abc import Sequence

import pandas as pd

# One day, five days, one month, three months and one year.
TRADING_DAYS = (1, 5, 21, 63, 252)
MONTHS = (1, 3, 12)


def crash_signals(level: pd.Series, spans: Sequence[int], fall: float = 0.20) -> pd.DatetimeIndex:
    """Return the dates on which `level` is at least `fall` below its value any of `spans` ago."""
    worst = pd.concat([level / level.shift(span) for span in spans], axis=1).min(axis=1)
    return level.index[worst <= 1 - fall]


def crash_onsets(signals: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Keep the first signal of each crash; a year without a signal separates two crashes."""
    ordered = signals.sort_values()
    return ordered[~(ordered.diff() <= pd.Timedelta(days=366))]
