"""The papers' numbered items, each with this run's findings about it."""

from latticestats.output.tables import Row
from support.results import read_table
from support.tables import Table


def findings_about(entry: Row, claims: Table) -> list[str]:
    """A claim's exhibit may name several items, as "(65), (67)" does."""
    about = [
        x["finding"]
        for x in claims.where(paper=entry["paper"])
        if x["finding"] and entry["item"] in x["exhibit"].split(", ")
    ]
    return list(dict.fromkeys(about))


def main(listed: str, claims: str) -> dict[str, list[Row]]:
    judged = read_table(claims)
    rows = [x | {"findings": " ".join(findings_about(x, judged))} for x in read_table(listed)]
    return {"ledger": rows}
