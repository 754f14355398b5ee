"""Each printed table in its paper's own layout, from the claims. Text may hold $LaTeX$."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import isnan

from latticestats.errors import InputError
from latticestats.output.tables import Table


@dataclass(frozen=True)
class Pair:
    printed: str
    computed: str  # empty if this run has no such number
    verdict: str


Part = str | Pair
Cell = Part | list[Part]
Heading = str | tuple[str, int]  # with the number of columns that it spans


@dataclass(frozen=True)
class Layout:
    """`left` lists the columns that hold words."""

    title: str
    caption: str
    head: Sequence[Sequence[Heading]]
    rows: Sequence[Sequence[Cell]]
    left: Sequence[int] = (0,)


def pair(claims: Table, item: str, *, negate: bool = False) -> Pair:
    """To the printed digits, with one more for a count. `negate` writes minus it, with its sign."""
    [claim] = claims.where(item=item)
    places, sign = len(claim["printed"].partition(".")[2]), -1 if negate else 1
    form = f"{'+' * negate}z.{places or 1}f"
    printed = format(-float(claim["printed"]), form) if negate else claim["printed"]
    computed = "" if isnan(claim["computed"]) else format(sign * claim["computed"], form)
    return Pair(printed, computed, claim["verdict"])


def _correlations(claims: Table, number: int, data: str, s: int, t: int) -> Layout:
    cells = claims.where(exhibit=f"Table {number}")
    return Layout(
        f"Whittle's Table {number}",
        f"Correlations of the {data}, at lags $s$ to the south and $t$ to the east.",
        [["$t$", *(f"$s = {k}$" for k in range(s + 1))]],
        [[str(j), *(pair(cells, f"rho({k},{j})") for k in range(s + 1))] for j in range(-t, t + 1)],
        left=(),
    )


def _shifts(term: str, model: str) -> str:
    """The operators that a(s,t) multiplies; models 5 and 6 tie several to one coefficient."""
    s, t = map(int, term[2:-1].split(","))
    if model in ("5", "6"):
        axes = "st" if model == "5" else "s" if s else "t"
        return "$(" + " + ".join(f"T_{x} + T_{x}^{{-1}}" for x in axes) + ")$"
    powers = [f"T_{x}" + f"^{{{k}}}" * (k != 1) for x, k in zip("st", (s, t), strict=True) if k]
    return f"${' '.join(powers)}$"


def _models(claims: Table) -> Layout:
    cells, rows = claims.where(exhibit="Table 2"), []
    for model in "1234567":
        operator: list[Part] = ["1"]
        for item in (x for x in cells.column("item") if x.startswith(f"model {model} a")):
            operator += [pair(cells, item, negate=True), _shifts(item.split()[2], model)]
        row: list[Cell] = [model, operator]
        rows.append(row + [pair(cells, f"model {model} {x}") for x in ("k", "U", "kU")])
    return Layout(
        "Whittle's Table 2",
        "The models fitted to the wheat. $T_s$ and $T_t$ shift by one plot.",
        [["Model", "$L(T_s, T_t)$", "$k$", "$U$", "$kU$"]],
        rows,
        left=(0, 1),
    )


def _factors(claims: Table) -> Layout:
    items = claims.where(exhibit="Table 3").column("item")
    return Layout(
        "Whittle's Table 3",
        r"The correcting factor of the symmetric model with coefficient $\theta$.",
        [[r"$\theta$", *(item.split()[-1] for item in items)]],
        [[r"$\log\,k$", *(pair(claims, item) for item in items)]],
    )


def _estimates(claims: Table) -> Layout:
    lines = [  # the author, the pair of columns, the claims' name and the remark
        ("Avadhani", {0: "estimate", 1: "se continuous"}, r"continuous$^\dagger$"),
        ("", {1: "se discrete"}, "discrete"),
        ("", {1: "se discrete approximation"}, r"discrete approximation$^\dagger$"),
        ("", {2: "se without integration"}, r"discrete$^\dagger$"),
        ("", {2: "se large lag continuous"}, r"continuous$^\dagger$"),
        ("", {2: "se large lag discrete"}, r"discrete$^\dagger$"),
        ("Patankar", {0: "Patankar estimate"}, ""),
        ("Whittle", {0: "Whittle estimate"}, ""),
    ]
    rows: list[list[Cell]] = [
        [
            author,
            *(
                pair(claims, f"{names[k]} {axis}") if k in names else ""
                for k in range(3)
                for axis in ("rho1", "rho2")
            ),
            remark,
        ]
        for author, names, remark in lines
    ]
    return Layout(
        "Avadhani's table",
        r"Estimates for the wheat and their standard errors, by his own arithmetic. $\dagger$ The "
        "formula is our reconstruction, chosen because it gives the printed numbers. The scan of "
        "this table is garbled, so the order of its rows is our reading.",
        [
            ["", ("", 2), ("Standard errors", 4), ""],
            ["", ("Estimates", 2), ("with integration", 2), ("without integration", 2), ""],
            ["", *[r"$\hat{\rho}_1$", r"$\hat{\rho}_2$"] * 3, "Parameter"],
        ],
        rows,
        left=(0, 7),
    )


def _coverage(claims: Table) -> Layout:
    cells, names = (
        claims.where(exhibit="Table 1", source="paper"),
        ("c", "b01", "b10", "b11", "lambda", "frequency"),
    )
    grids = dict.fromkeys(item.split()[0] for item in cells.column("item"))
    return Layout(
        "Ha's Table 1",
        "The limiting bias of Yule-Walker, its noncentrality, and how many fields in 100 the "
        "band covers. Our frequencies have (14) repaired.",
        [["$(m, n)$", "$c$", "$b_{01}$", "$b_{10}$", "$b_{11}$", r"$\lambda$", "Frequency"]],
        [[f"({x.replace('x', ', ')})", *(pair(cells, f"{x} {y}") for y in names)] for x in grids],
    )


PRINTED: dict[str, Callable[[Table], Layout]] = {
    "whittle/table1": lambda claims: _correlations(claims, 1, "wheat", 4, 3),
    "whittle/table2": _models,
    "whittle/table3": _factors,
    "whittle/table4": lambda claims: _correlations(claims, 4, "oranges", 9, 4),
    "avadhani/table": _estimates,
    "ha/table1": _coverage,
}


def printed_table(name: str, claims: Table) -> Layout:
    if name not in PRINTED:
        raise InputError(f"{name} is not a printed table; those are {', '.join(PRINTED)}")
    layout = PRINTED[name](claims.where(paper=name.partition("/")[0]))
    if any(x.computed and x.verdict == "untested" for x in pairs(layout)):
        caveat = "Our values marked ? are from other data or settings, and are not comparable."
        return replace(layout, caption=f"{layout.caption} {caveat}")
    return layout


def pairs(layout: Layout) -> list[Pair]:
    return [x for row in layout.rows for cell in row for x in parts(cell) if isinstance(x, Pair)]


def parts(cell: Cell) -> list[Part]:
    return cell if isinstance(cell, list) else [cell]


def spanned(heading: Heading) -> tuple[str, int]:
    return (heading, 1) if isinstance(heading, str) else heading
