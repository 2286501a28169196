import pytest

from pricing_kernels.pipeline.project import Project
from running import ROOT


def project(**config):
    return Project(ROOT, config)


def test_text_from_the_command_line_takes_the_schemas_types():
    config = project(download="false", seed="7", build="public", verify={"relative": "1e-3"}).config
    assert (config["download"], config["seed"], config["build"]) == (False, 7, ["public"])
    assert config["verify"] == {"relative": 0.001}


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"raw_dri": "x"}, "Did you mean `raw_dir`"),
        ({"verify": {"relativ": 1}}, "`verify.relativ`. Did you mean `relative`"),
        ({"datasets": {"a": {"test_asets": {}}}}, "Did you mean `test_assets`"),
        ({"datasets": {"a": {"factors": {"m": {"file": "f", "unit": "x"}}}}}, "mean `units`"),
        ({"datasets": {"a": {"factors": {"m": {"file": "f", "units": "pct"}}}}}, "mean `percent`"),
        ({"datasets": {"a": {"factors": {"m": 3}}}}, "`datasets.a.factors.m`"),
        ({"datasets": {"a": {"extends": "pubic"}}}, "Did you mean `public`"),
        ({"datasets": {"a": {"extends": "b"}, "b": {"extends": "a"}}}, "cannot extend"),
        ({"datasets": {"../a": {}}}, "name is a letter"),
        ({"datasets": {"archive": {}}}, "not the name of a rule"),
        ({"build": ["dmeo"]}, "Did you mean `demo`"),
        ({"seed": "many"}, "`seed`"),
    ],
)
def test_a_wrong_config_is_refused_in_plain_words(capsys, config, message):
    with pytest.raises(SystemExit):
        project(**config)
    assert message in capsys.readouterr().err


def test_a_data_set_inherits_inputs_and_overrides_settings():
    datasets = project(
        verify={"relative": 1, "absolute": 2},
        datasets={
            "a": {"extends": "demo", "test_assets": {"x": "x.csv"}, "verify": {"relative": 3}},
            "b": {"extends": "a", "test_assets": {"y": "y.csv"}},
        },
    ).datasets
    assert datasets["b"].base == "demo"
    assert datasets["b"].asset_sets == [*datasets["demo"].asset_sets, "x", "y"]
    assert datasets["b"].settings("verify") == {"relative": 3, "absolute": 2}
    assert datasets["demo"].settings("verify") == {"relative": 1, "absolute": 2}


def test_raw_files_are_found_in_any_published_form(tmp_path):
    (tmp_path / "french").mkdir()
    (tmp_path / "later").mkdir()
    for name in ("french/a_Daily.TXT", "french/b.CSV", "french/b_daily.csv", "later/b_CSV.zip"):
        (tmp_path / name).touch()
    entry = {"extends": "public", "french_dir": str(tmp_path / "later")}
    datasets = project(raw_dir=str(tmp_path), datasets={"new": entry}).datasets
    assert datasets["public"].find_raw("french/b").name == "b.CSV"
    assert datasets["new"].find_raw("french/b").name == "b_CSV.zip"
    assert datasets["new"].find_raw("french/a_daily").name == "a_Daily.TXT"
    assert datasets["public"].find_raw("french/a") is None
