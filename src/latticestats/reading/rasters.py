"""Files that are already arrays: .npy, GeoTIFF and ESRI ASCII."""

import re
import warnings
from math import prod
from pathlib import Path

import numpy as np

from latticestats.errors import InputError
from latticestats.lattice.grids import as_grid
from latticestats.reading.coordinates import spacing_of
from latticestats.reading.field import Field, check_size, quoted
from latticestats.reading.options import Options

_ESRI_HEADER = re.compile(
    rb"\s*(ncols|nrows|[xy]ll\w+|cellsize|d[xy]|nodata_value)\s", re.IGNORECASE
)


def is_esri_ascii(start: bytes) -> bool:
    return bool(_ESRI_HEADER.match(start)) and b"ncols" in start.lower()


def read_npy(path: Path, options: Options) -> Field:
    try:
        with path.open("rb") as file:
            version = np.lib.format.read_magic(file)
            read = (
                np.lib.format.read_array_header_1_0
                if version == (1, 0)
                else np.lib.format.read_array_header_2_0
            )
            shape = read(file)[0]
        check_size(prod(shape[:-1]), prod(shape[-1:]), options.max_cells)
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    except InputError:
        raise
    except Exception as error:  # a damaged header fails in whichever parser meets it
        raise InputError(f"the .npy file is truncated or holds no numbers ({error})") from None
    return Field(np.array(as_grid(array)), "NumPy array")


def _check_esri_cells(path: Path, expected: int) -> None:
    """GDAL would read a word as 0, and ignore extra cells."""
    count = 0
    with path.open("rb") as file:
        for number, line in enumerate(file, 1):
            if count == 0 and _ESRI_HEADER.match(line):
                continue
            for word in line.split():
                try:
                    float(word.replace(b",", b"."))
                except ValueError:
                    text = quoted([word.decode("latin-1")])
                    raise InputError(f"line {number}: {text} is not a number") from None
                count += 1
    if count != expected:
        raise InputError(
            f"the header promises {expected:,} cells and the file has {count:,}; is it truncated?"
        )


def read_raster(path: Path, driver: str, options: Options) -> Field:
    """Only the named GDAL driver is tried, so a file cannot send the reader anywhere else."""
    try:
        import rasterio
    except ImportError:
        raise InputError("rasters need rasterio: pip install 'latticestats[raster]'") from None
    settings = {"DATATYPE": "Float64"} if driver == "AAIGrid" else {}
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.open(path.resolve(), driver=driver, **settings) as raster,
        ):
            check_size(raster.height, raster.width, options.max_cells)
            if driver == "AAIGrid":
                _check_esri_cells(path, raster.height * raster.width)
            band = options.band or 1
            if band > raster.count or (options.band is None and raster.count > 1):
                raise InputError(f"the raster has bands 1 to {raster.count}; add --band N")
            grid = as_grid(raster.read(band, masked=True))
            grid = grid * raster.scales[band - 1] + raster.offsets[band - 1]
            move, degrees = raster.transform, raster.crs is not None and raster.crs.is_geographic
    except rasterio.errors.RasterioError as error:
        raise InputError(
            f"the raster is truncated or damaged ({error.__cause__ or error})"
        ) from None
    layout = "GeoTIFF" if driver == "GTiff" else "ESRI ASCII raster"
    if move.is_identity:
        return Field(
            grid, layout, notes=["The raster has no position; its first row is taken as north."]
        )
    notes = [
        "Distances are in degrees, which are unequal on the ground; --spacing sets them."
    ] * degrees
    if move.b or move.d:
        notes.append("The raster is rotated; the top of the map is its first row, not north.")
    else:
        grid = grid[:: -1 if move.e > 0 else 1, :: -1 if move.a < 0 else 1]
    spacing = spacing_of(float(np.hypot(move.b, move.e)), float(np.hypot(move.a, move.d)))
    return Field(grid, layout, spacing, notes=notes)
