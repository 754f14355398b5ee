rule verify:
    """Rebuild in a scratch folder, and name every number that differs from results/."""
    localrule: True
    threads: os.cpu_count() or 1
    resources:
        mem_mb=2000,
    params:
        config=lambda _: json.dumps(config),
    shell:
        "{tracking.PYTHON} -m scripts.archive.verify {threads} {params.config:q}"


rule archive:
    """One file in dist/ from which all of this rebuilds without a network."""
    input:
        EVERYTHING,
    localrule: True
    resources:
        mem_mb=500,
    params:
        config=lambda _: json.dumps(config),
    shell:
        "{tracking.PYTHON} -m scripts.archive.pack {params.config:q} {input:q}"
