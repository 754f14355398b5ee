HA = config["ha"]
# The cap keeps the list of chunks within the length of a command line.
CHUNKS = min(-(-HA["replicates"] // HA["chunk_size"]), 1000)


rule ha_chunk:
    """One share of the coverage study, as whole-number tallies that add up in any order."""
    output:
        tallies="work/ha/chunk{chunk}of{chunks}.json",
    log:
        "logs/ha_chunk.{chunk}of{chunks}.log",
    wildcard_constraints:
        chunk=r"\d+",
        chunks=r"\d+",
    resources:
        mem_mb=300,
    params:
        seed=config["seed"],
        alpha=HA["alpha"],
        order=HA["order"],
        frequencies=HA["frequencies"],
        level=HA["level"],
        grids=HA["grids"],
        replicates=HA["replicates"],
    shell:
        script("ha/chunk")


rule ha_coverage:
    """Coverage of both bands with each estimator, and the simulated bias."""
    input:
        tallies=[f"work/ha/chunk{k}of{CHUNKS}.json" for k in range(CHUNKS)],
    output:
        coverage="results/ha/coverage.csv",
        bias="results/ha/bias.csv",
    log:
        "logs/ha_coverage.log",
    resources:
        mem_mb=300,
    params:
        alpha=HA["alpha"],
        order=HA["order"],
        grids=HA["grids"],
    shell:
        script("ha/coverage")


rule ha_table1:
    """Table 1: the bias of Yule-Walker, its noncentrality, and the coverage of the paper's band."""
    input:
        coverage="results/ha/coverage.csv",
    output:
        table="results/ha/table1.csv",
    log:
        "logs/ha_table1.log",
    resources:
        mem_mb=300,
    params:
        alpha=HA["alpha"],
        order=HA["order"],
    shell:
        script("ha/table1")


rule ha_coverage_figure:
    """How often each band holds the whole spectrum, with confidence intervals."""
    input:
        table="results/ha/coverage.csv",
    output:
        **figure("results/ha/coverage"),
    log:
        "logs/ha_coverage_figure.log",
    resources:
        mem_mb=300,
    params:
        level=HA["level"],
    shell:
        script("ha/coverage_figure")


rule ha_bias_figure:
    """The bias of Yule-Walker against the formula: the grids of Table 1, and hollow, the largest square."""
    input:
        table="results/ha/bias.csv",
        growth="results/ha/growth_bias.csv",
    output:
        **figure("results/ha/bias"),
    log:
        "logs/ha_bias_figure.log",
    resources:
        mem_mb=300,
    shell:
        script("ha/bias_figure")


rule ha_band:
    """The spectrum of one simulated field inside both bands, along three lines."""
    output:
        table="results/ha/band.csv",
    log:
        "logs/ha_band.log",
    resources:
        mem_mb=300,
    params:
        seed=config["seed"],
        alpha=HA["alpha"],
        order=HA["order"],
        level=HA["level"],
        grid=HA["grids"][0],
    shell:
        script("ha/band")


rule ha_band_figure:
    """The true spectrum, a least-squares estimate from one simulated field, and both bands."""
    input:
        table="results/ha/band.csv",
    output:
        **figure("results/ha/band"),
    log:
        "logs/ha_band_figure.log",
    resources:
        mem_mb=300,
    shell:
        script("ha/band_figure")


rule ha_readings:
    """Coverage with Yule-Walker under other readings of the theorem."""
    output:
        table="results/ha/readings.csv",
    log:
        "logs/ha_readings.log",
    resources:
        mem_mb=300,
    params:
        seed=config["seed"],
        alpha=HA["alpha"],
        order=HA["order"],
        frequencies=HA["frequencies"],
        level=HA["level"],
        grids=HA["grids"],
        replicates=HA["readings"]["replicates"],
    shell:
        script("ha/readings")


rule ha_growth:
    """Coverage and bias as the grid grows."""
    output:
        coverage="results/ha/growth.csv",
        bias="results/ha/growth_bias.csv",
    log:
        "logs/ha_growth.log",
    resources:
        mem_mb=300,
    params:
        **HA["growth"],
        seed=config["seed"],
        alpha=HA["alpha"],
        order=HA["order"],
        frequencies=HA["frequencies"],
        level=HA["level"],
    shell:
        script("ha/growth")


rule ha_growth_figure:
    """Coverage as the grid grows, with confidence intervals."""
    input:
        table="results/ha/growth.csv",
    output:
        **figure("results/ha/growth"),
    log:
        "logs/ha_growth_figure.log",
    resources:
        mem_mb=300,
    params:
        level=HA["level"],
    shell:
        script("ha/growth_figure")


rule ha_field_band:
    """Coverage of the band for a user's field, with mean, variance and order unknown."""
    output:
        table="results/ha/field_band.csv",
    log:
        "logs/ha_field_band.log",
    resources:
        mem_mb=300,
    params:
        **HA["field_band"],
        seed=config["seed"],
        alpha=HA["alpha"],
        order=HA["order"],
        frequencies=HA["frequencies"],
        level=HA["level"],
    shell:
        script("ha/field_band")


rule ha_checks:
    """The paper's equations and statements, each held against an independent computation."""
    input:
        table1="results/ha/table1.csv",
        growth="results/ha/growth.csv",
        bias="results/ha/growth_bias.csv",
    output:
        table="results/ha/checks.csv",
    log:
        "logs/ha_checks.log",
    resources:
        mem_mb=300,
    params:
        seed=config["seed"],
        level=HA["level"],
    shell:
        script("ha/checks")


rule ha:
    """Everything for Ha (1999)."""
    input:
        results(workflow, "ha"),
        "results/ha/claims.csv",
