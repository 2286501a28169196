"""Keep two runs out of one folder, with a lock that cannot outlive its run."""

import fcntl
import os
from pathlib import Path

from pricing_kernels.errors import InputError


def hold_lock(path: Path) -> None:
    """Lock `path` until this process ends, however it ends."""
    descriptor = os.open(path, os.O_CREAT | os.O_RDWR, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        os.close(descriptor)
        raise InputError(
            f"Another run is working in {Path.cwd()}. Wait for it, or use --directory."
        ) from None
    except OSError:
        # Some network file systems have no locks; a run must still be possible there.
        os.close(descriptor)
