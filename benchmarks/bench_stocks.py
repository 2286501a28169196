"""Reading and sorting a large stock file: peak memory, and time against rows."""

import tempfile
from pathlib import Path

from benchmarks.harness import Result, in_fresh_process
from pricing_kernels.nonlinear.stocks.panels import own_panel
from pricing_kernels.simulation.paths import simulate_days
from pricing_kernels.simulation.stock_files import legacy_table
from pricing_kernels.simulation.stocks import payoffs, simulate_stocks
from pricing_kernels.simulation.vendor_csv import write_csv

_DAYS, _STOCKS = 2_500, 2_000


def _sort(folder: Path) -> None:
    truth = simulate_days(0, "main")
    extras = {"characteristics": folder / "characteristics.csv"}
    panel = own_panel([folder / "stocks.csv"], extras, {}, truth[["vix"]])
    if panel.sizes["sort"] != 14:
        raise RuntimeError(f"Only {panel.sizes['sort']} of the 14 sorts were formed.")


def _measure(days: int) -> tuple[float, float]:
    stocks = simulate_stocks(payoffs(simulate_days(0, "main"))[:days], _STOCKS, 0, "benchmark")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_csv(legacy_table(stocks.rows), folder / "stocks.csv")
        stocks.characteristics.to_csv(folder / "characteristics.csv", index=False)
        del stocks
        return in_fresh_process(_sort, folder)


def run() -> list[Result]:
    """Form all 14 sorts and the factors from CSV files of 2.5 and 5 million rows."""
    half_seconds, half_peak = _measure(_DAYS // 2)
    seconds, peak = _measure(_DAYS)
    size = f"{_DAYS * _STOCKS:,} rows ({_STOCKS:,} stocks), 14 sorts"
    return [
        Result(
            "Stock sorts: peak memory",
            peak,
            "MB",
            f"{size}; {half_peak:.0f} MB for half the rows",
            at_most=2048,
        ),
        Result(
            "Stock sorts: time for twice the rows",
            seconds / half_seconds,
            "×",
            f"{seconds:.1f} CPU seconds for {size}; {half_seconds:.1f} for half",
            at_most=2.5,
        ),
    ]
