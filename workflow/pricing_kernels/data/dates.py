"""Read dates in the spellings that people and spreadsheets use."""

import calendar
import datetime
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from pricing_kernels.errors import InputError

Place = Callable[[int], str]

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_TIME = re.compile(r"(t|,?\s+)\d{1,2}:\d\d(:\d\d(\.\d+)?)?\s*([ap]m)?\s*(z|utc|[-+]\d\d:?\d\d)?$")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]*\s+")
_SHAPE = re.compile(r"(\d+|[a-z]{3,9})(?:[-/.,:\sm]*(\d+|[a-z]{3,9}))?(?:[-/.,\s]*(\d+))?\.?")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


class _Parts(NamedTuple):
    """A date's numbers. If `open`, day and month may be the other way round."""

    year: int
    month: int
    day: int | None
    open: bool = False


def _compact(digits: str) -> _Parts | None:
    if len(digits) in (6, 8) and 1700 <= int(digits[:4]) < 2200:
        return _Parts(int(digits[:4]), int(digits[4:6]), int(digits[6:]) if digits[6:] else None)
    return None


def _with_month_name(tokens: list[str]) -> _Parts | None:
    names = [token for token in tokens if token.isalpha()]
    numbers = [token for token in tokens if token.isdigit()]
    if len(names) != 1 or names[0][:3] not in _MONTHS or not numbers:
        return None
    year = numbers.pop(0 if len(numbers[0]) == 4 else -1)
    return _Parts(int(year), _MONTHS.index(names[0][:3]) + 1, int(numbers[0]) if numbers else None)


def _split(text: str, order: str | None = None) -> _Parts | None:
    text = _WEEKDAY.sub("", _TIME.sub("", text.strip().lstrip("'").lower()))
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|(?<=^\d{6})\.0+$|(?<=^\d{8})\.0+$", "", text)
    if text.isdecimal():
        return _compact(text)
    if not _SHAPE.fullmatch(text):
        return None
    tokens = re.findall(r"\d+|[a-z]{3,}", text)
    if any(token.isalpha() for token in tokens):
        return _with_month_name(tokens)
    numbers, lengths = [int(token) for token in tokens], [len(token) for token in tokens]
    if lengths in ([4, 1], [4, 2]):
        # 1963.1 is a number: it could be January, or October without its zero.
        is_number = lengths[1] == 1 and "." in text
        return None if is_number or "," in text else _Parts(numbers[0], numbers[1], None)
    if lengths in ([1, 4], [2, 4]) and not re.search("[.,]", text):
        return _Parts(numbers[1], numbers[0], None)
    if len(tokens) != 3 or lengths[1] > 2:
        return None
    if lengths[0] == 4 or (order == "ymd" and lengths[2] <= 2):
        return _Parts(*numbers)  # type: ignore[arg-type]
    return _Parts(numbers[2], numbers[0], numbers[1], True) if lengths[2] in (2, 4) else None


def _date(parts: _Parts, day_first: bool) -> datetime.date | None:
    month, day = parts.month, parts.day
    if parts.open and day_first and day is not None:
        month, day = day, month
    year = parts.year if parts.year > 99 else parts.year + (2000 if parts.year < 50 else 1900)
    if not (1700 <= year < 2200 and 1 <= month <= 12):
        return None
    last = calendar.monthrange(year, month)[1]
    day = last if day is None else day
    return datetime.date(year, month, day) if 1 <= day <= last else None


def looks_like_date(text: str) -> bool:
    """Say whether text can be read as a date in some order."""
    parts = _split(text) if 5 < len(text) < 40 else None
    return parts is not None and any(_date(parts, day_first) for day_first in (False, True))


def _serial(text: str) -> _Parts | None:
    """Read the five-digit day count that Excel shows for an unformatted date."""
    if not re.fullmatch(r"[1-6]\d{4}(\.\d*)?", text):
        return None
    date = _EXCEL_EPOCH + datetime.timedelta(days=int(text[:5]))
    return _Parts(date.year, date.month, date.day)


def _day_first(parts: list[_Parts], texts: list[str], place: Place) -> bool:
    """Settle the order of day and month from the dates themselves, or refuse."""
    undecided = [i for i, date in enumerate(parts) if date.open and date.month != date.day]
    if not undecided:
        return False
    readings = [[_date(parts[i], day_first) for i in undecided] for day_first in (False, True)]
    failures = [reading.count(None) for reading in readings]
    if any(failures):
        return failures[1] < failures[0]
    if all("." in texts[i] for i in undecided):
        return True
    # Over more than a year, 1/7, 1/8, ... are the firsts of the months and not days of January.
    for day_first, reading in zip((False, True), readings, strict=True):
        if len(reading) > 12 and len({date.day for date in reading if date}) == 1:
            return day_first
    raise InputError(
        f"{place(undecided[0])}: {texts[undecided[0]]!r} could have the day or the month first. "
        "Give the file's entry `date_order: dmy` or `date_order: mdy`."
    )


def _restore_centuries(dates: list[datetime.date]) -> list[datetime.date]:
    """Undo the jump of a century that two-digit years make in a sorted file."""
    years = np.unwrap([date.year for date in dates], period=100)
    if len(set(np.sign(np.diff(years))) - {0}) > 1:
        return dates
    years -= 100 * (years.max() >= 2050)
    return [date.replace(year=int(year)) for date, year in zip(dates, years, strict=True)]


def parse_dates(
    strings: Iterable[object], place: Place, order: str | None = None
) -> pd.DatetimeIndex:
    """Parse dates; a month without a day becomes its last day, and times are dropped.

    `place` names the file and line of a position, and `order` is `dmy`, `mdy` or `ymd`.
    """
    codes, distinct = pd.factorize(np.asarray(strings, dtype=object), use_na_sentinel=False)
    texts = [str(text).strip() for text in distinct]

    def where(index: int) -> str:
        return place(int(np.argmax(codes == index)))

    def refuse(index: int) -> InputError:
        return InputError(f"{where(index)}: {texts[index]!r} is not a date such as 1963-07-31.")

    found = [_split(text, order) or _serial(text) for text in texts]
    if None in found:
        raise refuse(found.index(None))
    parts = [date for date in found if date]
    day_first = order == "dmy" if order else _day_first(parts, texts, where)
    read = [_date(date, day_first) for date in parts]
    if None in read:
        raise refuse(read.index(None))
    dates = [date for date in read if date]
    if dates and all(date.year < 100 for date in parts):
        dates = _restore_centuries(dates)
    return pd.DatetimeIndex(np.array(dates, dtype="datetime64[ns]")[codes])
