# Add your cluster's slurm_account and slurm_partition to default-resources if it has no defaults.
# If it keeps no accounts (sacct fails), add "slurm-status-command: squeue".
executor: slurm
jobs: 100
keep-going: true
latency-wait: 60
default-resources:
  mem_mb: 4000
  runtime: 30
