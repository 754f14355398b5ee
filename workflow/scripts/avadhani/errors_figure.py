from latticestats.output import style
from support.results import read_printed, read_table

BARS = {
    "theorem_4": ("$R$: Corollary 3", style.RED),
    "theorem_5_continuous": ("$R$: Theorem 5 as applied, continuous", style.RED),
    "theorem_5_discrete": ("$R$: Theorem 5 as applied, discrete", style.RED),
    "corrected": ("$R$: corrected", style.BLUE),
    "simulated": ("$R$: simulated", style.GREY),
    "points_corrected": (r"$\hat\rho$: corrected", style.BLUE),
    "points_simulated": (r"$\hat\rho$: simulated", style.GREY),
}
PRINTED = ("discrete", "continuous", "discrete approximation")  # beside the first three bars


def main(table: str, wheat: str, printed: str) -> dict[str, bytes]:
    figure, panels = style.new_figure(2, width=7, height=2.6, sharex=True, sharey=True)
    labels, colours = zip(*BARS.values(), strict=True)
    places, given = [0, -1, -2, -3, -4, -5.5, -6.5], read_printed(printed, "Table")
    for axes, row, title in zip(
        panels, read_table(table), ("North-south", "West-east"), strict=True
    ):
        bars = axes.barh(places, [row[name] for name in BARS], color=colours, tick_label=labels)
        axes.bar_label(bars, fmt="{:.4f}", padding=6, size=8)
        axes.set(title=title, xlabel="Standard error", xmargin=0.3)
        if read_table(wheat)[0]["as_published"]:
            values = [given[f"se {name} {row['axis']}"] for name in PRINTED]
            axes.plot(values, places[:3], "kx", ms=5, label="Printed")
    if panels[1].lines:
        panels[1].legend(loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, borderpad=0)
    return style.png_and_pdf(figure)
