from pricing_kernels.pipeline.lock import hold_lock


onstart:
    with plain_errors():
        hold_lock(Path(".snakemake", "run.lock"))
    methods = {method.name for method in workflow.deployment_settings.deployment_method}
    where = "the conda environments in envs/" if "CONDA" in methods else "the current Python"
    logger.info(f"Software: jobs run in {where}.")
