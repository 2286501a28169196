"""Write report.html: one page that needs no other file and no network."""

import base64
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2

from pricing_kernels import __version__
from pricing_kernels.exhibits.cells import read_rows
from pricing_kernels.exhibits.contents import described_studies
from pricing_kernels.exhibits.names import number
from pricing_kernels.exhibits.scorecard import GRADES
from pricing_kernels.exhibits.summary import label, summarise
from pricing_kernels.files import write_text


def _embedded(path: str) -> str:
    return "data:image/png;base64," + base64.b64encode(Path(path).read_bytes()).decode()


def _beside(ours: str, published: str) -> str:
    """Round our value to one more digit than was printed."""
    return f"{float(ours):.{len(published.partition('.')[2]) + 1}f}" if ours else ""


def write_report(outline: Mapping[str, Any], scorecard: str, path: str) -> None:
    """Write the summaries, the scorecard and every exhibit of one data set."""
    scores = read_rows(scorecard)
    studies = described_studies(outline)
    for study in studies:
        study["scores"] = [score for score in scores if score["study"] == study["name"]]
        study["summary"] = summarise(study["exhibits"], study["scores"])
        for exhibit in study["exhibits"]:
            exhibit["scores"] = [s for s in study["scores"] if s["exhibit"] == exhibit["name"]]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        embedded=_embedded,
        beside=_beside,
        label=label,
        number=number,
        tally=lambda rows: Counter(row["grade"] for row in rows),
    )
    page = environment.get_template("report.html.j2").render(
        dataset=outline["name"],
        studies=studies,
        grades=GRADES,
        version=__version__,
        style=Path(__file__).with_name("report.css").read_text(encoding="utf-8"),
    )
    write_text(path, page)
