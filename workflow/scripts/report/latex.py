"""A printed table as a float that needs only booktabs."""

from itertools import accumulate

from scripts.report.layouts import Layout, Part, parts, printed_table, spanned
from support.results import read_table

MARKS = {"match": "=", "close": r"\approx", "differs": r"\neq", "untested": "?"}
KEY = "Printed above, computed below: " + ", ".join(f"${x}$~{name}" for name, x in MARKS.items())


def _part(part: Part) -> str:
    if isinstance(part, str):
        return f"${part}$" if part.lstrip("-").isdigit() else part
    value = rf"\underline{{{part.computed}}}" if part.verdict == "differs" else part.computed
    below = rf"${{{MARKS[part.verdict]}}}\,{{{value}}}$"
    return rf"\begin{{tabular}}[t]{{@{{}}r@{{}}}}${part.printed}$\\{below}\end{{tabular}}"


def latex(layout: Layout, label: str) -> str:
    columns, widest = len(layout.rows[0]), max(sum(len(parts(x)) for x in r) for r in layout.rows)
    size = "scriptsize" if widest > 7 else "footnotesize"  # to fit the text of a plain article
    align = "".join("rl"[k in layout.left] for k in range(columns))
    lines = [
        r"\begin{table}[htbp]",
        r"\centering",
        rf"\caption{{{layout.title}. {layout.caption} {KEY}.}}\label{{{label}}}",
        rf"\smallskip\{size}\setlength{{\tabcolsep}}{{1pt}}",
        r"\begin{tabular*}{\linewidth}{@{\extracolsep{\fill}}" + align + "}",
        r"\toprule",
    ]
    for row in layout.head:
        cells = list(map(spanned, row))
        ends = accumulate(width for _, width in cells)
        joined = " & ".join(rf"\multicolumn{{{k}}}{{c}}{{{x}}}" if k > 1 else x for x, k in cells)
        rules = [
            rf"\cmidrule(lr){{{end - k + 1}-{end}}}"
            for (x, k), end in zip(cells, ends, strict=True)
            if x and k > 1
        ]
        lines += [rf"{joined} \\", *rules]
    body = [" & ".join(" ".join(map(_part, parts(x))) for x in row) + r" \\" for row in layout.rows]
    lines += [r"\midrule", "\n\\addlinespace\n".join(body), r"\bottomrule", r"\end{tabular*}"]
    return "\n".join([*lines, r"\end{table}", ""])


def main(claims: str, paper: str, table: str) -> dict[str, str]:
    name = f"{paper.replace('oranges', 'whittle')}/{table}"
    return {"latex": latex(printed_table(name, read_table(claims)), f"tab:{paper}-{table}")}
