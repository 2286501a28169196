import os
import shutil
import sys
import tomllib

import pytest
from packaging.requirements import Requirement

import linked_envs
from pricing_kernels.cli import snakemake_arguments
from running import ROOT, copy_of_project, own_dataset, run

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


@pytest.mark.workflow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_command_runs_in_an_empty_folder(tmp_path, source):
    clone = copy_of_project(tmp_path / "clone")
    if source == "git":
        if not shutil.which("git"):
            pytest.skip("needs git")
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        for step in (["init"], ["add", "."], [*identity, "commit", "-m", "Copy"]):
            run(["git", *step], clone)
    origin = f"git+{clone.as_uri()}" if source == "git" else str(clone)
    run([*PIP, "wheel", *OFFLINE, "--wheel-dir", "dist", origin], tmp_path)
    shutil.rmtree(clone)
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    python = linked_envs.create(tmp_path / "a vénv", [Requirement(text).name for text in needs])
    run([*PIP, "--python", python, "install", *OFFLINE, *(tmp_path / "dist").iterdir()], tmp_path)

    folder = tmp_path / "empty földer"
    (folder / "config").mkdir(parents=True)
    env = {**os.environ, "PATH": os.defpath, "PYTHONPATH": ""}
    command = python.with_name("pricing-kernels")
    run([command, "results/demo/panels/factors_capm.nc"], folder, env=env)
    assert (folder / "results/demo/panels/factors_capm.nc").is_file()
    typed = "import importlib.resources as r; r.read_text('pricing_kernels', 'py.typed')"
    run([python, "-c", typed], folder, env=env)
    if source == "wheel":
        (folder / "config/config.yaml").write_text(str(own_dataset(folder)), encoding="utf-8")
        run([command, "archive"], folder, env=env)
        listing = run(["tar", "tzf", "results/pricing-kernels.tar.gz"], folder)
        assert "pricing-kernels/workflow/pricing_kernels/hj/" in listing
        assert "/project/" not in listing


def test_cores_and_packaged_profiles():
    assert snakemake_arguments(["public"])[:2] == ["--cores", "all"]
    assert "all" not in snakemake_arguments(["-c2"])
    assert snakemake_arguments(["--profile", "slurm"])[-1] == str(ROOT / "profiles" / "slurm")
