"""The only place where a verdict is given."""

from collections import Counter
from math import isnan
from pathlib import Path
from typing import Any

import yaml

from latticestats.output.pages import environment
from latticestats.output.tables import Row, Table, csv_text
from scripts.report.computed import Computed, computed_values, unmet_conditions
from support.judging import judge_count, judge_number
from support.results import read_results, read_table

NO_ORANGES = (
    "Needs the orange yields, which are not bundled: run the target `oranges`, or set data.oranges."
)
NO_VALUE = "These data and settings give no such number."
UNKNOWN = {
    "kind": "result",
    "title": "Unexplained",
    "cause": "The cause is unknown.",
    "evidence": "claims",
}
FINDING_COLUMNS = "paper,finding,kind,title,claims,cause,evidence\n"


def _printed_claim(row: Row, computed: Computed | None) -> Row:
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
    claims = [_printed_claim(row, values.get((row["exhibit"], row["item"]))) for row in numbers]
    claims += map(_checked_claim, r.get(f"{paper}/checks", []))

    unmet, known, found = unmet_conditions(r, model), yaml.safe_load(Path(causes).read_bytes()), {}
    templates, counts = environment(html=False), Counter[str]()
    for claim in claims:
        if reasons := [unmet[name] for name in claim["needs"].split() if name in unmet]:
            claim |= {"verdict": "untested", "note": f"Not comparable: {reasons[0]}."}
        elif claim["verdict"] == "differs":
            name = claim["finding"] or f"{paper}-unexplained"
            if name not in found:
                entry = known[name] if claim["finding"] else UNKNOWN
                cause = " ".join(templates.from_string(entry["cause"]).render(r=r).split())
                found[name] = entry | {
                    "cause": cause,
                    "evidence": f"results/{entry['evidence']}.csv",
                }
            counts[name] += 1
            claim["note"] = "{title}. {cause} {} See {evidence}.".format(
                claim["note"], **found[name]
            ).replace("  ", " ")
    columns = ("exhibit", "item", "printed", "computed", "verdict", "note")
    findings = [
        {
            "paper": author,
            "finding": name,
            "kind": x["kind"],
            "title": x["title"],
            "claims": counts[name],
            "cause": x["cause"],
            "evidence": x["evidence"],
        }
        for name in dict.fromkeys([*known, *found])
        if (x := found.get(name))
    ]
    return {
        "claims": [{"paper": author} | {name: claim[name] for name in columns} for claim in claims],
        "findings": csv_text(findings) if findings else FINDING_COLUMNS,
    }
