"""The vendors' layouts, and how each is recognised from its header."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from pricing_kernels.errors import InputError

RATES, DIVIDENDS = "OptionMetrics zero curve", "OptionMetrics dividend yields"


@dataclass(frozen=True)
class Layout:
    """A layout, with the header of the column that plays each role in one file.

    A file has one quote per row (roles `type`, `bid`, `ask`), or a call and a put side by side
    (`call_bid`, `put_bid` and so on). The listed strike is `strike_scale` times the true one.
    """

    name: str
    columns: Mapping[str, str]
    strike_scale: float = 1.0


@dataclass(frozen=True)
class _Pattern:
    """The accepted headers of each role, best first, and the roles that must all be present."""

    name: str
    headers: Mapping[str, str]
    required: str
    strike_scale: float = 1.0


def _sides(spellings: Mapping[str, str], *templates: str) -> dict[str, str]:
    """Spell the call and put columns of a file that has them side by side."""
    return {
        f"{side}_{role}": " ".join(
            template.format(side=side, letter=side[0], field=field)
            for template in templates
            for field in fields.split()
        )
        for side in ("call", "put")
        for role, fields in spellings.items()
    }


_QUOTE = {
    "bid": "bid best_bid bid_price",
    "ask": "ask offer best_offer best_ask ask_price",
    "volume": "volume vol trade_volume",
    "open_interest": "open_interest openinterest openint open_int oi",
}
_CONTRACT = {
    "date": "date quote_date quotedate trade_date quote_datetime",
    "expiry": "expiry expiration exdate expiry_date expiration_date expire_date maturity",
    "strike": "strike strike_price",
    "underlying": "underlying_price underlying_last underlying_close spot",
    "symbol": "underlying_symbol ticker symbol root",
    "root": "root symbol",
}
_OPTIONSDX = {
    "date": "quote_date quote_readtime",
    "utc_time": "quote_unixtime",
    "expiry": "expire_date",
    "strike": "strike",
    "underlying": "underlying_last",
    **_sides({"bid": "bid", "ask": "ask", "volume": "volume"}, "{letter}_{field}"),
}
_PATTERNS = (
    _Pattern(
        "OptionMetrics",
        {
            "date": "date",
            "expiry": "exdate",
            "type": "cp_flag",
            "strike": "strike_price",
            "bid": "best_bid",
            "ask": "best_offer",
            "volume": "volume",
            "open_interest": "open_interest",
            "symbol": "secid ticker",
            "root": "symbol root",
            "am_settlement": "am_settlement",
            "special_settlement": "ss_flag",
            "expiry_indicator": "expiry_indicator",
        },
        "date expiry type strike bid ask",
        strike_scale=1000.0,
    ),
    _Pattern("optionsDX", _OPTIONSDX, "expiry strike underlying call_bid call_ask"),
    _Pattern("optionsDX", _OPTIONSDX, "expiry strike underlying put_bid put_ask"),
    _Pattern(
        "Cboe DataShop",
        {
            "date": "quote_date",
            "expiry": "expiration",
            "type": "option_type",
            "strike": "strike",
            "bid": "bid_eod bid_1545",
            "ask": "ask_eod ask_1545",
            "volume": "trade_volume",
            "open_interest": "open_interest",
            "underlying_bid": "underlying_bid_eod underlying_bid_1545",
            "underlying_ask": "underlying_ask_eod underlying_ask_1545",
            "symbol": "underlying_symbol",
            "root": "root",
        },
        "date expiry type strike bid ask",
    ),
    _Pattern(
        "yfinance",
        {
            **_QUOTE,
            **{role: _CONTRACT[role] for role in ("date", "strike", "underlying")},
            **dict.fromkeys(("contract", "symbol", "root"), "contractsymbol"),
        },
        "contract strike bid ask",
    ),
    _Pattern(
        "plain table",
        {**_CONTRACT, **_QUOTE, "type": "type option_type cp_flag call_put put_call right cp"},
        "type strike bid ask",
    ),
    _Pattern(
        "plain table",
        {
            **_CONTRACT,
            **_sides(_QUOTE, "{side}_{field}", "{field}_{side}", "{field}_{letter}"),
        },
        "strike call_bid call_ask put_bid put_ask",
    ),
    _Pattern(RATES, {"date": "date", "days": "days", "rate": "rate"}, "date days rate"),
    _Pattern(
        DIVIDENDS,
        {"symbol": "secid", "date": "date", "expiry": "expiration", "rate": "rate"},
        "symbol date rate",
    ),
)


def simplified(header: str) -> str:
    """Reduce a header such as " [C_BID]" or "Open Interest" to lower case and underscores."""
    return re.sub(r"[^a-z0-9]+", "_", header.lower()).strip("_")


def recognise(path: Path, headers: Sequence[str]) -> Layout:
    """Return the first layout whose required columns the header has."""
    present = {simplified(header): header for header in reversed(headers)}
    lacking = []
    for pattern in _PATTERNS:
        columns = {
            role: found[0]
            for role, accepted in pattern.headers.items()
            if (found := [present[name] for name in accepted.split() if name in present])
        }
        required = pattern.required.split()
        missing = [pattern.headers[role].split()[0] for role in required if role not in columns]
        if not missing:
            return Layout(pattern.name, columns, pattern.strike_scale)
        if 2 * len(missing) < len(required) and pattern.name not in (RATES, DIVIDENDS):
            lacking.append((len(missing) / len(required), pattern.name, missing))
    raise InputError(_unknown(path, headers, lacking))


def _unknown(
    path: Path, headers: Sequence[str], lacking: list[tuple[float, str, list[str]]]
) -> str:
    shown = ", ".join(header.strip()[:30] for header in headers[:12])
    message = f"{path}: unknown layout of option quotes; the header is {shown}"
    message += ", ... ." if len(headers) > 12 else "."
    if lacking:
        _, name, missing = min(lacking)
        message += f" The nearest layout is {name}, which also needs {', '.join(missing)}."
    return (
        f"{message} Known layouts: OptionMetrics, optionsDX, Cboe's quote download, Cboe DataShop,"
        " yfinance, and a table with the columns date, expiry, strike, type, bid, ask."
    )
