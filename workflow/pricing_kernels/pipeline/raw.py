"""Find public raw files on disk, and say where the absent ones come from."""

import csv
import fnmatch
from dataclasses import dataclass
from pathlib import Path

from pricing_kernels.errors import InputError

_ENDINGS = ("_csv.zip", ".csv", ".zip", "_txt.zip", ".txt", ".xlsx", ".xls")


@dataclass(frozen=True)
class Raw:
    """A public file named `<source>/<stem>`, such as `french/25_Portfolios_5x5`."""

    name: str
    optional: bool = False


def read_sources(path: Path) -> list[dict[str, str]]:
    """Read the table of data sources."""
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def find_in(folder: Path, stem: str) -> Path | None:
    """Find a file by its stem, in any letter case and any of the forms that are published."""
    if not folder.is_dir():
        return None
    present = {path.name.lower(): path for path in sorted(folder.iterdir()) if path.is_file()}
    names = (stem.lower() + ending for ending in _ENDINGS)
    return next((present[name] for name in names if name in present), None)


@dataclass(frozen=True)
class RawFiles:
    """The raw folder, and the addresses that fill it."""

    folder: Path
    download: bool
    sources: list[dict[str, str]]
    mirrors: dict[str, str]

    def source(self, name: str) -> dict[str, str]:
        """Return the row of the sources table that covers a file."""
        for row in self.sources:
            if fnmatch.fnmatch(name, row["files"]):
                return row
        raise InputError(f"resources/sources.csv has no row for {name}.")

    def find(self, name: str) -> Path | None:
        """Return the file if it is on disk."""
        source, stem = name.split("/")
        return find_in(self.folder / source, stem)

    def destination(self, name: str) -> Path:
        """Return the path that a download is saved under."""
        return self.folder / (name + self.source(name)["ending"])

    def name_of(self, destination: str) -> str:
        """Invert `destination`, for a path relative to the raw folder."""
        ending = next(end for end in _ENDINGS if destination.lower().endswith(end))
        return destination[: -len(ending)]

    def address(self, name: str) -> str:
        """Return the download address: the publisher's, unless the config names a mirror."""
        source, stem = name.split("/")
        return self.mirrors.get(source, self.source(name)["address"]).replace("{name}", stem)

    def instruction(self, name: str) -> str:
        """Tell the user which file to put where."""
        return f"save {self.address(name)} as {self.destination(name)}"
