"""Each printed table in its paper's own layout, from the claims. Text may hold $LaTeX$."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import isnan

from latticestats.errors import InputError
from support.results import ONE_TREE
from support.tables import Table


@dataclass(frozen=True)
class Pair:
    printed: str
    computed: str  # empty if this run has no such number
    verdict: str


Cell = str | Pair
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
    form = f"{'+' if negate else ''}z.{places or 1}f"
    printed = format(-float(claim["printed"]), form) if negate else claim["printed"]
    computed = "" if isnan(claim["computed"]) else format(sign * claim["computed"], form)
    return Pair(printed, computed, claim["verdict"])


def _correlations(claims: Table, exhibit: str, data: str, s: int, t: int, ours: str = "") -> Layout:
    cells = claims.where(exhibit=exhibit)
    return Layout(
        f"Whittle's {exhibit}",
        f"Correlations of the {data}, at lags $s$ to the south and $t$ to the east. {ours}".strip(),
        [["$t$", *(f"$s = {k}$" for k in range(s + 1))]],
        [[str(j), *(pair(cells, f"rho({k},{j})") for k in range(s + 1))] for j in range(-t, t + 1)],
        left=(),
    )


_TERMS = {
    "a(1,0)": "$T_s$",
    "a(-1,0)": "$T_s^{-1}$",
    "a(0,1)": "$T_t$",
    "a(0,-1)": "$T_t^{-1}$",
    "a(1,1)": "$T_s T_t$",
    "a(2,0)": "$T_s^2$",
    "a(0,2)": "$T_t^2$",
}
# Models 5 and 6 give several terms one coefficient.
_TIED = {
    "5": {"a(-1,0)": "a(1,0)", "a(0,1)": "a(1,0)", "a(0,-1)": "a(1,0)"},
    "6": {"a(-1,0)": "a(1,0)", "a(0,-1)": "a(0,1)"},
}


def _models(claims: Table) -> Layout:
    """Turned on its side, with a row for each term, so that no cell holds a formula."""
    cells, models = claims.where(exhibit="Table 2"), "1234567"

    def coefficient(model: str, term: str) -> Cell:
        if term in _TIED.get(model, {}):
            return f"as {_TERMS[_TIED[model][term]]}"
        item = f"model {model} {term}"
        return pair(cells, item, negate=True) if cells.where(item=item) else ""

    rows: list[list[Cell]] = [
        [shift, *(coefficient(x, term) for x in models)] for term, shift in _TERMS.items()
    ]
    for name in ("k", "U", "kU"):
        rows.append([f"${name}$", *(pair(cells, f"model {x} {name}") for x in models)])
    return Layout(
        "Whittle's Table 2",
        "The models fitted to the wheat, one in each column. The operator $L$ is 1 plus the terms "
        "shown, where $T_s$ and $T_t$ shift by one plot.",
        [["", *(f"Model {x}" for x in models)]],
        rows,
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
        ("Avadhani", {0: "estimate", 1: "se continuous"}, "continuous"),
        ("", {1: "se discrete"}, "discrete"),
        ("", {1: "se discrete approximation"}, "discrete approximation"),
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
        "Estimates for the wheat and their standard errors. Under each error with integration "
        "stands that of the de-integrated estimate from these plots, as the headings require; it "
        r"is the same in each row. $\dagger$ The paper prints no formula, and we chose one that "
        "gives the printed numbers: that for lag one in the first such row, and for a large lag in "
        "the others. The scan is garbled, so the order and the owners of the rows are our reading.",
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
        "band covers. Ours is a percentage, with the misprints repaired and $X$ as in (11).",
        [["$(m, n)$", "$c$", "$b_{01}$", "$b_{10}$", "$b_{11}$", r"$\lambda$", "Covered"]],
        [[f"({x.replace('x', ', ')})", *(pair(cells, f"{x} {y}") for y in names)] for x in grids],
    )


PRINTED: dict[str, Callable[[Table], Layout]] = {
    "whittle/table1": lambda claims: _correlations(claims, "Table 1", "wheat", 4, 3),
    "whittle/table2": _models,
    "whittle/table3": _factors,
    "whittle/table4": lambda claims: _correlations(
        claims, "Table 4", "oranges", 9, 4, "Ours are of the yields as we have them."
    ),
    "whittle/table4_one_tree": lambda claims: _correlations(
        claims,
        ONE_TREE,
        "oranges",
        9,
        4,
        "Ours have one yield changed: a hypothesis, which is in no count of claims.",
    ),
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
    return [x for row in layout.rows for x in row if isinstance(x, Pair)]


def spanned(heading: Heading) -> tuple[str, int]:
    return (heading, 1) if isinstance(heading, str) else heading
