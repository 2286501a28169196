"""What a user may state about a file of quotes, where the file itself does not say."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Entry:
    """One file, with the keys of its entry in `datasets.<name>.options`."""

    file: Path
    quote_date: str | None = None
    expiry: str | None = None
    symbol: str | int | None = None
    strike_scale: float | None = None
    date_order: str | None = None
    decimal: str | None = None
    sheet: str | None = None
