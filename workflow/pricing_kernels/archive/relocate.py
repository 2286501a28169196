"""Give a user's files paths inside the archive, and rewrite the config to match."""

import glob
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path
from typing import Any


@dataclass
class Relocation:
    """Moves each folder that the config names to `resources/own/<n>`, recording its files."""

    sources: Collection[str]
    places: dict[str, str] = field(default_factory=dict)
    _folders: dict[Path, Path] = field(default_factory=dict)

    def rewrite(self, value: Any, key: str = "") -> Any:
        """Return a part of the config in which paths and patterns point into the archive."""
        if isinstance(value, dict):
            return {name: self.rewrite(item, name) for name, item in value.items()}
        if isinstance(value, list):
            return [self.rewrite(item) for item in value]
        if not isinstance(value, str):
            return value
        pattern = Path(value).expanduser()
        if key == "french_dir":
            return self._move(pattern, [s for s in self.sources if Path(s).parent == pattern])
        if str(pattern) in self.sources:
            return f"{self._move(pattern.parent, [str(pattern)])}/{pattern.name}"
        found = glob.glob(str(pattern), recursive=True)  # noqa: PTH207
        matches = [path for path in found if path in self.sources]
        if not matches:
            return value
        folder = Path(*takewhile(lambda part: not glob.has_magic(part), pattern.parent.parts))
        return f"{self._move(folder, matches)}/{pattern.relative_to(folder)}"

    def _move(self, folder: Path, files: list[str]) -> str:
        new = self._folders.setdefault(folder, Path(f"resources/own/{len(self._folders) + 1}"))
        self.places.update({file: str(new / Path(file).relative_to(folder)) for file in files})
        return str(new)
