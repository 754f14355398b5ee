"""The article's tables, figures and formulas, for its two forms: a page and plain Markdown."""

import re
from dataclasses import dataclass
from html import escape

from latex2mathml.converter import convert

from latticestats.output.pages import data_uri, shown_width
from scripts.report.layouts import Cell, Layout, Pair, Part, parts, spanned

MARKS = {
    "match": "=",
    "close": "\N{ALMOST EQUAL TO}",
    "differs": "\N{NOT EQUAL TO}",
    "untested": "?",
}
_GREEK = dict(
    zip(
        ["alpha", "beta", "kappa", "lambda", "pi", "psi", "rho", "theta", "xi"],
        "αβκλπψρθξ",
        strict=True,
    )
)
_SYMBOLS = [
    (rf"\b({'|'.join(_GREEK)})(\d*)\b", lambda x: _GREEK[x[1]] + f"<sub>{x[2]}</sub>" * bool(x[2])),
    (r"(?<=\d) ?x ?(?=\d)", "\N{NO-BREAK SPACE}\N{MULTIPLICATION SIGN}\N{NO-BREAK SPACE}"),
    (r"(?<=\d)e-0?(\d+)", "\N{MULTIPLICATION SIGN}10<sup>-\\1</sup>"),
    (r"\bb([01][01])\b", r"b<sub>\1</sub>"),
    ("yule walker", "Yule-Walker"),
    (r"\^(\d)", r"<sup>\1</sup>"),
    (r"\b([A-Za-z])_h\b", r"\1<sub>h</sub>"),
    (r"(?<![\w)])-(?=\d)|(?<= )-(?= )", "\N{MINUS SIGN}"),
]


def symbols(text: str) -> str:
    """The ASCII of the CSV files, as it would be printed: rho1, 20 x 25, -0.5, 2e-05."""
    text = escape(text, quote=False)
    for pattern, symbol in _SYMBOLS:
        text = re.sub(pattern, symbol, text)  # type: ignore[call-overload]
    return text


def anchor(name: str) -> str:
    return re.sub(r"[/.]", "-", name)


def _marked(latex: str) -> str:
    """What differs between two forms of an equation stands between << and >>."""
    return " ".join(latex.split()).replace("<<", r"{\color{firebrick}").replace(">>", "}")


class Markdown:
    """As GitHub draws it. An exhibit is named by its file under results/: "ha/coverage.png"."""

    page = False

    def math(self, latex: str) -> str:
        return f"$`{_marked(latex)}`$".replace("|", r"\vert ")  # a bar would end a table's cell

    def display(self, latex: str) -> str:
        return f"```math\n{latex}\n```"

    def text(self, text: str) -> str:
        pieces = text.split("$")
        return "".join(self.math(x) if k % 2 else symbols(x) for k, x in enumerate(pieces))

    def pair(self, pair: Pair) -> str:
        text = symbols(f"{pair.printed} {MARKS[pair.verdict]} {pair.computed}".strip())
        return f"**{text}**" if pair.verdict == "differs" else text

    def cell(self, cell: Cell) -> str:
        form = "({})" if isinstance(cell, list) and not self.page else "{}"  # inside a formula

        def part(x: Part) -> str:
            return form.format(self.pair(x)) if isinstance(x, Pair) else self.text(x)

        return " ".join(map(part, parts(cell)))

    def source(self, name: str) -> str:
        return f"[{name}]({name})"

    def table(self, name: str, layout: Layout) -> str:
        """One row of headings is all that Markdown has, so those above it are joined in."""
        levels = [[x for x, k in map(spanned, row) for _ in range(k)] for row in layout.head]
        head = [" ".join(filter(None, column)) for column in zip(*levels, strict=True)]
        rule = ["---" if k in layout.left else "---:" for k in range(len(head))]
        lines = [map(self.text, head), rule, *(map(self.cell, row) for row in layout.rows)]
        caption = (
            f"**{self.text(layout.title)}.** {self.text(layout.caption)} ({self.source(name)})"
        )
        body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
        return f'<a id="{anchor(name)}"></a>{caption}\n\n{body}'

    def picture(self, name: str, title: str, caption: str) -> str:
        picture = f'<a id="{anchor(name)}"></a>![{title}]({name})'
        return f"{picture}\n\n**{self.text(title)}.** {self.text(caption)}"


@dataclass(frozen=True)
class Page(Markdown):
    """Blocks of HTML, with MathML, which browsers draw with no script and no download."""

    pictures: dict[str, bytes]
    page = True

    def math(self, latex: str) -> str:
        text = convert(_marked(latex)).replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")
        # A browser would space a bar or a slash as it does a plus.
        return re.sub(r"(?=>&#x000(7C|2F);</mo>)", ' lspace="0" rspace="0"', text)

    def display(self, latex: str) -> str:
        block = self.math(latex).replace('display="inline"', 'display="block"')
        return f'<div class="scroll" tabindex="0">{block}</div>'

    def pair(self, pair: Pair) -> str:
        mark = f'<abbr title="{pair.verdict}">{MARKS[pair.verdict]}</abbr>'
        below = f'<span class="{pair.verdict}">{mark} {symbols(pair.computed)}</span>'
        shape = "pair" if pair.computed else "alone"
        return f'<span class="{shape}">{symbols(pair.printed)} {below}</span>'

    def source(self, name: str) -> str:
        return f'<span class="source">File <code>results/{name}</code>.</span>'

    def _caption(self, name: str, title: str, caption: str) -> str:
        text = f"<strong>{self.text(title)}.</strong> {self.text(caption)} {self.source(name)}"
        return f"<figcaption>{text}</figcaption>"

    def table(self, name: str, layout: Layout) -> str:
        def align(column: int) -> str:
            return ' class="number"' * (column not in layout.left)

        head = [
            "".join(
                f'<th colspan="{k}" class="{"group" * bool(x)}">{self.text(x)}</th>'
                if k > 1
                else f'<th scope="col"{align(j)}>{self.text(x)}</th>'
                for j, (x, k) in enumerate(map(spanned, row))
            )
            for row in layout.head
        ]
        body = [
            "".join(f"<td{align(j)}>{self.cell(x)}</td>" for j, x in enumerate(row))
            for row in layout.rows
        ]
        thead, tbody = ("\n".join(f"<tr>{x}</tr>" for x in rows) for rows in (head, body))
        return (
            f'<figure id="{anchor(name)}">{self._caption(name, layout.title, layout.caption)}\n'
            f'<div class="scroll" tabindex="0"><table><thead>{thead}</thead>\n'
            f"<tbody>{tbody}</tbody></table></div></figure>"
        )

    def picture(self, name: str, title: str, caption: str) -> str:
        png = self.pictures[name]
        image = f'<img src="{data_uri(png)}" width="{shown_width(png)}" alt="{escape(title)}">'
        return (
            f'<figure id="{anchor(name)}">{image}\n{self._caption(name, title, caption)}</figure>'
        )
