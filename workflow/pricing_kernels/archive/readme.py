"""Write the archive's README, which follows the Data and Code Availability Standard."""

import os
import platform
import re
from collections import defaultdict
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

import jinja2

from pricing_kernels import __version__
from pricing_kernels.data.french import vintage_of
from pricing_kernels.data.tabular import read_text
from pricing_kernels.exhibits.contents import described_studies, omissions
from pricing_kernels.exhibits.markdown import escape, pipe_table
from pricing_kernels.exhibits.names import number
from pricing_kernels.files import read_json, sha256

NAME = "README-DATA-EDITOR.md"
_PACKAGES = ("snakemake", "numpy", "scipy", "pandas", "xarray", "netCDF4", "matplotlib")


def _vintage(path: str, source: Mapping[str, Any]) -> str:
    if Path(record := f"{path}.json").is_file() and read_json(record)["sha256"] == sha256(path):
        return read_json(record)["vintage"]
    files = source["publisher"]["files"] if source["publisher"] else ""
    if files.startswith("french"):
        return vintage_of(read_text(Path(path))) or "not stated"
    if files.startswith(("fred", "cboe")):
        return "last row " + re.split("[,;\t]", read_text(Path(path)).split()[-1])[0]
    return "not stated"


def _files_table(sources: Mapping[str, Any]) -> str:
    rows = [
        [s["place"], _vintage(path, s), "yes" if s["included"] else "no", sha256(path)]
        for path, s in sources.items()
    ]
    return pipe_table(["File", "Vintage", "In the archive", "SHA-256"], rows)


def _measured(log: str) -> tuple[float, float] | None:
    """Return a job's CPU seconds and peak MB, from the last line of its log."""
    path = Path(f"{log}.log")
    text = path.read_text(encoding="utf-8") if path.is_file() else ""
    done = re.search(r"Done: ([\d.]+) CPU seconds, peak memory (\d+) MB", text)
    return (float(done[1]), float(done[2])) if done else None


def _cost_table(jobs: list[dict[str, Any]]) -> str:
    groups = defaultdict(list)
    for job in jobs:
        if measured := _measured(job["log"]):
            groups["/".join(job["log"].split("/")[1:3])].append(measured)
    groups["All"] = [measured for group in list(groups.values()) for measured in group]
    rows = [
        [
            name,
            str(len(group)),
            f"{sum(s for s, _ in group):.0f}",
            f"{max(m for _, m in group):.0f}",
        ]
        for name, group in groups.items()
        if group
    ]
    header = ["Stage", "Jobs", "CPU seconds", "Largest job (MB)"]
    return pipe_table(header, rows, [False, True, True, True])


def _exhibit_table(study: Mapping[str, Any], calls: Mapping[str, str]) -> str:
    rows = [
        [number(e["name"]) or e["caption"], e["files"][0], e["rule"], calls[e["rule"]]]
        for e in study["exhibits"]
        if e["files"]
    ]
    return pipe_table(["Exhibit", "File", "Rule", "Function in pricing_kernels"], rows) * bool(rows)


def readme(manifest: Mapping[str, Any], withheld: list[str], megabytes: float) -> str:
    """Write the README. `withheld` lists the results that restate data which stay out."""
    sources = manifest["sources"]
    calls = {job["rule"]: job["call"] for job in manifest["jobs"]}
    publishers = {
        s["publisher"]["files"]: s["publisher"] for s in sources.values() if s["publisher"]
    }
    datasets = [
        {"name": o["name"], "studies": described_studies(o), "omissions": omissions(o)}
        for o in manifest["outlines"]
    ]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(text=escape, exhibit_table=lambda s: _exhibit_table(s, calls))
    return environment.get_template("readme.md.j2").render(
        manifest,
        version=__version__,
        datasets=datasets,
        publishers=list(publishers.values()),
        own_files=any(source["publisher"] is None for source in sources.values()),
        uses_demo=any(
            call.startswith("data.equities:demo") for call in [j["call"] for j in manifest["jobs"]]
        ),
        files_table=_files_table(sources) if sources else "",
        cost_table=_cost_table(manifest["jobs"]),
        machine=f"{platform.system()} on {platform.machine()} with {os.cpu_count()} cores",
        python=platform.python_version(),
        packages=", ".join(f"{name} {metadata.version(name)}" for name in _PACKAGES),
        withheld=withheld,
        megabytes=megabytes,
    )
