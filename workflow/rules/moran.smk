rule moran_moments:
    """The moments of I by Moran's formulas, from the matrices, and by simulation."""
    input:
        code=tracked("moran_moments"),
    output:
        table=exhibit("results/moran/moments.csv"),
        distribution=exhibit("results/moran/distribution.csv"),
    log:
        "logs/moran_moments.log",
    params:
        seed=config["seed"],
        grids=config["moran"]["grids"],
        replicates=config["moran"]["replicates"],
    run:
        run_script("moran/moments", locals())


rule moran_distribution:
    """The simulated distribution of I, standardised, against the normal."""
    input:
        table="results/moran/distribution.csv",
        code=tracked("moran_distribution"),
    output:
        **figure("results/moran/distribution"),
    log:
        "logs/moran_distribution.log",
    run:
        run_script("moran/distribution_figure", locals())


rule moran_wheat:
    """Moran's test on the wheat by four methods, with each alternative."""
    input:
        wheat=WHEAT,
        code=tracked("moran_wheat"),
    output:
        table=exhibit("results/moran/wheat.csv"),
    log:
        "logs/moran_wheat.log",
    params:
        seed=config["seed"],
        permutations=config["moran"]["permutations"],
    run:
        run_script("moran/wheat", locals())


rule moran_integration:
    """The factor by which integration over plots multiplies a correlation, lag by lag."""
    input:
        code=tracked("moran_integration"),
    output:
        table=exhibit("results/moran/integration.csv"),
    log:
        "logs/moran_integration.log",
    run:
        run_script("moran/integration", locals())


rule moran_integration_figure:
    """Integration multiplies a separable exponential by a constant, and an isotropic one by no constant."""
    input:
        table="results/moran/integration.csv",
        code=tracked("moran_integration_figure"),
    output:
        **figure("results/moran/integration"),
    log:
        "logs/moran_integration_figure.log",
    run:
        run_script("moran/integration_figure", locals())


rule moran_checks:
    """The paper's equations and statements, each held against an independent computation."""
    input:
        moments="results/moran/moments.csv",
        integration="results/moran/integration.csv",
        code=tracked("moran_checks"),
    output:
        table=exhibit("results/moran/checks.csv"),
    log:
        "logs/moran_checks.log",
    run:
        run_script("moran/checks", locals())


rule moran:
    """Everything for Moran (1950)."""
    input:
        results("wheat", "moran"),
        "results/moran/claims.csv",
