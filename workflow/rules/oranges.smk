DOWNLOAD = "downloads/batchelor.navel1.uniformity.txt"


rule download_oranges:
    """Fetch the pinned orange yields and check their SHA-256."""
    output:
        data=update(DOWNLOAD),
    log:
        "logs/download_oranges.log",
    localrule: True
    resources:
        mem_mb=300,
    params:
        url=config["data"]["oranges_url"],
        kept=DOWNLOAD,
    shell:
        script("oranges/download")


rule ingest_oranges:
    """Read and check the oranges, and put north first."""
    input:
        path=config["data"]["oranges"] or DOWNLOAD,
    output:
        grid="work/oranges.npy",
    log:
        "logs/ingest_oranges.log",
    resources:
        mem_mb=300,
    shell:
        script("oranges/ingest")


rule oranges_search:
    """For every tree, the one change of yield that brings the data nearest to the printed table."""
    input:
        oranges="work/oranges.npy",
        printed=source("workflow/data/printed/whittle.csv"),
    output:
        table="results/oranges/search.csv",
    log:
        "logs/oranges_search.log",
    resources:
        mem_mb=300,
    shell:
        script("oranges/search")


rule oranges_search_figure:
    """How near to the printed Table 4 a change to one tree can bring the data."""
    input:
        table="results/oranges/search.csv",
    output:
        **figure("results/oranges/search"),
    log:
        "logs/oranges_search_figure.log",
    resources:
        mem_mb=300,
    shell:
        script("oranges/search_figure")


rule oranges_table4:
    """Table 4 from the published yields, and with the one tree changed."""
    input:
        oranges="work/oranges.npy",
        search="results/oranges/search.csv",
    output:
        table="results/oranges/table4.csv",
        summary="results/oranges/summary.csv",
    log:
        "logs/oranges_table4.log",
    resources:
        mem_mb=300,
    shell:
        script("oranges/table4")


rule oranges_noisy_fit:
    """The fit that Whittle gave up: autoregression plus noise (51), by his likelihood."""
    input:
        oranges="work/oranges.npy",
        search="results/oranges/search.csv",
    output:
        table="results/oranges/noisy_fit.csv",
    log:
        "logs/oranges_noisy_fit.log",
    resources:
        mem_mb=400,
    shell:
        script("oranges/noisy_fit")


rule oranges:
    """Whittle's oranges, from data.oranges or else from a download."""
    input:
        results(workflow, "oranges"),
        "results/oranges/claims.csv",
