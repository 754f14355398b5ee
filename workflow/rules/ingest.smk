WHEAT = "work/wheat.npy"


rule ingest_wheat:
    """Read and check the wheat. A bad file stops here, before any result is touched."""
    input:
        path=config["data"]["wheat"] or source("workflow/data/wheat.csv"),
        code=tracked("ingest_wheat"),
    output:
        grid=WHEAT,
    log:
        "logs/ingest_wheat.log",
    params:
        bundled=config["data"]["wheat"] is None,
    run:
        run_script("ingest/wheat", locals())


rule wheat_summary:
    """The shape, mean, variance and checksum of the wheat."""
    input:
        wheat=WHEAT,
        code=tracked("wheat_summary"),
    output:
        table=exhibit("results/wheat/summary.csv"),
    log:
        "logs/wheat_summary.log",
    run:
        run_script("ingest/summary", locals())


rule wheat_map:
    """The wheat yields, north up."""
    input:
        wheat=WHEAT,
        code=tracked("wheat_map"),
    output:
        **figure("results/wheat/map"),
    log:
        "logs/wheat_map.log",
    run:
        run_script("ingest/map", locals())
