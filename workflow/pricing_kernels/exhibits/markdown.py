"""Plain text and tables as Markdown."""

import re
from collections.abc import Sequence

_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
_MARKUP = re.compile(r"[\\`*|$~]|(?<![^\W_])_|_(?![^\W_])|\](?=[(\[:])")


def escape(text: str) -> str:
    """Keep text from being read as markup or HTML."""
    flat = re.sub(r"[<>]|&(?=#?\w+;)", lambda match: _ENTITIES[match[0]], " ".join(text.split()))
    return _MARKUP.sub(r"\\\g<0>", flat).replace("](", "]\\(")


def pipe_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool] | None = None
) -> str:
    """Print a table whose columns also line up as plain text."""
    lines = [[escape(cell) for cell in line] for line in [header, *rows]]
    right = numeric or [False] * len(header)
    widths = [min(40, max(3, *map(len, column))) for column in zip(*lines, strict=True)]
    columns = list(zip(widths, right, strict=True))
    lines.insert(1, ["-" * (width - 1) + (":" if flush else "-") for width, flush in columns])
    padded = (
        [c.rjust(w) if flush else c.ljust(w) for c, (w, flush) in zip(line, columns, strict=True)]
        for line in lines
    )
    return "\n".join(f"| {' | '.join(line)} |" for line in padded)
