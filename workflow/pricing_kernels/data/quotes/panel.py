"""Build the `quotes` panel: one row per quote, whatever the vendor."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from pricing_kernels import provenance
from pricing_kernels.data import stream
from pricing_kernels.data.batch import Batch
from pricing_kernels.data.quotes import checks, contracts, curves, download, layouts, rows
from pricing_kernels.data.quotes.collector import Collector
from pricing_kernels.data.quotes.entry import Entry
from pricing_kernels.data.quotes.layouts import Layout
from pricing_kernels.errors import InputError

_ORDER = ["date", "settlement", "standard", "strike", "is_call"]
_CURVES = {layouts.RATES: "rate", layouts.DIVIDENDS: "dividend_yield"}
_UNITS = {
    **dict.fromkeys(("strike", "bid", "ask", "underlying"), "index points"),
    **dict.fromkeys(("volume", "open_interest"), "contracts"),
    **dict.fromkeys(_CURVES.values(), "decimal a year, continuously compounded"),
}
_log = logging.getLogger(__name__)


def read_quotes(*files: str | Path, keep: str = "auto", **stated: Any) -> xr.Dataset:
    """Read the option files of one underlying, with OptionMetrics' rate and dividend files if any.

    `stated` takes the keys of a config entry, such as `quote_date` or `symbol`. `keep` is "all",
    "papers" (standard contracts on the studies' dates) or "auto" (all, up to a million rows).
    Crossed, repeated and zero-bid quotes are counted in the attributes; the filters drop them.
    """
    return quotes_panel([Path(file) for file in files], [stated] * len(files), keep)


def quotes_panel(
    paths: Sequence[Path],
    entries: Sequence[Mapping[str, Any]],
    keep: str = "auto",
    simulated: str | None = None,
) -> xr.Dataset:
    """Read each path as its entry says. `simulated` names the source if it is not a user's."""
    if keep not in ("auto", "all", "papers"):
        raise InputError(f"keep must be auto, all or papers, not {keep!r}.")
    if not paths:
        raise InputError("No file of option quotes was given.")
    sources = [_open(_entry(path, stated)) for path, stated in zip(paths, entries, strict=True)]
    priced = [source for source in sources if source[0].name not in _CURVES]
    name = _names([entry.file for _, _, entry in priced or sources])
    if not priced:
        raise InputError(f"{name}: these are rates or dividends; add the file of option prices.")
    collector = Collector(keep)
    for layout, batches, entry in priced:
        for batch in batches:
            collector.add(batch, layout, entry)
        _log.info("%s: %s; %d rows so far", entry.file, layout.name, collector.rows_read)
    quotes = _checked(collector, name, priced[0][2].strike_scale or priced[0][0].strike_scale)
    for kind, variable in _CURVES.items():
        found = [source for source in sources if source[0].name == kind]
        quotes[variable] = _rates(found, quotes, collector.symbol) if found else np.nan
    vendors = ", ".join(dict.fromkeys(layout.name for layout, _, _ in priced))
    panel = _dataset(quotes, collector, vendors)
    if simulated:
        return provenance.label(panel, "simulated", simulated)
    return provenance.label(panel, "real", f"option quotes ({vendors})", own=True)


def _entry(path: Path, stated: Mapping[str, Any]) -> Entry:
    known = [field.name for field in fields(Entry)]
    if unknown := sorted(stated.keys() - set(known)):
        raise InputError(f"{path}: unknown key {unknown[0]!r}; the keys are {', '.join(known)}.")
    return Entry(**{**stated, "file": path})


def _open(entry: Entry) -> tuple[Layout, Iterable[Batch], Entry]:
    """Recognise a file. Its rows are read later, so that a bad header anywhere is found at once."""
    if stream.is_text(entry.file) and download.is_download(entry):
        layout, batch, entry = download.read_download(entry)
        rows.check_entry(layout, entry)
        return layout, [batch], entry
    layout = layouts.recognise(entry.file, stream.column_names(entry.file, entry.sheet))
    if layout.name not in _CURVES:
        rows.check_entry(layout, entry)
    batches = stream.read_batches(
        entry.file,
        list(layout.columns.values()),
        dates=[layout.columns[role] for role in ("date", "expiry") if role in layout.columns],
        date_order=entry.date_order,
        decimal=entry.decimal,
        sheet=entry.sheet,
    )
    return layout, batches, entry


def _checked(collector: Collector, name: str, strike_scale: float) -> pd.DataFrame:
    """Join and sort the collected quotes, and refuse them if they cannot be used."""
    if not any(map(len, collector.frames)):
        raise InputError(f"{name}: no usable quote: {collector.why_empty()}.")
    quotes = pd.concat(collector.frames, ignore_index=True)
    collector.frames.clear()
    quotes = contracts.separate_neighbours(quotes)
    quotes = quotes.sort_values(_ORDER, ignore_index=True)
    checks.check_usable(quotes, name)
    checks.check_strike_unit(quotes, name, strike_scale)
    checks.check_one_underlying(quotes, name)
    return quotes


def _rates(
    sources: list[tuple[Layout, Iterable[Batch], Entry]], quotes: pd.DataFrame, symbol: str | None
) -> np.ndarray:
    curve = pd.concat(curves.read_curve(batches, layout, symbol) for layout, batches, _ in sources)
    rates = curves.interpolate(curve, quotes) if len(curve) else np.full(len(quotes), np.nan)
    if np.isnan(rates).all():
        layout, _, entry = sources[0]
        whose = f" for {symbol}" if symbol and "symbol" in layout.columns else ""
        raise InputError(
            f"{entry.file}: no rate{whose} on any quote date ({quotes['date'].min():%Y-%m-%d} to"
            f" {quotes['date'].max():%Y-%m-%d}). Export the same dates, or leave the file out."
        )
    return rates


def _dataset(quotes: pd.DataFrame, collector: Collector, vendors: str) -> xr.Dataset:
    attributes = {
        "layout": vendors,
        "symbol": collector.symbol or "",
        "rows_read": collector.rows_read,
        "selection": collector.selection,
        "adjusted": collector.adjusted,
        **checks.count_faults(quotes),
    }
    _log.info("%d quotes kept: %s", len(quotes), attributes)
    stamped = quotes.astype(dict.fromkeys(("date", "settlement"), "datetime64[ns]"))
    variables = {
        name: ("quote", stamped[name].to_numpy(), {"units": _UNITS[name]} if name in _UNITS else {})
        for name in [*_ORDER, *_UNITS]
    }
    return xr.Dataset(variables, attrs=attributes)


def _names(paths: list[Path]) -> str:
    others = len(paths) - 1
    return str(paths[0]) + (f" and {others} more file{'s' * (others > 1)}" if others else "")
