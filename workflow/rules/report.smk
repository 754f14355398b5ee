FOLDERS = ["wheat", *PAPERS] + ["oranges"] * bool(config["data"]["oranges"])


def tables_for(wildcards):
    wheat = ["wheat"] * (wildcards.paper in ("whittle", "moran", "avadhani"))
    return results(workflow, *wheat, wildcards.paper, suffix=".csv")


def model_for(wildcards):
    """The settings that decide whether a printed number applies."""
    keys = ("order", "alpha", "frequencies", "level")
    return {key: HA[key] for key in keys} if wildcards.paper == "ha" else {}


rule verdicts:
    """Judge every printed number, equation and statement of one paper."""
    input:
        tables=tables_for,
        printed=[source(f"workflow/data/printed/{x}.csv") for x in ("whittle", "avadhani", "ha")],
        causes=source("workflow/data/findings.yaml"),
    output:
        claims="results/{paper}/claims.csv",
        findings="results/{paper}/findings.csv",
    log:
        "logs/verdicts.{paper}.log",
    wildcard_constraints:
        paper="|".join([*PAPERS, "oranges"]),
    resources:
        mem_mb=300,
    params:
        model=model_for,
    shell:
        script("report/verdicts")


rule claims:
    """The verdicts and findings of all the papers."""
    input:
        claims=[f"results/{x}/claims.csv" for x in FOLDERS[1:]],
        findings=[f"results/{x}/findings.csv" for x in FOLDERS[1:]],
    output:
        claims="results/claims.csv",
        findings="results/findings.csv",
    log:
        "logs/claims.log",
    resources:
        mem_mb=300,
    shell:
        script("report/claims")


rule report_page:
    """The whole replication on one page, and a summary in Markdown."""
    input:
        claims="results/claims.csv",
        findings="results/findings.csv",
        files=results(workflow, *FOLDERS, suffix=".csv")
        + results(workflow, *FOLDERS, suffix=".png"),
        templates=PAGE
        + [source(f"workflow/report/{x}") for x in sorted(os.listdir(source("workflow/report")))],
    output:
        page="results/report.html",
        summary="results/README.md",
    log:
        "logs/report_page.log",
    resources:
        mem_mb=300,
    params:
        exhibits=tracking.exhibits(workflow, *FOLDERS),
    shell:
        script("report/page")


rule report:
    """The report, with all that it shows."""
    input:
        results(workflow, *FOLDERS),
        rules.report_page.output,


EVERYTHING = [*rules.report.input, *rules.fields.input]
