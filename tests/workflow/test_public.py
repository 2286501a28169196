"""Check a finished public run against independently computed cells."""

import os
from pathlib import Path

import pytest

from pricing_kernels.exhibits.cells import read_cells, read_rows


@pytest.fixture(scope="module")
def results():
    folder = os.environ.get("PRICING_KERNELS_RESULTS")
    if not folder:
        pytest.skip("set PRICING_KERNELS_RESULTS to results/public of a full run")
    return Path(folder)


@pytest.mark.parametrize("study", ["isdf", "recovery", "cdi", "hj", "nonlinear"])
def test_reference_cells(real_data, results, study):
    rows = read_rows(real_data.parent / "reference" / "cells.csv")
    cells = [row for row in rows if row["study"] == study]
    assert cells
    for cell in cells:
        table = read_cells(results / study / f"{cell['exhibit']}.csv")
        ours = table[cell["panel"], cell["row"], cell["column"]]
        assert abs(ours - float(cell["checked"])) <= float(cell["tolerance"]), (cell, ours)


def test_a_printed_number_without_a_value_has_a_stated_reason(results):
    """A key that is misspelt in resources/published would otherwise pass as not comparable."""
    scores = read_rows(results / "scorecard.csv")
    assert len(scores) > 1000
    assert not [s for s in scores if s["reason"].startswith("Not computed on this data set")]


def test_exhibits_on_implied_prices_say_so(results):
    for name in ("cdi/table_01", "recovery/table_01", "nonlinear/table_02"):
        assert "Index-implied data" in (results / f"{name}.md").read_text(encoding="utf-8")
