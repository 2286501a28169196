"""Download a public file: checked, written atomically, and recorded with its checksum."""

import datetime
import logging
import re
import time
import zipfile
from pathlib import Path

import pooch
import requests

from pricing_kernels.errors import InputError
from pricing_kernels.files import atomic, sha256, write_json

_LOG = logging.getLogger(__name__)
_WORKBOOK_MARK = b"\xd0\xcf\x11\xe0"
_WORTH_RETRYING = {408, 429}


class _BadContentError(Exception):
    """The server answered, but not with the file."""


def _check_content(path: Path, ending: str) -> str:
    """Refuse a web page or a damaged file, and return the opening text of a sound one."""
    with path.open("rb") as file:
        start = file.read(2000)
    if re.match(rb"\s*(\xef\xbb\xbf)?\s*<", start):
        raise _BadContentError("the server sent a web page in place of the file")
    if ending in (".zip", ".xlsx"):
        try:
            with zipfile.ZipFile(path) as archive:
                if archive.testzip() is None and archive.namelist():
                    return archive.read(archive.namelist()[0])[:2000].decode("latin-1")
        except zipfile.BadZipFile:
            pass
        raise _BadContentError("the file is not a complete zip archive")
    if ending == ".xls" and not start.startswith(_WORKBOOK_MARK):
        raise _BadContentError("the file is not an Excel workbook")
    if ending == ".csv" and not re.search(rb"\n[^\n]*\d[^\n]*,", start):
        raise _BadContentError("the file holds no rows of data")
    return start.decode("latin-1")


def _explain(error: Exception) -> tuple[str, bool]:
    """Word a failure, and say whether another attempt could succeed."""
    if isinstance(error, requests.HTTPError) and error.response is not None:
        status = error.response.status_code
        reason = f"the server answered {status} {error.response.reason}"
        return reason, status >= 500 or status in _WORTH_RETRYING
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the transfer was cut off", True
    if isinstance(error, requests.Timeout) or "timed out" in str(error):
        return "the server did not answer in time", True
    if isinstance(error, requests.ConnectionError):
        return "the server cannot be reached; is there a network?", True
    return str(error), False


def _fetch(address: str, destination: Path, timeout: float) -> None:
    with atomic(destination) as partial:
        downloader = pooch.HTTPDownloader(progressbar=True, chunk_size=1 << 16, timeout=timeout)
        downloader(address, str(partial), None)
        opening = _check_content(partial, destination.suffix)
        today = datetime.datetime.now(datetime.UTC).date().isoformat()
        stated = re.search(r"using the (\d{4})(\d\d) \w+ database", opening)
        record = {
            "address": address,
            "retrieved": today,
            "vintage": f"{stated[1]}-{stated[2]}" if stated else today,
            "sha256": sha256(partial),
        }
        write_json(f"{destination}.json", record)


def download(
    address: str, destination: Path, attempts: int = 3, timeout: float = 30, pause: float = 1
) -> None:
    """Save `address` as `destination`, and its checksum and vintage as `<destination>.json`.

    The wait between attempts starts at `pause` seconds and doubles.
    """
    for attempt in range(1, attempts + 1):
        try:
            return _fetch(address, destination, timeout)
        except (requests.RequestException, _BadContentError) as error:
            reason, retry = _explain(error)
        _LOG.warning("Attempt %d of %d: %s", attempt, attempts, reason)
        if not retry or attempt == attempts:
            break
        time.sleep(pause * 2 ** (attempt - 1))
    raise InputError(
        f"Could not download {address}: {reason}\n"
        f"Fetch it another way, save it as {destination}, and run again. If you have all the "
        "files that you need, --config download=false leaves the optional ones out."
    )
