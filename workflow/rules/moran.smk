rule moran_moments:
    """The moments of I by Moran's formulas, from the matrices, and by simulation."""
    output:
        table="results/moran/moments.csv",
        distribution="results/moran/distribution.csv",
    log:
        "logs/moran_moments.log",
    resources:
        mem_mb=300,
    params:
        seed=config["seed"],
        grids=config["moran"]["grids"],
        replicates=config["moran"]["replicates"],
    shell:
        script("moran/moments")


rule moran_distribution:
    """The simulated distribution of I, standardised, against the normal."""
    input:
        table="results/moran/distribution.csv",
    output:
        **figure("results/moran/distribution"),
    log:
        "logs/moran_distribution.log",
    resources:
        mem_mb=300,
    shell:
        script("moran/distribution_figure")


rule moran_wheat:
    """Moran's test on the wheat by four methods, with each alternative."""
    input:
        wheat=WHEAT,
    output:
        table="results/moran/wheat.csv",
    log:
        "logs/moran_wheat.log",
    resources:
        mem_mb=300,
    params:
        seed=config["seed"],
        permutations=config["moran"]["permutations"],
    shell:
        script("moran/wheat")


rule moran_integration:
    """The factor by which integration over plots multiplies a correlation, lag by lag."""
    output:
        table="results/moran/integration.csv",
    log:
        "logs/moran_integration.log",
    resources:
        mem_mb=300,
    shell:
        script("moran/integration")


rule moran_integration_figure:
    """Integration multiplies a separable exponential by a constant, and an isotropic one by no constant."""
    input:
        table="results/moran/integration.csv",
    output:
        **figure("results/moran/integration"),
    log:
        "logs/moran_integration_figure.log",
    resources:
        mem_mb=300,
    shell:
        script("moran/integration_figure")


rule moran_checks:
    """The paper's equations and statements, each held against an independent computation."""
    input:
        moments="results/moran/moments.csv",
        integration="results/moran/integration.csv",
    output:
        table="results/moran/checks.csv",
    log:
        "logs/moran_checks.log",
    resources:
        mem_mb=300,
    shell:
        script("moran/checks")


rule moran:
    """Everything for Moran (1950)."""
    input:
        results(workflow, "wheat", "moran"),
        "results/moran/claims.csv",
