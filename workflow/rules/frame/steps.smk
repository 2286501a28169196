# One rule for each declared step.


def reported(step):
    """Mark an exhibit's CSV or PNG for `snakemake --report`."""
    shown = {".csv", ".png"}
    return [
        (
            report(
                path,
                caption="../../report/exhibit.rst",
                category=pipeline.studies[step.folder].title,
                subcategory="{dataset}",
                labels={"exhibit": step.name, "caption": step.caption},
            )
            if Path(path).suffix in shown
            else path
        )
        for path in step.outputs()
    ]


STAGES = {
    "generator": ("panels", "generator"),
    "panel": ("panels", "dataset"),
    "estimate": ("estimates", "dataset"),
    "table": ("exhibits", "table"),
    "figure": ("exhibits", "figure"),
}

for step in pipeline.steps:
    environment, script = STAGES[step.kind]

    rule:
        name:
            step.rule
        input:
            project.inputs(step),
        output:
            reported(step) if step.is_exhibit else step.outputs(),
        log:
            step.stem("logs") + ".log",
        benchmark:
            step.stem("logs") + ".benchmark.tsv"
        wildcard_constraints:
            part=project.part_pattern(step),
        conda:
            f"../../../envs/{environment}.yaml"
        resources:
            mem_mb=step.mem_mb,
            runtime=step.minutes,
        params:
            job=project.job(step),
            code=project.step_code(step),
            script=script,
            caption=project.caption(step),
        script:
            "../../scripts/{params.script}.py"
