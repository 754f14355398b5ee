from latticestats.output import style
from support.results import read_printed, read_table


def main(table: str, wheat: str, printed: str) -> dict[str, bytes]:
    rows, given = read_table(table), read_printed(printed, "Table 2")
    models = rows.distinct("model")
    figure, panels = style.new_figure(max(len(models), 1), width=7, height=2.3, squeeze=False)
    for axes, model in zip(panels[0], models, strict=False):
        line = rows.where(model=model)
        axes.plot(line.column("position"), line.column("kU"), color=style.GREY)
        for position, label, marker in (
            (0, "At the printed coefficients", "s"),
            (1, "Minimum", "o"),
        ):
            axes.plot(position, line.value("kU", position=position), marker, ms=6, label=label)
        if read_table(wheat)[0]["as_published"]:
            axes.plot(0, given[f"model {model} kU"], "kx", ms=6, label="Printed $kU$")
        axes.ticklabel_format(axis="y", useOffset=False)
        axes.locator_params(axis="y", nbins=4)
        axes.set(title=f"Model {model}", xlabel="Position on the line", xticks=[0, 0.5, 1])
    panels[0, 0].set_ylabel("$kU$")
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return style.png_and_pdf(figure)
