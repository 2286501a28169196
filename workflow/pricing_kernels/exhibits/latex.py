"""Print a table as booktabs LaTeX. It needs the packages booktabs and graphicx."""

import textwrap
from collections.abc import Iterator

from pricing_kernels.exhibits.latex_text import escape
from pricing_kernels.exhibits.layout import Cell, Grid

# What fits on a letter or A4 page with margins of one inch.
_LINES_PER_PAGE = 52
_CHARACTERS_PER_LINE = 130
_FIT = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"


def _stack(text: str, width: int, align: str, anchor: str) -> str:
    lines = [escape(line) for line in textwrap.wrap(text, width, break_long_words=False)]
    if len(lines) < 2:
        return "".join(lines)
    body = r"\\".join(lines)
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{align}@{{}}}}{body}\end{{tabular}}"


def _number(text: str) -> str:
    return escape(text.replace("-", "−").replace("e−", "e-"))


def _row(cells: list[Cell]) -> tuple[str, int]:
    """Return a row's LaTeX and its height in lines."""
    line = [_number(c.text) if c.is_number else _stack(c.text, 44, "l", "t") for c in cells]
    text = " & ".join(line) + r" \\"
    height = max(len(textwrap.wrap(cell.text, 44)) for cell in cells)
    if any(cell.below for cell in cells):
        below = (rf"{{\scriptsize {_number(cell.below)}}}" if cell.below else "" for cell in cells)
        return text + "\n" + " & ".join(below) + r" \\[2pt]", height + 1
    return text, height


def _blocks(grid: Grid) -> Iterator[tuple[str, int]]:
    """Yield the grid as tabulars no taller than a page, each with its height in lines."""
    aligns = ["r" if numeric else "l" for numeric in grid.numeric()]
    labels = zip(grid.header, aligns, strict=True)
    header = " & ".join(_stack(label, 14, align, "b") for label, align in labels)
    opening = [_FIT, rf"\begin{{tabular}}{{{''.join(aligns)}}}", r"\toprule", header + r" \\"]
    closing = [r"\bottomrule", r"\end{tabular}}\par\medskip"]
    lines, used = list(opening), 4
    for title, panel in grid.panels:
        for position, (text, height) in enumerate(map(_row, panel)):
            if used + height + (0 if position else 3) > _LINES_PER_PAGE:
                yield "\n".join([*lines, *closing]), used
                lines, used = list(opening), 4
            if position == 0 or len(lines) == len(opening):
                lines.append(r"\midrule")
                if title:
                    name = _stack(title + (" (continued)" if position else ""), 80, "l", "t")
                    lines.append(rf"\multicolumn{{{len(aligns)}}}{{l}}{{\itshape {name}}} \\")
                    used += 2
            lines.append(text)
            used += height
    yield "\n".join([*lines, *closing]), used


def table_latex(grids: list[Grid], title: str, label: str, notes: list[str]) -> str:
    """Return one `table` float, followed by more where the rows do not fit on a page."""
    note = " ".join(map(escape, notes))
    note_block = rf"\parbox{{\linewidth}}{{\footnotesize {note}}}"
    blocks = [block for grid in grids for block in _blocks(grid)]
    pages: list[list[str]] = [[]]
    used = 0
    # The note is set smaller than the rows, and may use the room kept for the caption.
    for text, height in [*blocks, (note_block, len(note) // _CHARACTERS_PER_LINE - 5)]:
        if pages[-1] and used + height > _LINES_PER_PAGE:
            pages, used = [*pages, []], 0
        pages[-1].append(text)
        used += height
    first = rf"\caption{{{escape(title)}}}\label{{{label}}}\medskip"
    later = rf"{escape(title)} (continued)\par\medskip"
    return "".join(
        "\n".join([r"\begin{table}[!htbp]", r"\centering\small", later if page else first, *body])
        + "\n\\end{table}\n"
        for page, body in enumerate(pages)
    )
