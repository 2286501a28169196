"""Independent random streams, all derived from the one seed in the config."""

import zlib

import numpy as np


def stream(seed: int, *labels: str | int) -> np.random.Generator:
    """Return the generator named by `labels`, such as `stream(seed, "hj", design, trial)`.

    A stream depends on the seed and its labels alone, so draws do not change with the order of
    jobs, the number of cores or the other streams in use.
    """
    key = tuple(zlib.crc32(str(label).encode()) for label in labels)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))
