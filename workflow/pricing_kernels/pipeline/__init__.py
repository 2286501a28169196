"""What the Snakefile needs to plan and run jobs. Planning imports no numerical package."""
