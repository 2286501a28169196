"""The files in an archive that record its results, and that no later run overwrites."""

import tarfile
from pathlib import Path

from pricing_kernels.errors import InputError

TOP = "pricing-kernels"
CELLS = "archived/cells.csv"
CHECKSUMS = "archived/SHA256SUMS"


def read_frozen(name: str, tarball: str) -> str:
    """Read a record from the unpacked archive that we are in, or else from the tarball."""
    if Path(name).is_file():
        return Path(name).read_text(encoding="utf-8")
    if not Path(tarball).is_file():
        raise InputError(
            f"There is nothing to verify against: neither {name} nor {tarball} exists. "
            "Run `verify` in an unpacked archive, or after `archive`."
        )
    try:
        with tarfile.open(tarball) as archive:
            for member in archive:
                if member.name == f"{TOP}/{name}" and (file := archive.extractfile(member)):
                    return file.read().decode()
    except (tarfile.TarError, EOFError) as error:
        raise InputError(f"{tarball} is damaged ({error}).") from None
    raise InputError(f"{tarball} does not hold {name}.")
