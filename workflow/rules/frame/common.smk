import json

from pricing_kernels.archive.frozen import CHECKSUMS, read_frozen
from pricing_kernels.archive.manifest import manifest
from pricing_kernels.pipeline.outline import outline
from pricing_kernels.pipeline.project import RERUN, plain_errors


def outline_of(dataset, study=None):
    """Outline a data set. What a user's data allow is known only once they are estimated on."""
    inventory = None
    if not project.plans[dataset].dataset.built_in:
        inventory = checkpoints.inventory.get(dataset=dataset, scope=study or "all").output[0]
    return outline(project, dataset, inventory, study)


def files_of(dataset, study=None, kinds=("table", "figure")):
    """Return an input function that lists the exhibits which a data set builds."""
    return lambda _: [
        file
        for exhibit in outline_of(dataset, study)["exhibits"]
        if exhibit["name"].startswith(kinds)
        for file in exhibit["files"]
    ]


def exhibit_files(wildcards):
    return files_of(wildcards.dataset)(wildcards)


def table_files(wildcards):
    return files_of(wildcards.dataset, wildcards.get("study"), "table")(wildcards)


def published_files(wildcards):
    names = [wildcards.study] if wildcards.get("study") else pipeline.studies
    files = (project.root / "resources" / "published" / f"{name}.csv" for name in names)
    return [str(file) for file in files if file.exists()]


def outline_json(wildcards):
    return json.dumps(outline_of(wildcards.dataset, wildcards.get("study")))


def estimate_files(wildcards):
    study = None if wildcards.scope == "all" else wildcards.scope
    return project.estimates(wildcards.dataset, study)


def archive_manifest(wildcards):
    return json.dumps(manifest(project, [outline_of(name) for name in project.config["build"]]))


def archive_inputs(wildcards):
    return json.loads(archive_manifest(wildcards))["inputs"]


def reported(step, path):
    """Mark an exhibit's CSV or PNG for `snakemake --report`."""
    if not path.endswith((".csv", ".png")):
        return path
    return report(
        path,
        caption="../../report/exhibit.rst",
        category=pipeline.studies[step.folder].title,
        subcategory="{dataset}",
        labels={"exhibit": step.name, "caption": step.caption},
    )


def archived_cells(wildcards):
    """Refuse before the rerun if there is no archive. It is no input: that would repack it."""
    with plain_errors():
        read_frozen(CHECKSUMS, ARCHIVE)
    return []
