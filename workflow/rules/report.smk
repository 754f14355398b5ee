FOLDERS = ["wheat", *PAPERS] + ["oranges"] * bool(config["data"]["oranges"])


def tables_for(wildcards):
    wheat = ["wheat"] * (wildcards.paper in ("whittle", "moran", "avadhani"))
    return results(*wheat, wildcards.paper, suffix=".csv")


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
        code=tracked("verdicts"),
    output:
        claims=exhibit("results/{paper}/claims.csv"),
        findings=exhibit("results/{paper}/findings.csv"),
    log:
        "logs/verdicts.{paper}.log",
    wildcard_constraints:
        paper="|".join([*PAPERS, "oranges"]),
    params:
        model=model_for,
    run:
        run_script("report/verdicts", locals())


rule claims:
    """The verdicts and findings of all the papers."""
    input:
        claims=[f"results/{x}/claims.csv" for x in FOLDERS[1:]],
        findings=[f"results/{x}/findings.csv" for x in FOLDERS[1:]],
        code=tracked("claims"),
    output:
        claims=exhibit("results/claims.csv"),
        findings=exhibit("results/findings.csv"),
    log:
        "logs/claims.log",
    run:
        run_script("report/claims", locals())


rule report_page:
    """The whole replication on one page, and a summary in Markdown."""
    input:
        claims="results/claims.csv",
        findings="results/findings.csv",
        files=results(*FOLDERS, suffix=".csv") + results(*FOLDERS, suffix=".png"),
        templates=PAGE
        + [source(f"workflow/report/{x}") for x in sorted(os.listdir(source("workflow/report")))],
        code=tracked("report_page"),
    output:
        page=exhibit("results/report.html"),
        summary="results/README.md",
    log:
        "logs/report_page.log",
    params:
        exhibits=exhibits(*FOLDERS),
    run:
        run_script("report/page", locals())


rule report:
    """The report, with all that it shows."""
    input:
        results(*FOLDERS),
        rules.report_page.output,


EVERYTHING = [*rules.report.input, *rules.fields.input]
