from latticestats.output.tables import Row
from support.results import PAPERS, read_table


def main(claims: list[str], findings: list[str]) -> dict[str, list[Row]]:
    """Verdicts on the oranges come last, and take the place of Whittle's untested ones."""
    merged = {(x["paper"], x["exhibit"], x["item"]): x for path in claims for x in read_table(path)}
    found = [row for path in findings for row in read_table(path)]
    return {
        "claims": list(merged.values()),
        "findings": sorted(found, key=lambda x: list(PAPERS).index(x["paper"])),
    }
