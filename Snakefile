# The workflow is in workflow/Snakefile. This file lets `snakemake` find it and the default profile.


include: "workflow/Snakefile"


rule everything:
    default_target: True
    input:
        rules.all.input,
