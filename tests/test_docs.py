"""The tutorials run as they are written, and the manual's links and references hold."""

import re
import shlex

import pytest

from pricing_kernels.exhibits.cells import read_cells
from pricing_kernels.pipeline.key_reference import config_readme
from running import ROOT, copy_of_project, snakemake

PAGES = [ROOT / "README.md", ROOT / "config" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text)


def test_the_python_tutorial():
    names = {}
    for block in blocks("python.md", "python"):
        exec(block, names)
    assert (names["kernel"] > 0).all()
    assert names["solution"]["hj_distance"].item() == pytest.approx(6.2995e-4, rel=1e-3)


@pytest.mark.workflow
def test_the_own_data_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(blocks("own-data.md", "python")[0], {})
    (tmp_path / "mine.yaml").write_text(blocks("own-data.md", "yaml")[0])
    for line in blocks("own-data.md", "sh"):
        snakemake(tmp_path, *shlex.split(line)[1:], "test.yaml")
    assert ("my_sort", "my_model", "distance") in read_cells("results/mine/hj/table_models.csv")
    assert read_cells("results/mine/isdf/table_own.csv")
    assert "datasets.mine.options" in (tmp_path / "results/mine/report.html").read_text("utf-8")


@pytest.mark.workflow
def test_adding_a_sixth_paper(tmp_path):
    workflow = copy_of_project(tmp_path) / "workflow"
    (workflow / "pricing_kernels" / "sharpe").mkdir()
    text = (ROOT / "docs" / "development.md").read_text(encoding="utf-8")
    for path, code in re.findall(r"(?s)`workflow/(\S+)`\.[^`]*```\w+\n(.*?)```", text):
        (workflow / path).write_text(code)
    snakemake(tmp_path, "demo_sharpe", root=tmp_path)
    cells = read_cells(tmp_path / "results/demo/sharpe/table_01.csv")
    assert len(cells) == 30
    assert 0 < cells["industries", "Utils", "ratio"] < 1


def test_the_config_reference_is_current():
    written = (ROOT / "config" / "README.md").read_text(encoding="utf-8")
    assert written == config_readme(ROOT), "run `make config-docs`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target
