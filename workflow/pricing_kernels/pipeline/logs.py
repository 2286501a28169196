"""Send a job's output to its log, and end a failed job with a plain message."""

import gc
import logging
import os
import resource
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path

from pricing_kernels.errors import PricingKernelError

# Progress goes to a file, where ten updates a second would only be noise.
os.environ.setdefault("TQDM_MININTERVAL", "2")


def tell(message: str) -> None:
    """Write a message to the job's log and to the terminal."""
    for stream in {sys.stderr, sys.__stderr__}:
        with suppress(OSError):
            print(message, file=stream, flush=True)


def _peak_megabytes() -> int:
    status = Path("/proc/self/status")
    if status.exists():
        # On Linux, getrusage would count the launcher's memory too.
        return int(status.read_text().split("VmHWM:")[1].split()[0]) // 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024**2


@contextmanager
def logged(path: str) -> Iterator[None]:
    """Run a job's body, then end the process. Only a fault in the code shows a traceback.

    Collecting garbage during imports and freeing every object at exit would take a fifth of a
    short job. So scripts import the library inside this block, and close whatever they write.
    """
    gc.set_threshold(100_000)
    try:
        with (
            Path(path).open("w", encoding="utf-8", buffering=1) as log,
            redirect_stdout(log),
            redirect_stderr(log),
        ):
            logging.basicConfig(stream=log, level=logging.WARNING, format="%(message)s", force=True)
            logging.getLogger("pricing_kernels").setLevel(logging.INFO)
            try:
                yield
            except (PricingKernelError, OSError) as error:
                tell(f"Error: {error}")
                raise SystemExit(1) from None
            except Exception:
                traceback.print_exc()
                raise
            print(
                f"Done: {time.process_time():.1f} CPU seconds, peak memory {_peak_megabytes()} MB."
            )
    except OSError as error:
        sys.exit(f"Error: could not write {path} ({error.strerror}).")
    os._exit(0)
