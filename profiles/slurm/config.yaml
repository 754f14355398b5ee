# Add your cluster's slurm_account and slurm_partition under default-resources.
executor: slurm
jobs: 100
latency-wait: 60
slurm-status-command: squeue # sacct needs an accounting database, which not every cluster has
slurm-no-account: true # remove this line if you name an account
slurm-init-seconds-before-status-checks: 5
default-resources:
  runtime: 60 # minutes
  mem_mb: 300 # a rule that needs more says so
