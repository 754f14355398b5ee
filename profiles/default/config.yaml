cores: all
scheduler: greedy # the default solver takes longer to choose a job than most jobs take to run
rerun-incomplete: true # after a killed run, finish the job
nolock: true # Snakemake's lock outlives a killed run; the workflow holds one that does not
force-use-threads: true # a rule's `run:` only starts its script, so it needs no Snakemake of its own
