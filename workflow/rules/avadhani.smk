rule avadhani_table:
    """The table as Avadhani computed it, with Patankar's trend and estimates."""
    input:
        wheat=WHEAT,
    output:
        table="results/avadhani/table.csv",
        trend="results/avadhani/trend.csv",
    log:
        "logs/avadhani_table.log",
    resources:
        mem_mb=300,
    shell:
        script("avadhani/table")


rule avadhani_errors:
    """Standard errors by the printed formulas, by the corrected ones, and by simulation."""
    input:
        wheat=WHEAT,
    output:
        table="results/avadhani/errors.csv",
    log:
        "logs/avadhani_errors.log",
    resources:
        mem_mb=300,
    params:
        seed=config["seed"],
        replicates=config["avadhani"]["replicates"],
    shell:
        script("avadhani/errors")


rule avadhani_errors_figure:
    """Standard errors by each formula, against those of simulated fields."""
    input:
        table="results/avadhani/errors.csv",
    output:
        **figure("results/avadhani/errors"),
    log:
        "logs/avadhani_errors_figure.log",
    resources:
        mem_mb=300,
    shell:
        script("avadhani/errors_figure")


rule avadhani_checks:
    """The paper's equations and statements, each held against an independent computation."""
    input:
        errors="results/avadhani/errors.csv",
    output:
        table="results/avadhani/checks.csv",
    log:
        "logs/avadhani_checks.log",
    resources:
        mem_mb=300,
    shell:
        script("avadhani/checks")


rule avadhani:
    """Everything for Avadhani (1968)."""
    input:
        results(workflow, "wheat", "avadhani"),
        "results/avadhani/claims.csv",
