import pandas as pd
import pytest

from running import own_dataset, rules_in, snakemake

pytestmark = pytest.mark.workflow


def test_a_users_assets_and_model_are_compared_without_options(tmp_path):
    config = own_dataset(tmp_path, months=240)
    snakemake(tmp_path, "results/mine/compare/table_distances.csv", config=config)
    table = tmp_path / "results" / "mine" / "compare" / "table_distances.csv"
    cells = pd.read_csv(table).set_index(["panel", "column", "row"])["value"].sort_index()
    assert cells["my_sort", "months"].to_dict() == {"constant": 114, "isdf": 114, "my_model": 114}
    assert "option-based kernels" in table.with_suffix(".md").read_text("utf-8")


@pytest.mark.parametrize(("name", "simulated"), [("demo", True), ("mine", False)])
def test_real_portfolios_and_the_simulated_economy_never_meet(tmp_path, name, simulated):
    config = own_dataset(tmp_path, extends="demo")
    rules = rules_in(snakemake(tmp_path, "-n", f"results/{name}/compare/pricing.nc", config=config))
    assert ("simulate_economy" in rules) == simulated
    assert ("panel_assets" in rules) == ("panel_factors" in rules) == (not simulated)
