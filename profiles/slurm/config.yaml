# snakemake --profile profiles/slurm public
# Each rule's memory and run time are declared beside it in workflow/rules/, from its benchmark.
# Add your site's slurm_account and slurm_partition to default-resources.
executor: slurm
jobs: 50
local-cores: 1
latency-wait: 60
default-resources:
  mem_mb: 500
  runtime: 5
