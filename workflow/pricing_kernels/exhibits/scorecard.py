"""Grade our numbers against the printed ones, by the one rule of docs/scorecard.md."""

import math
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from pricing_kernels.exhibits.cells import Key, csv_text, read_cells, read_rows
from pricing_kernels.files import read_json, write_text

GRADES = ("match", "close", "differs", "not comparable")
# For each grade: the share of the printed value allowed for the data's vintage, and the number
# of Monte Carlo standard errors.
_ALLOWANCES = {"match": (0.02, 2.0), "close": (0.15, 4.0)}
_OWN_FILES = "This table rests on your files, whose data and sample may not be the paper's."


class Score(NamedTuple):
    """One printed number beside ours."""

    study: str
    exhibit: str
    panel: str
    row: str
    column: str
    published: str
    ours: float | None
    difference: float | None
    grade: str
    data: str
    reason: str


def grade(published: str, ours: float, monte_carlo_error: float = 0.0) -> str:
    """Grade our value. `published` is the printed text, whose last digit sets the rounding.

    The printed value carries a Monte Carlo error like ours, so that of the difference is
    sqrt(2) times as large.
    """
    printed = Decimal(published)
    rounding = 0.5 * 10.0 ** int(printed.as_tuple().exponent)
    gap = abs(ours - float(printed))
    for name, (share, errors) in _ALLOWANCES.items():
        allowed = max(share * abs(float(printed)), errors * math.sqrt(2) * monte_carlo_error)
        if gap <= (rounding + allowed) * (1 + 1e-9):
            return name
    return "differs"


def _obstacle(cell: Mapping[str, str], dataset: Mapping[str, Any]) -> str:
    """Say why the data set cannot speak to a printed cell, if it cannot."""
    if cell["basis"] == "never":
        return cell["reason"]
    if cell["basis"] == "none" or cell["basis"] in dataset["comparable"]:
        return ""
    return "This data set does not hold the paper's data."


def _score(
    study: str, cell: Mapping[str, str], table: Mapping[Key, float], data: str, obstacle: str
) -> Score:
    panel, row, column = key = (cell["panel"], cell["row"], cell["column"])
    ours = table.get(key)
    if ours is None and not obstacle:
        obstacle = cell["reason"] or "Not computed on this data set; see the note of the table."
    start = (study, cell["exhibit"], *key, cell["value"], ours)
    if ours is None or obstacle:
        return Score(*start, None, "not comparable", data, obstacle)
    verdict = grade(cell["value"], ours, table.get((panel, row, f"{column}_mcse"), 0.0))
    reason = "" if verdict == "match" else cell["reason"]
    return Score(*start, ours - float(cell["value"]), verdict, data, reason)


def score(published: Path, dataset: Mapping[str, Any]) -> list[Score]:
    """Grade one study's printed cells. `dataset` is the outline of what the data set built."""
    study = published.stem
    exhibits = {e["name"]: e for e in dataset["exhibits"] if e["study"] == study}
    cells = read_rows(published)
    scores = []
    for name in dict.fromkeys(cell["exhibit"] for cell in cells):
        exhibit = exhibits[name]
        built = not exhibit["omitted"]
        table = read_cells(exhibit["files"][0]) if built else {}
        description = read_json(exhibit["files"][-1]) if built else {}
        data = " and ".join(description.get("kinds", []))
        for cell in (cell for cell in cells if cell["exhibit"] == name):
            if description.get("own_files") and cell["basis"] != "never":
                # The stored reasons explain differences on the public data.
                cell["reason"] = _OWN_FILES
            obstacle = _obstacle(cell, dataset) if built else f"Not run. {exhibit['omitted']}"
            scores.append(_score(study, cell, table, data, obstacle))
    return scores


def write_scorecard(published: list[str], dataset: Mapping[str, Any], path: str) -> None:
    """Write the scorecard of the studies whose printed values are in `published`."""
    scores = [entry for file in published for entry in score(Path(file), dataset)]
    write_text(path, csv_text(Score._fields, scores))
