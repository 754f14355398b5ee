"""The files of a field's report. The command line and the workflow both get them here."""

from pathlib import Path

from latticestats.fields.analysis import Analysis, tables, to_json
from latticestats.fields.plots import pictures
from latticestats.output.pages import environment
from latticestats.output.tables import csv_text
from latticestats.reading.field import Field


def report_files(field: Field, analysis: Analysis) -> dict[str, str]:
    """The text of each file, by name."""
    found = tables(analysis)
    template = environment(Path(__file__).parent).get_template("report.html")
    return {
        "report.html": template.render(
            a=analysis, tables=found, pictures=pictures(field, analysis)
        ),
        "analysis.json": to_json(analysis),
        **{f"{name}.csv": csv_text(rows) for name, rows in found.items()},
    }
