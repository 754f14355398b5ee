"""GeoTIFF, ESRI ASCII and NetCDF, through rasterio and GDAL."""

import re
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from latticestats.errors import InputError
from latticestats.lattice.grids import Array
from latticestats.lattice.ground import Axes, metres_per_degree, spacing_of
from latticestats.reading.arrays import on_axes
from latticestats.reading.codes import are_classes, decode
from latticestats.reading.coordinates import degree_notes, hidden_degrees
from latticestats.reading.field import Field, check_size, numbered, quoted
from latticestats.reading.options import Options

_NETCDF_AXES = [("y", "x"), ("lat", "lon"), ("latitude", "longitude"), ("northing", "easting")]
_ESRI_HEADER = re.compile(
    rb"\s*(ncols|nrows|[xy]ll\w+|cellsize|d[xy]|nodata_value)\s", re.IGNORECASE
)


def is_esri_ascii(start: bytes) -> bool:
    start = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")  # whatever the encoding
    return bool(_ESRI_HEADER.match(start)) and b"ncols" in start.lower()


def _check_esri_cells(path: Path, expected: int) -> None:
    """GDAL would read a word as 0, and ignore extra cells."""
    count = 0
    with path.open(encoding="latin-1") as file:  # as text, for every kind of line end
        for number, line in enumerate((x.encode("latin-1") for x in file), 1):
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


def _read_band(raster: Any, options: Options) -> tuple[Array, list[str]]:
    check_size(raster.height, raster.width, options.max_cells)
    if raster.driver == "AAIGrid":
        _check_esri_cells(Path(raster.name), raster.height * raster.width)
    kinds = {k: kind.name for k, kind in enumerate(raster.colorinterp, 1)}
    data = [k for k in kinds if kinds[k] != "alpha"]
    band = data[0] if options.band is None and len(data) == 1 else options.band
    if band is None or band not in kinds:
        raise InputError(f"the raster has bands 1 to {raster.count}; add --band N")
    stored = raster.read(band, masked=True)
    # GDAL's own mask heeds alpha only as the last of 2 or 4 bands, of 8 or 16 bits, and not
    # beside a no-data value.
    for alpha in kinds.keys() - {*data, band}:
        stored[raster.read(alpha) == 0] = np.ma.masked
    grid, notes = decode(stored, options, raster.scales[band - 1], raster.offsets[band - 1])
    if kinds[band] == "palette" or (not notes and are_classes(stored)):
        sign = "a colour table" if kinds[band] == "palette" else "a few scattered whole numbers"
        notes.append(
            f"The band has {sign}, so its values may be class codes. They were read as amounts; "
            "to study one class, save it as 1 and the others as 0."
        )
    return grid, notes


def _spacing(raster: Any) -> tuple[tuple[float, float] | None, list[str]]:
    """On the ground, which degrees are not, nor the metres of web maps."""
    move, crs, notes = raster.transform, raster.crs, []
    corners = [move * (j, i) for i in (0, raster.height) for j in (0, raster.width)]
    x, y = np.array(corners).T
    north = east = 1.0
    if crs and crs.is_geographic:
        unit = np.degrees(crs.units_factor[1])
        north, east = np.multiply(metres_per_degree(y.mean() * unit), unit)
        notes = degree_notes(y.min() * unit, y.max() * unit)
    elif crs and crs.to_epsg() == 3857:
        degree = metres_per_degree(0)[1]
        y = np.degrees(np.arctan(np.sinh(np.radians([y.min(), y.mean(), y.max()]) / degree)))
        north, east = np.divide(metres_per_degree(y[1]), degree)
        north *= np.cos(np.radians(y[1]))
        notes = degree_notes(y[0], y[2], "Web Mercator coordinates")
    down, across = np.hypot([move.b * east, move.a * east], [move.e * north, move.d * north])
    spacing = spacing_of(float(down), float(across))
    return spacing, notes if crs else hidden_degrees(y, x, spacing)


def _read_image(raster: Any, options: Options) -> Field:
    grid, notes = _read_band(raster, options)
    move, layout = raster.transform, "GeoTIFF" if raster.driver == "GTiff" else "ESRI ASCII raster"
    if move.is_identity:
        notes.append("The raster has no position; its first row is taken as north.")
        return Field(grid, layout, notes=notes)
    spacing, doubts = _spacing(raster)
    notes += doubts if options.spacing is None else []
    if move.b or move.d:
        notes.append("The raster is rotated; the top of the map is its first row, not north.")
        return Field(grid, layout, spacing, notes=notes)
    field = Field(grid, layout, spacing, notes=notes, positions=numbered(grid.shape))
    field = field.flipped(0) if move.e > 0 else field
    return field.flipped(1) if move.a < 0 else field


def _check_netcdf_length(path: Path) -> None:
    """GDAL would read the lost end of a classic file as zeros."""
    from scipy.io import netcdf_file

    with path.open("rb") as file:
        if file.read(4) not in (b"CDF\x01", b"CDF\x02"):
            return
    try:
        netcdf_file(path, mmap=True).close()
    except (ValueError, TypeError, IndexError, KeyError):
        raise InputError("the NetCDF file is truncated or damaged") from None


def _read_netcdf(rasterio: Any, path: Path, options: Options) -> Field:
    """The axes come from the coordinate variables, because GDAL takes the last to be x always."""

    def variable(name: str) -> Any:
        source = f'NETCDF:"{path}":{name}' if name else path
        return rasterio.open(source, driver="netCDF", IGNORE_XY_AXIS_NAME_CHECKS="YES")

    def coordinates(name: str) -> Array | None:
        with suppress(rasterio.errors.RasterioIOError), variable(name) as x:
            return x.read(1)[0] * x.scales[0] + float(x.offsets[0]) if x.height == 1 else None
        return None

    _check_netcdf_length(path)
    with variable("") as whole:
        names = [x.rpartition(":")[2] for x in whole.subdatasets] or [
            whole.tags(1)["NETCDF_VARNAME"]
        ]
    wanted = str(options.value or "").casefold()
    chosen = [x for x in names if wanted in (x.casefold(), x.casefold().lstrip("/"), "")]
    if len(chosen) != 1:
        raise InputError(f"the file has the variables {quoted(names)}; add --value NAME")
    with variable(chosen[0] if len(names) > 1 else "") as raster:
        grid, notes = _read_band(raster, options)
        move = raster.transform
    ends = sorted(move.c + move.a * np.array([0.5, grid.shape[1] - 0.5]))  # of the last axis
    for down, across in _NETCDF_AXES:
        y, x = coordinates(down), coordinates(across)
        if y is None or x is None or sorted(grid.shape) != sorted((y.size, x.size)):
            continue
        fits = [
            v.size == grid.shape[1] and np.allclose([v.min(), v.max()], ends, 1e-9) for v in (x, y)
        ]
        turned = x.size != grid.shape[1] or fits == [False, True]
        axes: Axes = {across: x, down: y} if turned else {down: y, across: x}
        return on_axes(grid, "NetCDF", axes, notes, options)
    notes.append(
        "The grid has no x and y; its first row is taken as north, unless --first-row south."
    )
    spacing = None if move.is_identity else spacing_of(abs(move.e), abs(move.a))
    return Field(grid, "NetCDF", spacing, notes=notes)


def read_raster(path: Path, driver: str, options: Options) -> Field:
    """Only the named GDAL driver is tried, so a file cannot send the reader anywhere else."""
    try:
        import rasterio
    except ImportError:
        raise InputError(
            "rasters and NetCDF need the raster extra: in the project's folder, "
            "pip install '.[raster]'"
        ) from None
    settings = {"DATATYPE": "Float64"} if driver == "AAIGrid" else {}
    try:
        # Left alone, GDAL turns a NetCDF grid upside down unless its coordinates forbid it.
        with warnings.catch_warnings(action="ignore"), rasterio.Env(GDAL_NETCDF_BOTTOMUP="NO"):
            if driver == "netCDF":
                return _read_netcdf(rasterio, path.resolve(), options)
            with rasterio.open(path.resolve(), driver=driver, **settings) as raster:
                return _read_image(raster, options)
    except rasterio.errors.RasterioError as error:
        raise InputError(
            f"the raster is truncated or damaged ({error.__cause__ or error})"
        ) from None
