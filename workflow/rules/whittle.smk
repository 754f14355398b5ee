rule whittle_table1:
    """Table 1: correlations of the wheat, by each of three definitions."""
    input:
        wheat=WHEAT,
    output:
        table="results/whittle/table1.csv",
    log:
        "logs/whittle_table1.log",
    resources:
        mem_mb=300,
    shell:
        script("whittle/table1")


rule whittle_correlogram:
    """Table 1 as a picture, by the Pearson definition."""
    input:
        table="results/whittle/table1.csv",
    output:
        **figure("results/whittle/table1"),
    log:
        "logs/whittle_correlogram.log",
    resources:
        mem_mb=300,
    shell:
        script("whittle/correlogram_figure")


rule whittle_table2:
    """Table 2: each scheme at its least kU, with standard errors and the tests between schemes."""
    input:
        wheat=WHEAT,
        printed=source("workflow/data/printed/whittle.csv"),
    output:
        table="results/whittle/table2.csv",
        tests="results/whittle/tests.csv",
        limits="results/whittle/limits.csv",
    log:
        "logs/whittle_table2.log",
    resources:
        mem_mb=300,
    params:
        schemes=config["whittle"]["schemes"],
    shell:
        script("whittle/table2")


rule whittle_profile:
    """kU along the line from each printed multilateral scheme to its true minimum."""
    input:
        wheat=WHEAT,
        fits="results/whittle/table2.csv",
    output:
        table="results/whittle/profile.csv",
    log:
        "logs/whittle_profile.log",
    resources:
        mem_mb=300,
    shell:
        script("whittle/profile")


rule whittle_profile_figure:
    """kU along the line from the printed coefficients to the true minimum."""
    input:
        table="results/whittle/profile.csv",
    output:
        **figure("results/whittle/profile"),
    log:
        "logs/whittle_profile_figure.log",
    resources:
        mem_mb=300,
    shell:
        script("whittle/profile_figure")


rule whittle_edges:
    """What neglecting the edges cost: the symmetric schemes by the exact likelihood."""
    input:
        wheat=WHEAT,
    output:
        table="results/whittle/edges.csv",
    log:
        "logs/whittle_edges.log",
    resources:
        mem_mb=300,
    shell:
        script("whittle/edges")


rule whittle_table3:
    """Table 3: log k by integration, beside the first terms of the series (49)."""
    output:
        table="results/whittle/table3.csv",
    log:
        "logs/whittle_table3.log",
    resources:
        mem_mb=300,
    shell:
        script("whittle/table3")


rule whittle_unilateral:
    """The unilateral representation of the scheme (28), from its spectrum."""
    output:
        table="results/whittle/fig1.csv",
    log:
        "logs/whittle_unilateral.log",
    resources:
        mem_mb=300,
    shell:
        script("whittle/unilateral")


rule whittle_fig1:
    """Fig. 1: the half-plane on which a cell is regressed, and the weights that represent (28)."""
    input:
        table="results/whittle/fig1.csv",
    output:
        **figure("results/whittle/fig1"),
    log:
        "logs/whittle_fig1.log",
    resources:
        mem_mb=300,
    shell:
        script("whittle/fig1_figure")


rule whittle_bessel:
    """Bessel and exponential curves through two of the printed correlations of the oranges."""
    input:
        printed=source("workflow/data/printed/whittle.csv"),
    output:
        curves="results/whittle/fig2.csv",
        fits="results/whittle/fig2_fits.csv",
    log:
        "logs/whittle_bessel.log",
    resources:
        mem_mb=300,
    shell:
        script("whittle/bessel")


rule whittle_fig2:
    """Fig. 2: the printed correlations of the oranges, with the Bessel and exponential curves."""
    input:
        table="results/whittle/fig2.csv",
    output:
        **figure("results/whittle/fig2"),
    log:
        "logs/whittle_fig2.log",
    resources:
        mem_mb=300,
    shell:
        script("whittle/fig2_figure")


rule whittle_checks:
    """The paper's equations and statements, each held against an independent computation."""
    input:
        wheat=WHEAT,
        fits="results/whittle/table2.csv",
        tests="results/whittle/tests.csv",
        curves="results/whittle/fig2_fits.csv",
    output:
        table="results/whittle/checks.csv",
    log:
        "logs/whittle_checks.log",
    resources:
        mem_mb=300,
    shell:
        script("whittle/checks")


rule whittle:
    """Everything for Whittle (1954) that needs no download."""
    input:
        results(workflow, "wheat", "whittle"),
        "results/whittle/claims.csv",
