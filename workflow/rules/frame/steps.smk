# One rule for each declared step.


STAGES = {
    "generator": ("panels", "generator"),
    "panel": ("panels", "dataset"),
    "estimate": ("estimates", "dataset"),
    "table": ("exhibits", "table"),
    "figure": ("exhibits", "figure"),
}

for step in pipeline.steps:
    stage, script_name = STAGES[step.kind]

    rule:
        name:
            step.rule
        input:
            project.inputs(step),
        output:
            [reported(step, path) for path in step.outputs()],
        log:
            step.stem("logs") + ".log",
        benchmark:
            step.stem("logs") + ".benchmark.tsv"
        wildcard_constraints:
            part=project.part_pattern(step),
        priority: step.priority
        conda:
            f"../../../envs/{stage}.yaml"
        resources:
            mem_mb=step.mem_mb,
            runtime=step.minutes,
        params:
            job=project.job(step),
            code=project.step_code(step),
            script=script_name,
            caption=project.caption(step),
        script:
            "../../scripts/{params.script}.py"
