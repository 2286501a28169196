import json

from snakemake.iocontainers import Wildcards

from pricing_kernels.pipeline.outline import outline


def outline_of(dataset, study=None):
    """Outline a data set. What a user's data allow is known only once they are estimated on."""
    inventory = None
    if not project.datasets[dataset].built_in:
        inventory = checkpoints.inventory.get(dataset=dataset, scope=study or "all").output[0]
    return outline(project, dataset, inventory, study)


def exhibit_files(wildcards, kinds=("table", "figure")):
    exhibits = outline_of(wildcards.dataset, wildcards.get("study"))["exhibits"]
    return [file for e in exhibits if e["name"].startswith(kinds) for file in e["files"]]


def table_files(wildcards):
    return exhibit_files(wildcards, "table")


def published_files(wildcards):
    names = [wildcards.study] if wildcards.get("study") else pipeline.studies
    files = (project.root / "resources" / "published" / f"{name}.csv" for name in names)
    return [str(file) for file in files if file.exists()]


def outline_json(wildcards):
    return json.dumps(outline_of(wildcards.dataset, wildcards.get("study")))


def estimate_files(wildcards):
    study = None if wildcards.scope == "all" else wildcards.scope
    return project.estimates(wildcards.dataset, study)


wildcard_constraints:
    study=either(list(pipeline.studies)),


checkpoint inventory:
    """List the estimates for which a user's data are too short."""
    input:
        estimate_files,
    output:
        "results/{dataset}/meta/inventory_{scope}.json",
    log:
        "logs/{dataset}/inventory_{scope}.log",
    conda:
        "../../../envs/estimates.yaml"
    params:
        code=project.code("inventory"),
    script:
        "../../scripts/inventory.py"


rule scorecard:
    """Put every printed number beside ours, with a grade."""
    input:
        tables=table_files,
        published=published_files,
    output:
        report(
            "results/{dataset}/scorecard.csv",
            caption="../../report/scorecard.rst",
            category="Scorecard",
            labels={"data set": "{dataset}"},
        ),
    log:
        "logs/{dataset}/scorecard.log",
    conda:
        "../../../envs/exhibits.yaml"
    params:
        outline=outline_json,
        code=project.code("scorecard"),
    script:
        "../../scripts/scorecard.py"


use rule scorecard as study_scorecard with:
    output:
        "results/{dataset}/{study}/scorecard.csv",
    log:
        "logs/{dataset}/{study}/scorecard.log",


rule report_page:
    """Gather the scorecard and all exhibits in one page, and in one LaTeX document."""
    input:
        exhibit_files,
        scorecard="results/{dataset}/scorecard.csv",
    output:
        page="results/{dataset}/report.html",
        document="results/{dataset}/exhibits.tex",
    log:
        "logs/{dataset}/report.log",
    conda:
        "../../../envs/exhibits.yaml"
    params:
        outline=outline_json,
        code=project.code("report"),
    script:
        "../../scripts/report.py"


rule pdf:
    """Compile the LaTeX document. Only this rule needs TeX, and nothing depends on it."""
    input:
        exhibit_files,
        document="results/{dataset}/exhibits.tex",
    output:
        "results/{dataset}/exhibits.pdf",
    log:
        "logs/{dataset}/pdf.log",
    conda:
        "../../../envs/exhibits.yaml"
    script:
        "../../scripts/pdf.py"


# `snakemake public` builds a data set, and `snakemake public_isdf` one study on it.
for dataset in project.datasets:

    rule:
        name:
            dataset
        input:
            f"results/{dataset}/report.html",

    for study in pipeline.studies:

        rule:
            name:
                f"{dataset}_{study}"
            input:
                lambda _, key=Wildcards(fromdict={"dataset": dataset, "study": study}): (
                    exhibit_files(key)
                ),
                f"results/{dataset}/{study}/scorecard.csv",
