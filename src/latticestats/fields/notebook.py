"""The analysis of a field as one call, for a notebook or a script."""

import os
from pathlib import Path
from typing import Any

from latticestats.fields.analysis import describe, other_notes, plain, summary
from latticestats.fields.study import Study
from latticestats.reading.options import checked_options
from latticestats.reading.readers import read_field


class Results(dict[str, Any]):
    """A dictionary that shows itself as its notes, warnings and answers."""

    def __repr__(self) -> str:
        notes = [f"Note: {x}" for x in other_notes(self)]
        return "\n".join([*notes, summary(self)])


def analyse(source: Any, **options: Any) -> Results:
    """What analysis.json holds, for a path, an array, a DataFrame or an xarray.DataArray.

    The options are those of `latticestats analyse`, with _ for -. `treatment`, `covariate` and
    `random` are lists of columns. Nothing is drawn or written.
    """
    chosen = checked_options(options)
    is_path = isinstance(source, str | os.PathLike)
    name = Path(source).name if is_path else type(source).__name__
    return Results(plain(describe(Study(read_field(source, chosen), chosen), name)))
