"""Treatments, covariates and random factors: the columns that a model needs beside the values."""

import re
from dataclasses import replace

import numpy as np

from latticestats.errors import InputError
from latticestats.reading.field import Field, as_text, quoted
from latticestats.reading.options import Options

# "None", "nil" and "-" are not here, because they name the treatment of a control plot.
_NO_LABEL = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "missing", ".", "*", "?"}


def named_terms(options: Options) -> dict[str, str]:
    """Each column as the user typed it, with an option that names it."""
    return {
        part: f"--{option}"
        for option in ("treatment", "random", "covariate")
        for entry in map(str, getattr(options, option))
        for part in (entry.split(":") if option == "random" else [entry])
    }


def label(text: str, options: Options) -> str | None:
    text = " ".join(text.split())
    if text.casefold() in _NO_LABEL or (text[:1].isalpha() and text in options.missing):
        return None
    return re.sub(r"^(-?\d+)\.0+$", r"\1", text)


def with_position_terms(field: Field, options: Options) -> Field:
    """A map, raster or array has no columns to name but `row` and `col`."""
    terms, covariates = {}, {}
    for name, option in named_terms(options).items():
        axis = {"row": 0, "col": 1, "column": 1}.get(name.strip().casefold())
        if axis is None:
            raise InputError(
                f"no column is named {name!r}: this is not a long table, "
                f"so {option} takes only {quoted(field.positions)}"
            )
        position = list(field.positions.values())[axis]
        labels = np.frompyfunc(as_text, 1, 1)(position)
        terms[name] = np.broadcast_to(labels, field.grid.shape)
        if option == "--covariate":
            covariates[name] = np.broadcast_to(position.astype(float), field.grid.shape)
    return replace(field, terms=terms, covariates=covariates)


def check_terms(field: Field) -> None:
    """Every plot with a value needs every term."""
    for name, labels in field.terms.items():
        numbers = field.covariates.get(name)
        absent = ~labels.astype(bool) if numbers is None else np.isnan(numbers)
        if (cells := np.argwhere(absent & ~np.isnan(field.grid))).size:
            more = f", nor have {len(cells) - 1} more" * (len(cells) > 1)
            raise InputError(
                f"{field.place(*cells[0])} has a value but no {name!r}{more}; "
                "fill it in, or empty the value to leave the plot out"
            )
