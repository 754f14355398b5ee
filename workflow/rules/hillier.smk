rule hillier_variance:
    """The exact variance of the variogram estimator at every point of the three figures."""
    output:
        table="results/hillier/variance.csv",
    log:
        "logs/hillier_variance.log",
    resources:
        mem_mb=500,
    shell:
        script("hillier/variance")


rule hillier_fig1:
    """Fig. 1: the variance for independent values, by squared distance and dimension."""
    input:
        table="results/hillier/variance.csv",
    output:
        **figure("results/hillier/fig1"),
    log:
        "logs/hillier_fig1.log",
    resources:
        mem_mb=300,
    shell:
        script("hillier/fig1_figure")


rule hillier_fig2:
    """Fig. 2: the variance for a spherical variogram."""
    input:
        table="results/hillier/variance.csv",
    output:
        **figure("results/hillier/fig2"),
    log:
        "logs/hillier_fig2.log",
    resources:
        mem_mb=300,
    params:
        model="spherical",
    shell:
        script("hillier/range_figure")


rule hillier_fig3:
    """Fig. 3: the variance for an exponential variogram."""
    input:
        table="results/hillier/variance.csv",
    output:
        **figure("results/hillier/fig3"),
    log:
        "logs/hillier_fig3.log",
    resources:
        mem_mb=300,
    params:
        model="exponential",
    shell:
        script("hillier/range_figure")


rule hillier_counts:
    """Decompositions and pairs on the figures' grids, by generating function."""
    output:
        table="results/hillier/counts.csv",
    log:
        "logs/hillier_counts.log",
    resources:
        mem_mb=300,
    shell:
        script("hillier/counts")


rule hillier_study:
    """What generalised least squares gains over ordinary and weighted, by simulation."""
    output:
        table="results/hillier/study.csv",
    log:
        "logs/hillier_study.log",
    resources:
        mem_mb=600,
    params:
        seed=config["seed"],
        study=config["hillier"]["study"],
    shell:
        script("hillier/study")


rule hillier_study_figure:
    """The error of each way to fit a variogram, as a share of that of ordinary least squares."""
    input:
        table="results/hillier/study.csv",
    output:
        **figure("results/hillier/study"),
    log:
        "logs/hillier_study_figure.log",
    resources:
        mem_mb=300,
    shell:
        script("hillier/study_figure")


rule hillier_checks:
    """The paper's equations and statements, each held against an independent computation."""
    input:
        variance="results/hillier/variance.csv",
    output:
        table="results/hillier/checks.csv",
    log:
        "logs/hillier_checks.log",
    resources:
        mem_mb=300,
    shell:
        script("hillier/checks")


rule hillier:
    """Everything for Hillier and Martellosio (2006)."""
    input:
        results(workflow, "hillier"),
        "results/hillier/claims.csv",
