WHEAT = "work/wheat.npy"


rule ingest_wheat:
    """Read and check the wheat. A bad file stops here, before any result is touched."""
    input:
        path=config["data"]["wheat"] or source("workflow/data/wheat.csv"),
    output:
        grid=WHEAT,
    log:
        "logs/ingest_wheat.log",
    resources:
        mem_mb=300,
    params:
        bundled=config["data"]["wheat"] is None,
    shell:
        script("ingest/wheat")


rule wheat_summary:
    """The shape, mean, variance and checksum of the wheat."""
    input:
        wheat=WHEAT,
    output:
        table="results/wheat/summary.csv",
    log:
        "logs/wheat_summary.log",
    resources:
        mem_mb=300,
    shell:
        script("ingest/summary")


rule wheat_map:
    """The wheat yields, north up."""
    input:
        wheat=WHEAT,
    output:
        **figure("results/wheat/map"),
    log:
        "logs/wheat_map.log",
    resources:
        mem_mb=300,
    shell:
        script("ingest/map")
