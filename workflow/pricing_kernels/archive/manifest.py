"""Decide what the archive may hold. Nothing goes in that is not listed here."""

from pathlib import Path
from typing import Any

import yaml

from pricing_kernels.archive.relocate import Relocation
from pricing_kernels.pipeline.fingerprint import PACKAGE
from pricing_kernels.pipeline.job import Job
from pricing_kernels.pipeline.planner import Plan
from pricing_kernels.pipeline.project import Project
from pricing_kernels.pipeline.steps import token

_CODE = {
    ".": ["Snakefile", "Makefile", "pyproject.toml", "README.md", "LICENSE", "CITATION.cff"],
    "config": ["README.md"],
    "envs": ["*.yaml", "*.lock"],
    "profiles": ["*/*.yaml"],
    "resources": ["sources.csv", "published/*.csv"],
    "docs": ["*.md", "images/*"],
    "workflow": ["Snakefile", "rules/**/*.smk", "schemas/*.yaml", "scripts/*.py", "report/*.rst"],
    "tests": ["**/*.py", "**/*.yaml", "**/*.sh", "**/*.conf"],
    "benchmarks": ["*.py"],
}
_LIBRARY_ENDINGS = {".py", ".typed", ".mplstyle", ".j2", ".css"}


def _code(root: Path) -> dict[str, str]:
    """Map names in the archive to the project's files, in a clone or an installed wheel."""
    listed = (f for top, globs in _CODE.items() for g in globs for f in (root / top).glob(g))
    code = {str(file.relative_to(root)): str(file) for file in listed}
    for file in PACKAGE.rglob("*"):
        inside = file.relative_to(PACKAGE)
        if file.suffix in _LIBRARY_ENDINGS and inside.parts[0] != "project":
            code[f"workflow/{PACKAGE.name}/{inside}"] = str(file)
    return dict(sorted(code.items()))


def _owners(project: Project) -> dict[str, bool]:
    """Say for each of the user's files whether every data set that names it allows sharing."""
    allowed: dict[str, bool] = {}
    for name, entry in project.config["datasets"].items():
        plan = project.plans[name]
        jobs = [job for job in project.exhibits(name).values() if isinstance(job, Job)]
        named = Relocation(plan.sources(jobs))
        named.rewrite(entry)
        for file in named.places:
            allowed[file] = allowed.get(file, True) and entry.get("redistributable", False)
    return allowed


def _jobs(plan: Plan, outline: dict[str, Any]) -> list[dict[str, Any]]:
    """List the jobs behind the exhibits that were built, with the outside files of each."""
    built = {exhibit["rule"] for exhibit in outline["exhibits"] if not exhibit["omitted"]}
    finals = [plan.job(step) for step in plan.pipeline.steps if step.rule in built]
    needed = set(plan.upstream([job for job in finals if isinstance(job, Job)]))
    records = []
    for step in plan.pipeline.steps:
        for part in [None] if step.parts is None else step.parts_of(plan.dataset):
            outputs = step.outputs(plan.folder, token(part or ""))
            job = plan.producer(outputs[0])
            if job and (step.rule in built or needed.intersection(outputs)):
                record = {"rule": step.rule, "call": job.call, "outputs": outputs}
                record["log"] = step.stem("logs", plan.folder, token(part or ""))
                restates = step.kind == "panel" or step.restates
                records.append({**record, "restates": restates, "sources": plan.sources([job])})
    return records


def manifest(project: Project, outlines: list[dict[str, Any]]) -> dict[str, Any]:
    """Describe the archive of the outlined data sets: code, config, sources and jobs."""
    jobs = [job for outline in outlines for job in _jobs(project.plans[outline["name"]], outline)]
    names = {path: name for job in jobs for path, name in job["sources"].items()}
    relocation = Relocation(names)
    config = {key: value for key, value in project.config.items() if key != "mirrors"}
    config.update(raw_dir="resources/raw", datasets=relocation.rewrite(config["datasets"]))
    shareable, owners = config.get("redistributable", []), _owners(project)
    sources = {}
    for path, name in sorted(names.items()):
        folder = name.split("/")[0] if name else None
        sources[path] = {
            "place": relocation.places.get(path, f"resources/raw/{folder}/{Path(path).name}"),
            "included": folder in shareable if name else owners.get(path, False),
            "publisher": project.raw.source(name) if name else None,
        }
    pages = ("scorecard.csv", "report.html", "exhibits.tex")
    reports = [f"results/{outline['name']}/{page}" for outline in outlines for page in pages]
    code = _code(project.root)
    return {
        "code": code,
        "config": yaml.safe_dump(config, sort_keys=False, allow_unicode=True),
        "seed": config["seed"],
        "tolerances": project.datasets[config["build"][0]].settings("verify"),
        "french_shareable": "french" in shareable,
        "sources": sources,
        "outlines": outlines,
        "jobs": jobs,
        "reports": reports,
        "inputs": [*reports, *(file for job in jobs for file in job["outputs"]), *code.values()],
    }
