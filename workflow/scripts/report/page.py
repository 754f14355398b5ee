from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from markupsafe import Markup

from latticestats.output.pages import environment
from support.judging import CENTRAL, CLOSE
from support.results import PAPERS, VERDICTS, read_results, read_table


def formula(latex: str) -> Markup:
    """MathML, which browsers draw with no script and no download."""
    return Markup(
        convert(latex, display="block").replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")
    )


def main(
    claims: str,
    findings: str,
    files: list[str],
    templates: list[str],
    exhibits: list[dict[str, Any]],
) -> dict[str, str]:
    context = {
        "papers": PAPERS,
        "verdicts": VERDICTS,
        "close": CLOSE,
        "central": CENTRAL,
        "claims": read_table(claims),
        "findings": read_table(findings),
        "r": read_results(files),
        "pictures": {path: Path(path).read_bytes() for path in files if path.endswith(".png")},
        "exhibits": exhibits,
        "formula": formula,
    }
    folder = Path(templates[-1]).parent
    html, text = environment(folder), environment(folder, html=False)
    html.globals.update(context)  # so that the macros see them too
    return {
        "page": html.get_template("report.html").render(),
        "summary": text.get_template("summary.md").render(context),
    }
