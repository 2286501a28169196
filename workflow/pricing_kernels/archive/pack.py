"""Write the archive. The same files always give the same bytes."""

import gzip
import hashlib
import io
import tarfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pricing_kernels import netcdf, provenance
from pricing_kernels.archive.frozen import CELLS, CHECKSUMS, TOP
from pricing_kernels.archive.readme import NAME, readme
from pricing_kernels.archive.verify import CELL_HEADER, table_cells
from pricing_kernels.exhibits.cells import csv_text
from pricing_kernels.files import atomic, sha256

Members = dict[str, Path | bytes]

_FIXED_TIME = 946_684_800  # 2000-01-01: zip tools and some file systems refuse 1970.


def _may_share(job: Mapping[str, Any], manifest: Mapping[str, Any]) -> bool:
    """Say whether a job's output is a result, or restates only data that may be shared."""
    if not job["restates"]:
        return True
    sources = provenance.origins(netcdf.load(job["outputs"][0]))
    bundled = any("linearmodels" in origin.source for origin in sources)
    files_free = all(manifest["sources"][path]["included"] for path in job["sources"])
    return files_free and (manifest["french_shareable"] or not bundled)


def _members(manifest: Mapping[str, Any]) -> Members:
    members: Members = {name: Path(path) for name, path in manifest["code"].items()}
    members["config/config.yaml"] = manifest["config"].encode()
    for path, source in manifest["sources"].items():
        members.update({source["place"]: Path(path)} if source["included"] else {})
    results: list[str] = list(manifest["reports"])
    withheld: list[str] = []
    for job in manifest["jobs"]:
        (results if _may_share(job, manifest) else withheld).extend(job["outputs"])
        logs = (job["log"] + ending for ending in (".log", ".benchmark.tsv"))
        members.update({log: Path(log) for log in logs if Path(log).is_file()})
    members.update({path: Path(path) for path in results})
    cells = (cell for o in manifest["outlines"] for cell in table_cells(o["name"], results).items())
    members[CELLS] = csv_text(CELL_HEADER, ((*key, value) for key, value in cells)).encode()
    megabytes = sum(Path(path).stat().st_size for path in [*results, *withheld]) / 1e6
    members[NAME] = readme(manifest, withheld, megabytes).encode()
    return members


def _checksum(content: Path | bytes) -> str:
    return sha256(content) if isinstance(content, Path) else hashlib.sha256(content).hexdigest()


def write_archive(manifest: Mapping[str, Any], path: str) -> None:
    """Pack what the manifest allows, with a README and the checksum of every file."""
    members = _members(manifest)
    lines = (f"{_checksum(members[name])}  {name}\n" for name in sorted(members))
    members[CHECKSUMS] = "".join(lines).encode()
    with (
        atomic(path) as partial,
        partial.open("wb") as file,
        gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed,
        tarfile.open(fileobj=packed, mode="w", format=tarfile.PAX_FORMAT) as archive,
    ):
        for name, content in sorted(members.items()):
            entry = tarfile.TarInfo(f"{TOP}/{name}")
            entry.size = content.stat().st_size if isinstance(content, Path) else len(content)
            entry.mtime, entry.mode = _FIXED_TIME, 0o755 if name.endswith(".sh") else 0o644
            with content.open("rb") if isinstance(content, Path) else io.BytesIO(content) as source:
                archive.addfile(entry, source)
