"""A user's small data set, from their files to the archive and back."""

import hashlib
import shutil
import sys
import tarfile

import pytest
import yaml

from pricing_kernels.exhibits.cells import read_cells
from running import own_dataset, run, snakemake

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("archive")]

TARBALL = "results/pricing-kernels.tar.gz"
TABLE = "results/mine/hj/table_models.csv"


@pytest.fixture(scope="module")
def packed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("author")
    config = own_dataset(folder, redistributable=True)
    output = snakemake(folder, "mine", "archive", config=config)
    return folder, config, output


def members(folder):
    with tarfile.open(folder / TARBALL) as archive:
        return {m.name.split("/", 1)[1]: archive.extractfile(m).read() for m in archive}


def test_own_data_builds_what_it_allows_and_lists_the_rest(packed):
    folder, _, output = packed
    assert {key[:2] for key in read_cells(folder / TABLE)} == {("my_sort", "my_model")}
    page = (folder / "results/mine/report.html").read_text(encoding="utf-8")
    for text in (output, page):
        assert "datasets.mine.options" in text
        assert "window_months" in text
    assert not (folder / "results/mine/cdi").exists()


def test_the_archive_is_whole_deterministic_and_free_of_local_paths(packed):
    folder, config, _ = packed
    first, content = (folder / TARBALL).read_bytes(), members(folder)
    listed = dict(
        line.split("  ")[::-1] for line in content.pop("archived/SHA256SUMS").decode().splitlines()
    )
    assert listed == {name: hashlib.sha256(data).hexdigest() for name, data in content.items()}
    assert {TABLE, "logs/mine/hj/models.log", "envs/requirements.lock", "Snakefile"} <= set(content)
    assert b"hj_table_models" in content["README-DATA-EDITOR.md"]
    assert not [name for name, data in content.items() if str(folder).encode() in data]
    snakemake(folder, "archive", "--force", config=config)
    assert (folder / TARBALL).read_bytes() == first


def test_files_and_their_panels_stay_out_unless_marked_redistributable(packed, tmp_path):
    def restating(folder):
        return [name for name in members(folder) if "/panels/" in name and name.endswith(".nc")]

    folder, config, _ = packed
    copy = shutil.copytree(folder, tmp_path / "copy")
    private = {**config["datasets"]["mine"], "redistributable": False}
    snakemake(copy, "archive", config={**config, "datasets": {"mine": private}})
    assert restating(folder)
    assert not restating(copy)
    assert len([name for name in members(folder) if name.startswith("resources/own")]) == 2
    assert not [name for name in members(copy) if name.startswith("resources/own")]


def test_elsewhere_the_archive_rebuilds_and_verify_names_what_moved(packed, tmp_path):
    with tarfile.open(packed[0] / TARBALL) as archive:
        archive.extractall(tmp_path / "data éditor", filter="data")
    root = tmp_path / "data éditor" / "pricing-kernels"
    verify = [sys.executable, "-m", "snakemake", "--cores", "2", "verify"]
    assert "Verified: all" in run(verify, root)
    assert (root / TABLE.replace("mine", "rerun.mine")).read_bytes() == (root / TABLE).read_bytes()

    config = yaml.safe_load((root / "config/config.yaml").read_text(encoding="utf-8"))
    returns = root / config["datasets"]["mine"]["test_assets"]["my_sort"]
    returns.write_bytes(b"".join(returns.read_bytes().splitlines(keepends=True)[:-1]))
    output = run(verify, root, ok=False)
    assert "mine/hj/table_models: panel my_sort, row my_model, column distance: was" in output
