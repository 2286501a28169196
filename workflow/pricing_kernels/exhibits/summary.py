"""Word, for each paper, what matched, what differs and why, and what was not run."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pricing_kernels.exhibits.names import number

Scores = Sequence[Mapping[str, str]]


def label(name: str) -> str:
    """Name an exhibit in a sentence."""
    return "the numbers quoted in the text" if name == "table_headline" else number(name) or name


def _series(words: Iterable[str]) -> str:
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def _commonest(reasons: Iterable[str], most: int) -> str:
    counted = Counter(filter(None, reasons)).most_common(most)
    return " ".join(f"{reason.rstrip('.')} ({count})." for reason, count in counted)


def _graded(scores: Scores) -> list[str]:
    compared = [score for score in scores if score["grade"] != "not comparable"]
    if not compared:
        return []
    count = Counter(score["grade"] for score in compared)
    sentences = [
        f"Of {len(scores):,} printed numbers, {len(compared):,} can be compared: "
        f"{count['match']:,} match, {count['close']:,} are close and {count['differs']:,} differ."
    ]
    totals = Counter(score["exhibit"] for score in compared)
    differing = [score for score in compared if score["grade"] == "differs"]
    misses = Counter(score["exhibit"] for score in differing)
    if good := [label(name) for name in totals if misses[name] <= 0.1 * totals[name]]:
        sentences.append(f"At least nine in ten match or are close in {_series(good)}.")
    if differing:
        worst = (f"{label(name)} ({n} of {totals[name]})" for name, n in misses.most_common(3))
        sentences.append(f"Most differences are in {_series(worst)}.")
        if known := _commonest((score["reason"] for score in differing), 2):
            sentences.append(f"The commonest reasons, with their counts: {known}")
        if unexplained := sum(not score["reason"] for score in differing):
            sentences.append(f"For {unexplained} the cause is not known.")
    return sentences


def _not_compared(scores: Scores) -> list[str]:
    reasons = [score["reason"] for score in scores if score["grade"] == "not comparable"]
    if not reasons:
        return []
    opening = f"All {len(scores):,} printed numbers" if len(reasons) == len(scores) else "The rest"
    return [f"{opening} are not comparable, most often because: {_commonest(reasons, 1)}"]


def _built(exhibits: Sequence[Mapping[str, Any]]) -> list[str]:
    built = [exhibit for exhibit in exhibits if not exhibit["omitted"]]
    printed = sum(bool(number(exhibit["name"])) for exhibit in exhibits)
    ours = sum(not number(exhibit["name"]) for exhibit in built)
    kinds = sorted({kind for exhibit in built for kind in exhibit["kinds"]})
    data = f", from {_series(kinds)} data" if kinds else ""
    counts = [f"{len(built) - ours} of the paper's {printed} exhibits"] if printed else []
    return [f"Built: {_series([*counts, f'{ours} of our own'])}{data}."] if built else []


def _not_run(exhibits: Sequence[Mapping[str, Any]]) -> list[str]:
    reasons = dict.fromkeys(exhibit["omitted"] for exhibit in exhibits if exhibit["omitted"])
    sentences = []
    for reason in reasons:
        names = [label(exhibit["name"]) for exhibit in exhibits if exhibit["omitted"] == reason]
        which = _series(names) if len(names) <= 4 else f"{len(names)} exhibits"
        sentences.append(f"Not run: {which}. {reason}")
    if partial := sum(bool(exhibit.get("left_out")) for exhibit in exhibits):
        sentences.append(f"Exhibits that leave out a row or panel, and say why: {partial}.")
    return sentences


def summarise(exhibits: Sequence[Mapping[str, Any]], scores: Scores) -> str:
    """Write one study's paragraph from its exhibits and its rows of the scorecard."""
    built = _built(exhibits)
    graded = [*_graded(scores), *_not_compared(scores)] if built else []
    return " ".join([*built, *graded, *_not_run(exhibits)])
