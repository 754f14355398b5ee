"""From a file of any supported kind to a checked field."""

import os
import shutil
import sys
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from latticestats.errors import InputError
from latticestats.lattice.grids import as_spacing
from latticestats.lattice.outliers import wild_cells
from latticestats.reading import rasters
from latticestats.reading.arrays import read_array
from latticestats.reading.field import Field, numbered
from latticestats.reading.frames import read_frame
from latticestats.reading.layouts import read_table
from latticestats.reading.options import Options
from latticestats.reading.terms import check_terms, with_position_terms
from latticestats.reading.text_files import TextFile
from latticestats.reading.tokens import NumberParser

_USUAL_CODES = (-99, -999, -9999, -99999, -32768, 999, 9999, 99999)


def _read(path: Path, options: Options) -> Field:
    """The content decides the kind of file; the suffix only speaks for a damaged one."""
    with path.open("rb") as file:
        start = file.read(256)
    suffix = path.suffix.lower()
    if not start:
        raise InputError("the file is empty")
    if start.startswith(b"\xd0\xcf\x11\xe0") or suffix == ".ods":
        raise InputError("this kind of workbook is not read; save it as .xlsx or CSV")
    if start.startswith(b"\x93NUMPY") or suffix == ".npy":
        return rasters.read_npy(path, options)
    if start.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")) or suffix in (".tif", ".tiff"):
        return rasters.read_raster(path, "GTiff", options)
    if rasters.is_esri_ascii(start):
        return rasters.read_raster(path, "AAIGrid", options)
    if start.startswith(b"PK\x03\x04") or suffix == ".xlsx":
        from latticestats.reading.workbooks import Workbook

        return read_table(Workbook(path, options), options)
    return read_table(TextFile(path, options), options)


def _finish(field: Field, options: Options) -> Field:
    field = replace(field, positions=field.positions or numbered(field.grid.shape))
    if not field.columns:
        field = with_position_terms(field, options)
    grid, notes = field.grid, list(field.notes)
    if codes := NumberParser(options).codes:
        grid = np.where(np.isin(grid, np.array(list(codes), dtype=float)), np.nan, grid)
    if np.isinf(grid).any():
        row, col = np.argwhere(np.isinf(grid))[0] + 1
        raise InputError(f"the value at row {row}, column {col} is infinite")
    if np.isnan(grid).all():
        raise InputError("every cell is missing")
    low, high = np.nanmin(grid), np.nanmax(grid)
    if low == high:
        raise InputError(f"the field is constant: every value is {low:g}")
    if not 1e-60 < high / 2 - low / 2 < 1e60:
        raise InputError(
            f"values run from {low:g} to {high:g}; rescale them, or name a code with --missing"
        )
    for code in {float(low), float(high)}.intersection(_USUAL_CODES):
        rest = grid[(grid != code) & ~np.isnan(grid)]
        if abs(rest - code).min() > 2 * np.ptp(rest):
            notes.append(
                f"{code:g} is far from every other value and was read as data; "
                f"if it means missing, add --missing={code:g}."
            )
    field = replace(field, grid=grid)
    check_terms(field)
    if wild := wild_cells(grid):
        listed = "; ".join(f"{grid[cell]:g} at {field.place(*cell)}" for cell in wild)
        notes.append(f"Far from every other value, and read as data: {listed}.")
    if options.first_row == "south" and "y" not in field.columns:
        field = field.flipped(0)
        notes.append("The first row is the southernmost, so the map is turned to put north up.")
    spacing = field.spacing
    if options.spacing is not None:
        down, across = as_spacing(np.squeeze(options.spacing), 2)
        spacing = (down, across)
    return replace(field, grid=np.ascontiguousarray(field.grid), spacing=spacing, notes=notes)


def _read_input(options: Options) -> Field:
    with TemporaryDirectory() as folder:
        with Path(folder, "input").open("wb") as copy:
            shutil.copyfileobj(sys.stdin.buffer, copy)
        return _read(Path(copy.name), options)


def read_field(path: Any, options: Options | None = None) -> Field:
    """Read a file, "-" for standard input, an array, a DataFrame or an xarray.DataArray.

    An `InputError` names the file and the cause.
    """
    options = options or Options()
    if not isinstance(path, str | os.PathLike):
        return _finish(
            (read_frame if hasattr(path, "iloc") else read_array)(path, options), options
        )
    try:
        return _finish(
            _read_input(options) if str(path) == "-" else _read(Path(path), options), options
        )
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
