"""Print benchmarks as a Markdown table: `python -m benchmarks [name ...]`."""

import importlib
import os
import sys
from pathlib import Path

FOLDER = Path(__file__).parent


def main(names: list[str]) -> int:
    """Run `bench_<name>.run()` for each name, on one thread. Fail if a target is missed."""
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
    sys.path.insert(0, str(FOLDER.parent / "workflow"))
    known = sorted(path.stem.removeprefix("bench_") for path in FOLDER.glob("bench_*.py"))
    if unknown := set(names) - set(known):
        sys.exit(f"No benchmark named {', '.join(unknown)}. There are: {', '.join(known)}.")
    print("| Benchmark | Measured | Target | Detail |\n|---|---|---|---|")
    missed = 0
    for name in names or known:
        for result in importlib.import_module(f"benchmarks.bench_{name}").run():
            bounds = (("≥", result.at_least), ("≤", result.at_most))
            target = ", ".join(f"{sign} {bound:g}" for sign, bound in bounds if bound is not None)
            target += "" if result.met else " (missed)"
            missed += not result.met
            value = f"{result.value:,.0f}" if result.value >= 100 else f"{result.value:.3g}"
            print(f"| {result.name} | {value} {result.unit} | {target} | {result.detail} |")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
