"""Gather the quotes of one underlying from a stream of batches, keeping only what is needed."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from pricing_kernels.data.batch import Batch
from pricing_kernels.data.quotes import contracts, rows
from pricing_kernels.data.quotes.entry import Entry
from pricing_kernels.data.quotes.layouts import Layout
from pricing_kernels.errors import InputError

KEEP_ALL_ROWS = 1_000_000
MOST_QUOTES = 5_000_000


@dataclass
class Collector:
    """The quotes so far. With `keep="auto"`, a large input is cut to the papers' rows."""

    keep: str
    frames: list[pd.DataFrame] = field(default_factory=list)
    symbols: dict[str, Path] = field(default_factory=dict)
    other_symbols: set[str] = field(default_factory=set)
    rows_read: int = 0
    rows_of_underlying: int = 0
    adjusted: int = 0

    @property
    def symbol(self) -> str | None:
        """The underlying, if a file names it."""
        return next(iter(self.symbols), None)

    @property
    def selection(self) -> str:
        """Say whether "all" rows are kept, or those that the "papers" use."""
        if self.keep == "auto":
            return "papers" if self.rows_of_underlying > KEEP_ALL_ROWS else "all"
        return self.keep

    def add(self, batch: Batch, layout: Layout, entry: Entry) -> None:
        """Keep the batch's selected quotes."""
        self.rows_read += len(batch)
        batch = self._of_underlying(batch, layout, entry)
        before = self.selection
        self.rows_of_underlying += len(batch)
        if self.selection != before:
            self.frames = [_used_by_papers(frame) for frame in self.frames]
        ordinary = rows.is_ordinary(batch, layout)
        self.adjusted += int((~ordinary).sum())
        if not ordinary.any():
            return
        found = rows.identify(batch.take(ordinary), layout, entry, self.symbol)
        if self.selection == "papers":
            found = found.take(
                contracts.used_by_papers(found.date, found.settlement, found.standard)
            )
        if len(found.batch):
            self.frames.append(rows.to_quotes(found, layout, entry))
        if sum(map(len, self.frames)) > MOST_QUOTES:
            advice = "Set quotes.keep to papers" if self.keep == "all" else "Supply fewer years"
            raise InputError(f"{entry.file}: more than {MOST_QUOTES:,} quotes to keep. {advice}.")

    def why_empty(self) -> str:
        """Explain why no quote was kept."""
        if not self.rows_read:
            return "there are no rows below the header"
        if not self.rows_of_underlying:
            return (
                f"no row has the `symbol` asked for; found {', '.join(sorted(self.other_symbols))}"
            )
        if self.adjusted == self.rows_of_underlying:
            return "every contract has a non-standard settlement"
        return (
            "no standard monthly contract is quoted on a date that the papers use; set quotes.keep"
            " to all to keep every row"
        )

    def _of_underlying(self, batch: Batch, layout: Layout, entry: Entry) -> Batch:
        """Select the entry's symbol, and refuse a second underlying."""
        if "symbol" not in layout.columns or not len(batch):
            return batch
        values, codes = batch.distinct(layout.columns["symbol"])
        names = np.array([contracts.underlying(value) for value in values])
        if entry.symbol is not None:
            wanted = names == contracts.underlying(str(entry.symbol))
            if len(self.other_symbols) < 10:
                self.other_symbols.update(np.unique(names[~wanted])[:10].tolist())
            batch, names = batch.take(wanted[codes]), names[wanted]
        for name in dict.fromkeys(names[names != ""].tolist()):
            self.symbols.setdefault(name, entry.file)
        if len(self.symbols) > 1:
            (first, first_file), (second, _), *_ = self.symbols.items()
            where = f" (in {first_file})"
            advice = "List one of them under `second_options`, or in another data set."
            if first_file == entry.file:
                where = ""
                advice = f"Select one, as in {{file: {entry.file.name}, symbol: {first}}}."
            raise InputError(
                f"{entry.file}: two underlyings are mixed: {first}{where} and {second}. {advice}"
            )
        return batch


def _used_by_papers(frame: pd.DataFrame) -> pd.DataFrame:
    columns = (frame[name].to_numpy() for name in ("date", "settlement", "standard"))
    return frame[contracts.used_by_papers(*columns)]
