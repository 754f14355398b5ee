import json
from collections import defaultdict
from pathlib import Path

from scipy.stats import binomtest

from latticestats.output.tables import Row
from scripts.calibration.cases import SETTINGS, SIMULATED
from support.tables import Table

QUESTIONS = [
    *("correlation", "anisotropy", "reach", "scheme", "direction", "periodicity", "points"),
    *("warning", "trend", "outlier"),
]
MEASURES = ["false yes", "misleads", "found", "covered"]
_MOST_WRONG, _LEAST_COVERED = 0.07, 0.9
_LEAST_FOUND = {"correlation": 0.95, "anisotropy": 0.9, "periodicity": 0.9}


def _row(key: tuple[str, ...], count: int, fields: int) -> Row:
    """The interval is Wilson's. `met` is empty where no rate is aimed at."""
    question, measure = key[:2]
    rate, interval = count / fields, binomtest(count, fields).proportion_ci(method="wilson")
    least = _LEAST_COVERED if measure == "covered" else _LEAST_FOUND.get(question)
    aim, met = least, least and rate >= least
    if measure in MEASURES[:2]:
        aim, met = _MOST_WRONG, rate <= _MOST_WRONG
    names = dict(zip(("question", "measure", "truth", "setting"), key, strict=True))
    numbers = {"rate": rate, "low": float(interval.low), "high": float(interval.high)}
    return names | {"count": count, "fields": fields, **numbers, "aim": aim, "met": met}


def _cell(row: Row) -> str:
    rate, low, high = (f"{100 * row[x]:.0f}" for x in ("rate", "low", "high"))
    return f"{f'**{rate}**' if row['met'] is False else rate} <sub>{low}-{high}</sub>"


def _markdown(rows: Table) -> str:
    lines = [["Question", "Counted", "Truth", *SETTINGS], ["---"] * (3 + len(SETTINGS))]
    before = ("", "")
    for key in dict.fromkeys((x["question"], x["measure"], x["truth"]) for x in rows):
        matching = rows.where(question=key[0], measure=key[1], truth=key[2])
        cells = ["".join(map(_cell, matching.where(setting=x))) for x in SETTINGS]
        question = "" if key[0] == before[0] else key[0]
        lines.append([question, "" if key[:2] == before else key[1], key[2], *cells])
        before = key[:2]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def main(tallies: list[str]) -> dict[str, list[Row] | str]:
    counts: dict[tuple[str, ...], list[int]] = defaultdict(lambda: [0, 0])
    for path in tallies:
        for truth, setting, question, measure, outcome, count in json.loads(
            Path(path).read_bytes()
        ):
            counts[question, measure, truth, setting][outcome] += count
    order = [*QUESTIONS, *MEASURES, *SIMULATED, *sorted({x[2] for x in counts}), *SETTINGS]
    keys = sorted(counts, key=lambda key: list(map(order.index, key)))
    rows = Table(_row(key, counts[key][True], sum(counts[key])) for key in keys)
    return {"table": rows, "markdown": _markdown(rows)}
