"""Panels: portfolios and factors at the highest frequency that their files have."""

import re
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from pricing_kernels.data.french import read_french
from pricing_kernels.data.own import is_daily, read_returns, riskfree_column
from pricing_kernels.data.workbooks import read_aqr
from pricing_kernels.errors import InputError
from pricing_kernels.nonlinear.return_sets import ReturnSet, to_panel
from pricing_kernels.provenance import label

_FIRST_DAY = "1963-07"  # when the last of French's sorts begins
_WEIGHTINGS = {"vw": "value", "ew": "equal"}
_FACTORS = {
    "mkt": ("mkt", "mktrf", "market", "rmrf"),
    "smb": ("smb",),
    "hml": ("hml",),
    "coskew": ("coskew", "coskewness", "csk"),
}
_STAND_INS = {"vol": "Variance", "ivol": "Residual variance"}


def _by_frequency(frames: list[pd.DataFrame]) -> dict[str, pd.DataFrame]:
    return {"daily" if is_daily(frame) else "monthly": frame for frame in frames}


def _factor_sets(frames: list[pd.DataFrame]) -> list[ReturnSet]:
    """Pick the factors that this study uses, and the bill, by their column names."""
    found: dict[str, list[pd.DataFrame]] = {}
    for frame in reversed(frames):
        for column in frame:
            plain = re.sub("[^a-z]", "", column.lower())
            name = next((key for key, names in _FACTORS.items() if plain in names), None)
            name = "riskfree" if column == riskfree_column(frame) else name
            if name:
                found.setdefault(name, []).append(frame[[column]].set_axis([name], axis=1).dropna())
    return [
        ReturnSet("riskfree", name, _by_frequency(parts))
        if name == "riskfree"
        else ReturnSet("factor", name, _by_frequency(parts), excess=True)
        for name, parts in found.items()
    ]


def _portfolios(frame: pd.DataFrame, sort: str, path: Path) -> pd.DataFrame:
    """Take the deciles, which French's files put last, or momentum quintiles across sizes."""
    frame = frame.loc[_FIRST_DAY:]
    if frame.shape[1] == 25:
        quintiles = frame.to_numpy().reshape(len(frame), 5, 5).mean(axis=1)
        return pd.DataFrame(quintiles, frame.index, [str(rank) for rank in range(1, 6)])
    if frame.shape[1] < 10:
        raise InputError(f"{path} has {frame.shape[1]} portfolios; ten deciles are expected.")
    deciles = frame.iloc[:, -10:]
    return deciles if sort == "industry" else deciles.set_axis([*map(str, range(1, 11))], axis=1)


def library_panel(
    sorts: dict[str, list[Path | None]], factors: list[Path | None], commodities: Path | None = None
) -> xr.Dataset:
    """Read French's sorts and factors, daily and monthly, and AQR's commodity portfolios."""
    factor_files = [read_french(path) for path in factors if path is not None]
    sets = _factor_sets([file.returns().loc[_FIRST_DAY:] for file in factor_files])
    sources = {file.source for file in factor_files}
    for sort, paths in sorts.items():
        files = [read_french(path) for path in paths if path is not None]
        sources |= {file.source for file in files}
        for weighting, word in _WEIGHTINGS.items() if files else ():
            frames = [_portfolios(file.returns(word), sort, file.path) for file in files]
            if weighting == "ew":
                # Compounding daily equal-weighted returns would collect the bid-ask bounce.
                frames = [frame for frame in frames if not is_daily(frame)]
            title = "Momentum quintiles" if frames[0].shape[1] == 5 else _STAND_INS.get(sort, "")
            sets.append(ReturnSet("assets", sort, _by_frequency(frames), weighting, label=title))
    if commodities is not None:
        frames = [read_aqr(commodities).filter(regex="CM$").dropna()]
        title = "Commodity value and momentum"
        sets.append(ReturnSet("commodities", "aqr", _by_frequency(frames), "vw", True, title))
        sources.add("AQR commodity portfolios")
    panel = to_panel(sets)
    for source in sources:
        panel = label(panel, "real", source)
    return panel


def own_panel(paths: list[Path], entries: list[dict[str, Any]]) -> xr.Dataset:
    """Read a user's files. Each entry has a `role` (assets, commodities, factors, riskfree)."""
    sets, used = [], []
    factor_frames: list[pd.DataFrame] = []
    for path, entry in zip(paths, entries, strict=True):
        frame = read_returns(path, **entry)
        if entry["role"] == "riskfree":
            column = riskfree_column(frame) or frame.columns[0]
            factor_frames.insert(0, frame[[column]].set_axis(["rf"], axis=1))
        elif entry["role"] == "factors":
            factor_frames.append(frame)
        else:
            rate = [name for name in [riskfree_column(frame)] if name]
            factor_frames.append(frame[rate])
            frames = _by_frequency([frame.drop(columns=rate)])
            excess = entry.get("excess", False)
            sets.append(ReturnSet(entry["role"], entry["name"], frames, excess=excess))
        if entry["role"] != "factors" or _factor_sets([frame]):
            used.append(path)
    panel = to_panel([*sets, *_factor_sets(factor_frames)])
    for path in used:
        panel = label(panel, "real", f"your file {path.name}", own=True)
    return panel
