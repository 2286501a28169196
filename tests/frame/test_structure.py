import re
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from linked_envs import pins, with_requirements
from pricing_kernels import __version__
from pricing_kernels.pipeline.fingerprint import PACKAGE, dependencies, imports
from running import ROOT

STUDIES = {"isdf", "recovery", "cdi", "hj", "nonlinear"}
LOCK = dict(re.findall(r"(?m)^([\w-]+)==(\S+)", (ROOT / "envs" / "requirements.lock").read_text()))


@pytest.mark.parametrize("path", sorted((ROOT / "envs").glob("*.yaml")), ids=lambda p: p.name)
def test_conda_files_pin_the_lock_files_minor_versions(path):
    for name, version in pins(path).items():
        assert version == ".".join(LOCK[name].split(".")[:2]), name


def test_the_lock_file_satisfies_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [text for group in project["optional-dependencies"].values() for text in group]
    needs = [Requirement(text) for text in [*project["dependencies"], *extras]]
    for need in needs:
        assert LOCK[canonicalize_name(need.name)] in need.specifier
    assert set(map(canonicalize_name, with_requirements(n.name for n in needs))) <= set(LOCK)


def test_the_citation_has_the_packages_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_studies_do_not_import_one_another_and_only_the_scorecard_knows_printed_numbers():
    for path in PACKAGE.rglob("*.py"):
        owner = path.relative_to(PACKAGE).parts[0]
        ours = (name.split(".") for name in imports(path) if name.startswith(f"{PACKAGE.name}."))
        assert owner == "compare" or {parts[1] for parts in ours} & STUDIES <= {owner}, path
        assert owner not in STUDIES or "resources/published" not in path.read_text("utf-8"), path


def test_planning_needs_no_numerical_package():
    modules = "pricing_kernels.pipeline.outline, pricing_kernels.archive.manifest"
    code = f"import sys, {modules}; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=PACKAGE.parent).returncode == 0


def test_a_figure_depends_on_the_style_and_a_panel_does_not():
    scripts = ROOT / "workflow" / "scripts"
    style = PACKAGE / "exhibits" / "journal.mplstyle"
    panel = dependencies(scripts / "dataset.py", "data.equities:demo_assets")
    assert style in dependencies(scripts / "figure.py")
    assert style not in panel
    assert PACKAGE / "data" / "dates.py" in panel
