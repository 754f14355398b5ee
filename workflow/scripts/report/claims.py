from pathlib import Path

from latticestats.output.tables import Row
from support.results import GRADES, read_table
from support.yaml_files import read_yaml


def main(claims: list[str], findings: list[str], causes: str) -> dict[str, list[Row]]:
    """Verdicts on the oranges come last, and take the place of Whittle's untested ones."""
    merged = {(x["paper"], x["exhibit"], x["item"]): x for path in claims for x in read_table(path)}
    found = [row for path in findings for row in read_table(path)]
    order = {name: k for k, name in enumerate(read_yaml(Path(causes)))}
    found.sort(key=lambda x: (GRADES.index(x["grade"]), order.get(x["finding"], len(order))))
    return {"claims": list(merged.values()), "findings": found}
