rule verify:
    """Rebuild in a scratch folder, and name every number that differs from results/."""
    localrule: True
    threads: os.cpu_count() or 1
    params:
        python=PYTHON,
        config=lambda _: json.dumps(config),
    shell:
        "{params.python:q} -m scripts.archive.verify {threads} {params.config:q}"


rule archive:
    """One file in dist/ from which all of this rebuilds without a network."""
    input:
        EVERYTHING,
    localrule: True
    params:
        python=PYTHON,
        config=lambda _: json.dumps(config),
    shell:
        "{params.python:q} -m scripts.archive.pack {params.config:q} {input:q}"
