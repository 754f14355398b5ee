ORANGES = ["oranges"] * bool(config["data"]["oranges"])
JUDGED = [*PAPERS, *ORANGES]
FOLDERS = ["wheat", *JUDGED, "comparison"]
CAUSES = source("workflow/data/findings.yaml")
# All that the replication's numbers depend on, besides the data.
SETTINGS = {key: config[key] for key in ("seed", *PAPERS)}
SETTINGS["ha"] = {key: value for key, value in HA.items() if key != "chunk_size"}


def tables_for(wildcards):
    wheat = ["wheat"] * (wildcards.paper in ("whittle", "moran", "avadhani"))
    return results(*wheat, wildcards.paper, suffix=".csv")


def claims_for(wildcards):
    judged_apart = (wildcards.paper, wildcards.table) == ("whittle", "table4") and ORANGES
    return f"results/{'oranges' if judged_apart else wildcards.paper}/claims.csv"


rule verdicts:
    """Judge every printed number, equation and statement of one paper."""
    input:
        tables=tables_for,
        printed=[source(f"workflow/data/printed/{x}.csv") for x in ("whittle", "avadhani", "ha")],
        causes=CAUSES,
        code=tracked("verdicts"),
    output:
        claims=exhibit("results/{paper}/claims.csv"),
        findings=exhibit("results/{paper}/findings.csv"),
    log:
        "logs/verdicts.{paper}.log",
    wildcard_constraints:
        paper="|".join([*PAPERS, "oranges"]),
    params:
        model=lambda wildcards: MODEL if wildcards.paper == "ha" else {},
    run:
        run_script("report/verdicts", locals())


rule claims:
    """The verdicts and findings of all the papers."""
    input:
        claims=[f"results/{x}/claims.csv" for x in JUDGED],
        findings=[f"results/{x}/findings.csv" for x in JUDGED],
        causes=CAUSES,
        code=tracked("claims"),
    output:
        claims=exhibit("results/claims.csv"),
        findings=exhibit("results/findings.csv"),
    log:
        "logs/claims.log",
    run:
        run_script("report/claims", locals())


rule latex_table:
    """A printed table in the paper's layout, with the computed values and verdicts, for booktabs."""
    input:
        claims=claims_for,
        code=tracked("latex_table"),
    output:
        latex="results/{paper}/{table}.tex",
    log:
        "logs/latex_table.{paper}.{table}.log",
    wildcard_constraints:
        paper="whittle|oranges|avadhani|ha",
        table=r"table\d?",
    run:
        run_script("report/latex", locals())


rule report_page:
    """The article, as a page with every claim and in Markdown."""
    input:
        claims="results/claims.csv",
        findings="results/findings.csv",
        files=results(*FOLDERS, suffix=".csv") + results(*FOLDERS, suffix=".png"),
        templates=PAGE
        + [source(f"workflow/report/{x}") for x in sorted(os.listdir(source("workflow/report")))],
        causes=CAUSES,
        code=tracked("report_page"),
    output:
        page=exhibit("results/report.html"),
        summary="results/README.md",
    log:
        "logs/report_page.log",
    params:
        exhibits=exhibits(*FOLDERS),
        settings=SETTINGS,
    run:
        run_script("report/page", locals())


rule report:
    """The report, with all that it shows."""
    input:
        results(*FOLDERS),
        rules.report_page.output,
        rules.whittle.input,
        rules.avadhani.input,
        rules.ha.input,


EVERYTHING = [*rules.report.input, *rules.fields.input]
