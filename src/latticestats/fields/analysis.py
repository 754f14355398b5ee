"""Running the chosen sections on a field, and their results as JSON and as tables."""

import json
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from tqdm import tqdm

from latticestats.errors import InputError, NotApplicableError
from latticestats.fields import sections
from latticestats.lattice.trend import detrend
from latticestats.output.tables import Row, from_columns
from latticestats.reading.field import Field
from latticestats.reading.options import SECTIONS, Options
from latticestats.semivariance.model_choice import describe_reach

FORMAT = 1  # of analysis.json
Analysis = dict[str, Any]


def analyse(field: Field, options: Options, name: str) -> Analysis:
    """A section that does not apply holds only `not_applicable`, with the reason."""
    if unknown := [x for x in options.only if x not in SECTIONS]:
        raise InputError(f"there is no section {unknown[0]!r}; --only takes {','.join(SECTIONS)}")
    grid = field.grid if options.trend == "none" else detrend(field.grid, options.trend)
    result: Analysis = {
        "format": FORMAT,
        "file": name,
        "layout": field.layout,
        "columns": field.columns,
        "shape": grid.shape,
        "missing": int(np.isnan(grid).sum()),
        "spacing": field.spacing,
        "mean": float(np.nanmean(field.grid)),
        "standard_deviation": float(np.nanstd(field.grid, ddof=1)),
        "trend": options.trend,
        "notes": field.notes,
    }
    # With disable=None the bar shows only on a terminal.
    with tqdm(total=len(set(options.only)), disable=None, leave=False, unit="section") as bar:
        steps: dict[str, Callable[[], dict[str, Any]]] = {
            "moran": lambda: sections.describe_moran(field.grid, options.trend),
            "correlogram": lambda: sections.describe_correlogram(grid),
            "variogram": lambda: describe_reach(
                grid, field.spacing or (1.0, 1.0), options.max_distance, bar.set_description
            ),
            "schemes": lambda: sections.describe_schemes(grid),
            "spectrum": lambda: sections.describe_spectrum(grid, options.order),
            "points": lambda: sections.describe_points(grid),
        }
        for section in filter(options.only.__contains__, SECTIONS):
            bar.set_description(section)
            try:
                result[section] = steps[section]()
            except NotApplicableError as error:
                result[section] = {"not_applicable": str(error)}
            bar.update()
    return result


def applies(analysis: Analysis, section: str) -> bool:
    return section in analysis and "not_applicable" not in analysis[section]


def _plain(value: Any) -> Any:
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def to_json(analysis: Analysis) -> str:
    """At full precision, with null for a number that does not exist."""
    return json.dumps(_plain(analysis), allow_nan=False) + "\n"


def _surface(down: Any, across: Any, names: tuple[str, str], **values: Any) -> list[Row]:
    axes = dict(zip(names, np.meshgrid(down, across, indexing="ij"), strict=True))
    return from_columns(**{name: np.ravel(x) for name, x in (axes | values).items()})


def tables(analysis: Analysis) -> dict[str, list[Row]]:
    """The tables of the sections that ran."""
    found: dict[str, list[Row]] = {}
    part = {name: analysis[name] for name in SECTIONS if applies(analysis, name)}
    if x := part.get("moran"):
        found["moran"] = [x]
    if x := part.get("correlogram"):
        found["correlogram"] = _surface(x["s"], x["t"], ("s", "t"), correlation=x["correlation"])
    if x := part.get("variogram"):
        names = ("distance", "pairs", "semivariance", "standard_error", "fitted")
        found["variogram"] = from_columns(**{name: x[name] for name in names})
        found["variogram_models"] = x["models"]
    if x := part.get("schemes"):
        found["scheme_tests"] = x["tests"]
        found["schemes"] = [
            {name: fit[name] for name in ("scheme", "k", "U", "kU", "aic", "on_boundary")} | term
            for fit in x["ranked"]
            for term in from_columns(
                lags=fit["lags"], estimate=fit["estimates"], standard_error=fit["standard_errors"]
            )
        ]
    if x := part.get("spectrum"):
        limits = {name: x[name] for name in ("density", "lower", "upper")}
        found["spectrum"] = _surface(
            x["frequency"], x["frequency"], ("cycles_down", "cycles_across"), **limits
        )
    if x := part.get("points"):
        found["points"] = x["axes"]
    return {name: rows for name, rows in found.items() if rows}
