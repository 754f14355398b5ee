"""What a finding or the article may consult before it says something.

Neither decides anything: a sentence is shown if the claims behind it have their verdict.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from jinja2 import Environment

from latticestats.output.pages import environment, number
from latticestats.output.tables import Row
from support.tables import Table

CHI_SQUARED = 3.84  # at 5% on one degree of freedom, which is cautious for a variance at zero


def span(values: Iterable[float], form: str) -> str:
    """From the least to the greatest, or one number if they are written alike."""
    values = list(values)
    return " to ".join(dict.fromkeys(number(x, form) for x in (min(values), max(values))))


def both(values: Iterable[float], form: str) -> str:
    return " and ".join(number(x, form) for x in values)


def agreeing(claims: Table) -> int:
    """How many printed numbers are within one unit of the last of four places."""
    return sum(abs(float(x["printed"]) - x["computed"]) <= 1e-4 for x in claims)


def text_environment(*folders: Path) -> Environment:
    result = environment(*folders, html=False)
    result.filters.update(span=span, both=both, agreeing=agreeing)
    return result


def facts(r: dict[str, Table], claims: Table, unmet: dict[str, str]) -> dict[str, Any]:
    def holds(paper: str, *exhibits: str, source: str = "paper", **values: str) -> bool:
        """Whether the paper has such claims under each exhibit, and all of them match."""
        own = claims.where(paper=paper, source=source, **values)
        verdicts_by_exhibit = [own.where(exhibit=x).column("verdict") for x in exhibits]
        return all(set(verdicts) == {"match"} for verdicts in verdicts_by_exhibit)

    def met(needs: str) -> bool:
        return not unmet.keys() & needs.split()

    def check(paper: str, words: str) -> Row:
        """The first of a paper's checks whose item has these words."""
        return next(x for x in r[f"{paper}/checks"] if words in x["item"])

    return {"r": r, "claims": claims, "holds": holds, "met": met, "check": check}


def deintegration(r: dict[str, Table]) -> dict[str, Any]:
    """What the closing comparison shows. It has no claims, so its decisions are made here."""
    models, [own, *_] = {x["model"]: x for x in r["comparison/models"]}, r["avadhani/table"]
    fit, noisy = {name: x["log_likelihood"] for name, x in models.items()}, models["avadhani_noise"]
    gain = fit["avadhani_noise"] - fit["avadhani"]
    down = r["comparison/correlations"].where(axis="north-south")
    plots = r["avadhani/table"].where(quantity="Whittle estimate")[0]
    return {
        "gain": gain,
        "applies": own["rho1"] > 0,
        "needs_noise": own["rho1"] > 0 and 2 * gain > CHI_SQUARED,
        "despite_every_mean": all(2 * x["gain"] > CHI_SQUARED for x in r["comparison/noise"]),
        "too_fast": all(x["avadhani_estimate"] < x["observed"] / 2 for x in down[1:3]),
        "too_low": all(
            own["rho1"] < plots["rho1"] < x["rho_down"]
            and own["rho2"] < plots["rho2"] < x["rho_across"]
            for x in (noisy, *r["comparison/noise"])
        ),
        "gains_nothing": all(fit[f"avadhani{x}"] <= fit[f"moran{x}"] for x in ("", "_noise")),
    }
