"""The only place where a verdict is given."""

from math import isnan
from pathlib import Path
from typing import Any

from latticestats.output.tables import Row, Table
from scripts.report.computed import Computed, computed_values, unmet_conditions
from scripts.report.sentences import facts, text_environment
from support.judging import judge_count, judge_number
from support.results import read_results, read_table
from support.yaml_files import read_yaml

NO_ORANGES = (
    "Needs the orange yields, which are not bundled: run the target `oranges`, or set data.oranges."
)
NO_VALUE = "These data and settings give no such number."
UNKNOWN = {
    "grade": "not reproduced",
    "kind": "result",
    "title": "Unexplained",
    "cause": "The cause is unknown.",
    "evidence": "claims",
}
CLAIM_COLUMNS = ("exhibit", "item", "printed", "computed", "verdict", "note", "source", "finding")
FINDING_COLUMNS = ("paper", "finding", "kind", "title", "claims", "cause", "evidence", "grade")


def _printed_claim(row: Row, computed: Computed | None) -> Row:
    row = row | {"source": "paper"}
    if computed is None or isnan(computed.value):
        note = NO_ORANGES if row["exhibit"] == "Table 4" and computed is None else NO_VALUE
        return row | {
            "computed": None,
            "verdict": "untested",
            "note": note,
            "needs": "",
            "finding": "",
        }
    verdict = (judge_count if computed.is_count else judge_number)(row["printed"], computed.value)
    return row | {
        "computed": computed.value,
        "verdict": verdict,
        "note": computed.aside,
        "needs": computed.needs,
        "finding": computed.finding,
    }


def _checked_claim(row: Row) -> Row:
    verdict = {True: "match", False: "differs"}.get(row["holds"], "untested")
    computed = (
        str(row["computed"]).lower() if isinstance(row["computed"], bool) else row["computed"]
    )
    return row | {
        "printed": row["stated"],
        "computed": computed,
        "verdict": verdict,
        "note": row["how"],
    }


def main(
    tables: list[str], printed: list[str], causes: str, model: dict[str, Any], paper: str
) -> dict[str, list[Row] | str]:
    r, author = read_results(tables), "whittle" if paper == "oranges" else paper
    numbers = Table(
        row for path in printed if Path(path).stem == author for row in read_table(path)
    )
    numbers = numbers.where(exhibit="Table 4") if paper == "oranges" else numbers
    values = computed_values(paper, r, numbers)
    claims = Table(
        _printed_claim(row, values.get((row["exhibit"], row["item"]))) for row in numbers
    )
    claims += map(_checked_claim, r.get(f"{paper}/checks", []))

    unmet = unmet_conditions(r, model)
    for claim in claims:
        claim["paper"] = author
        if reasons := [unmet[name] for name in claim["needs"].split() if name in unmet]:
            claim |= {"verdict": "untested", "note": f"Not comparable: {reasons[0]}."}
        charged = claim["verdict"] == "differs" and claim["source"] == "paper"
        claim["finding"] = (claim["finding"] or f"{paper}-unexplained") if charged else ""
        if claim["verdict"] == "differs" and not charged:
            claim["note"] += f" See results/{paper}/checks.csv."

    known, findings = read_yaml(Path(causes)) | {f"{paper}-unexplained": UNKNOWN}, []
    for name, entry in known.items():
        if own := claims.where(finding=name):
            cause = text_environment().from_string(entry["cause"])
            finding = entry | {"paper": author, "finding": name, "claims": len(own)}
            finding["cause"] = " ".join(cause.render(facts(r, claims, unmet), own=own).split())
            finding["evidence"] = f"results/{entry['evidence']}.csv"
            findings.append({key: finding[key] for key in FINDING_COLUMNS})
    for finding in findings:
        for claim in claims.where(finding=finding["finding"]):
            note = "{title}. {cause} {} See {evidence}.".format(claim["note"], **finding)
            claim["note"] = " ".join(note.split())
    return {
        "claims": [{x: claim[x] for x in ("paper", *CLAIM_COLUMNS)} for claim in claims],
        "findings": findings or ",".join(FINDING_COLUMNS) + "\n",
    }
