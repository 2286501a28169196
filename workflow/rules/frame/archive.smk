ARCHIVE = "results/pricing-kernels.tar.gz"


rule archive:
    """Pack the data sets under `build` for a journal."""
    input:
        archive_inputs,
    output:
        ARCHIVE,
    log:
        "logs/archive.log",
    conda:
        "../../../envs/exhibits.yaml"
    resources:
        mem_mb=500,
        runtime=10,
    params:
        manifest=archive_manifest,
    script:
        "../../scripts/archive.py"


rule verify:
    """Build those data sets again from raw data, and compare each cell with the archived one."""
    input:
        archived_cells,
        [files_of(RERUN + name) for name in project.config["build"]],
    log:
        "logs/verify.log",
    localrule: True
    conda:
        "../../../envs/exhibits.yaml"
    params:
        archive=ARCHIVE,
        reruns={name: RERUN + name for name in project.config["build"]},
        tolerances=project.datasets[project.config["build"][0]].settings("verify"),
    script:
        "../../scripts/verify.py"
