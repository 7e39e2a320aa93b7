"""Every analysis of a model, on one page that needs nothing else."""
