from latticestats.output import style
from support.results import read_table

BARS = {
    "theorem_4": ("$R$: Theorem 4, as printed", style.RED),
    "theorem_5_continuous": ("$R$: Theorem 5, continuous", style.RED),
    "theorem_5_discrete": ("$R$: Theorem 5, discrete", style.RED),
    "corrected": ("$R$: corrected", style.BLUE),
    "simulated": ("$R$: simulated", style.GREY),
    "points_corrected": (r"$\hat\rho$: corrected", style.BLUE),
    "points_simulated": (r"$\hat\rho$: simulated", style.GREY),
}


def main(table: str) -> dict[str, bytes]:
    figure, panels = style.new_figure(2, width=7, height=2.8, sharex=True, sharey=True)
    labels, colours = zip(*BARS.values(), strict=True)
    places = [0, -1, -2, -3, -4, -5.5, -6.5]
    for axes, row, title in zip(
        panels, read_table(table), ("North-south", "West-east"), strict=True
    ):
        bars = axes.barh(places, [row[name] for name in BARS], color=colours, tick_label=labels)
        axes.bar_label(bars, fmt="{:.4f}", padding=3, size=8)
        axes.set(title=title, xlabel="Standard error", xmargin=0.2)
    return style.png_and_pdf(figure)
