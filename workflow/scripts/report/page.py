"""The article. It is written once, in Markdown, and the page adds what is folded away."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import yaml
from markdown_it import MarkdownIt
from markupsafe import Markup

from latticestats.output.pages import environment, number
from latticestats.output.tables import Row, Table
from scripts.report.computed import unmet_conditions
from scripts.report.layouts import Heading, Layout, printed_table
from scripts.report.markup import MARKS, Markdown, Page, anchor, symbols
from scripts.report.sentences import deintegration, facts, text_environment
from support import judging
from support.results import (
    GRADES,
    HA_MODEL,
    PAPERS,
    VERDICTS,
    counts,
    read_results,
    read_table,
    reconstructed,
    short_name,
)
from support.yaml_files import read_yaml

TITLE = "Five papers on spatial statistics on a grid, replicated"


def listing(title: str, caption: str, rows: Table, *columns: Sequence[str]) -> Layout:
    """A table of ours. A column is its name in the file, its heading, and a format if numeric."""
    head: list[Heading] = [x[1] for x in columns]
    body = [[number(row[x[0]], *x[2:]).replace("_", " ") for x in columns] for row in rows]
    return Layout(title, caption, [head], body, [k for k, x in enumerate(columns) if len(x) < 3])


def printed_numbers(claims: Table, r: dict[str, Table]) -> Table:
    """The claims that are not checks of an equation or a statement."""
    checks = {(paper, x["exhibit"], x["item"]) for paper in PAPERS for x in r[f"{paper}/checks"]}
    return Table(x for x in claims if (x["paper"], x["exhibit"], x["item"]) not in checks)


def equation_check(r: dict[str, Table], finding: Row, equation: dict[str, Any]) -> Row:
    """The failed check whose numbers tell an equation from its correction."""
    checks = r[f"{finding['paper']}/checks"]
    rows = checks.where(finding=finding["finding"], exhibit=equation["exhibit"], holds=False)
    return next(x for x in rows if equation.get("item", "") in x["item"])


def main(
    claims: str,
    findings: str,
    files: list[str],
    templates: list[str],
    causes: str,
    exhibits: list[dict[str, Any]],
    settings: dict[str, Any],
) -> dict[str, str]:
    judged, found, r = read_table(claims), read_table(findings), read_results(files)
    unmet = unmet_conditions(r, {key: settings["ha"][key] for key in HA_MODEL})
    notes = Counter(x["note"] for x in judged if x["note"] and not x["finding"])
    context = facts(r, judged, unmet) | {
        "title": TITLE,
        "papers": PAPERS,
        "verdicts": VERDICTS,
        "grades": GRADES,
        "marks": MARKS,
        "judging": judging,
        "unmet": unmet,
        "findings": found,
        "found": found.column("finding"),
        "causes": read_yaml(Path(causes)),
        "numbers": printed_numbers(judged, r),
        "counts": counts(judged, found),
        "deintegration": deintegration(r),
        "caveat": reconstructed(judged),
        "shared_notes": [note for note, count in notes.items() if count > 1],
        "exhibits": exhibits,
        "settings": settings,
        "Layout": Layout,
        "listing": listing,
        "equation_check": lambda finding, entry: equation_check(r, finding, entry),
        "printed_table": lambda name: printed_table(name, judged),
    }
    pictures = {f"{short_name(x)}.png": Path(x).read_bytes() for x in files if x.endswith(".png")}
    folder = Path(templates[-1]).parent

    def write(form: Markdown) -> str:
        text = text_environment(folder)
        text.globals.update(context, show=form)  # so that the macros see them too
        text.filters.update(
            n=lambda *x: symbols(number(*x)),
            symbols=symbols,
            anchor=anchor,
            percent=lambda x: f"{round(100 * x, 6):.1f}",
            grid=lambda x: f"{x['m']}x{x['n']}",
            flow=lambda x: yaml.safe_dump(
                [x], default_flow_style=True, sort_keys=False, width=10**6
            ).strip()[1:-1],
        )
        return re.sub(r"\n{3,}", "\n\n", text.get_template("article.md").render()).strip() + "\n"

    article = MarkdownIt().enable("table").render(write(Page(pictures)))
    html = environment(folder)
    html.filters["symbols"] = lambda text: Markup(symbols(text))
    return {
        "page": html.get_template("report.html").render(context, article=Markup(article)),
        "summary": write(Markdown()),
    }
