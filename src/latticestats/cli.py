"""The `latticestats` command."""

import argparse
import math
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import NoReturn

from latticestats.errors import InputError
from latticestats.reading.options import MAX_CELLS, SECTIONS, TABLES, Options


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"latticestats: {message} (see `{self.prog} --help`)\n")


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")


def _group(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write COLUMN=VALUE, as in year=2020, not {text!r}")
    return name, value


def _order(text: str) -> list[int]:
    if not re.fullmatch(r"\d,\d", text) or text == "0,0":
        raise argparse.ArgumentTypeError(f"write two lags from 0 to 9, as in 1,3, not {text!r}")
    return list(map(int, text.split(",")))


def _sections(text: str) -> list[str]:
    names = [name.strip() for name in text.lower().split(",")]
    if unknown := [name for name in names if name not in SECTIONS]:
        raise argparse.ArgumentTypeError(f"{unknown[0]!r} is not one of {','.join(SECTIONS)}")
    return names


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="latticestats", description="Spatial statistics on a grid.")
    with suppress(PackageNotFoundError):  # run from source, uninstalled
        parser.add_argument("--version", action="version", version=version("latticestats"))
    commands = parser.add_subparsers(dest="command", required=True)
    add = commands.add_parser(
        "reproduce",
        help="replicate the five papers",
        description="Replicate the five papers into DIR/results. Other arguments go to Snakemake.",
        allow_abbrev=False,
    ).add_argument
    add("-d", "--directory", type=Path, default=Path(), metavar="DIR", help="default: here")

    analyse = commands.add_parser("analyse", aliases=["analyze"], help="report on your own field")
    add = analyse.add_argument
    add("file", type=Path, help="CSV or other text, .xlsx, .npy, GeoTIFF or ESRI ASCII")
    add(
        "-o", "--output", type=Path, metavar="DIR", help="default: NAME-report, or none with --json"
    )
    add("--json", action="store_true", help="print the results as JSON")
    add("--only", type=_sections, metavar="LIST", help=f"some of {','.join(SECTIONS)}")
    add(
        "--trend",
        choices=["none", "linear", "rowcol"],
        help="remove a plane, or row and column effects",
    )
    add(
        "--spacing",
        type=lambda x: list(map(_positive, x.split(","))),
        metavar="ROWS[,COLS]",
        help="distance between rows, and between columns",
    )
    add("--max-distance", type=_positive, metavar="D", help="of the variogram")
    add("--order", type=_order, metavar="P1,P2", help="of the spectrum; default: chosen by BIC")
    add = analyse.add_argument_group(
        "reading the file (a column is a name, or a position from 1)"
    ).add_argument
    add("--value", metavar="COLUMN", help="the measurement")
    add("--row", metavar="COLUMN", help="row numbers")
    add("--col", metavar="COLUMN", help="column numbers")
    add("--x", metavar="COLUMN", help="position, increasing eastward")
    add("--y", metavar="COLUMN", help="position, increasing northward")
    add(
        "--group",
        type=_group,
        action="append",
        metavar="COLUMN=VALUE",
        help="keep one year or site; may be repeated",
    )
    add("--sheet", help="of a workbook")
    add("--band", type=int, metavar="N", help="of a raster")
    add(
        "--labels",
        choices=["none", "rows", "columns", "both"],
        help="the file is a field map with these labels",
    )
    add("--first-row", choices=["north", "south"], help="where row 1 lies; default: north")
    add(
        "--missing",
        action="append",
        metavar="TEXT",
        help="another spelling or code for missing; may be repeated",
    )
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")
    add("--delimiter", help="one character, tab or space")
    add("--encoding", help="such as cp1250")
    add(
        "--max-cells", type=lambda x: int(_positive(x)), metavar="N", help=f"default: {MAX_CELLS:,}"
    )
    return parser


def _write_report(files: dict[str, str], folder: Path, source: Path) -> None:
    from latticestats.output.files import write_files

    ours = [folder / f"{name}.csv" for name in TABLES]
    if source.resolve() in {path.resolve() for path in [*ours, *(folder / name for name in files)]}:
        raise InputError(f"the report would overwrite {source}; choose another folder with -o")
    earlier = (folder / "analysis.json").exists() and (folder / "report.html").exists()
    write_files({folder / name: text for name, text in files.items()})
    for path in ours if earlier else []:  # a table from an earlier report would now mislead
        if path.name not in files:
            path.unlink(missing_ok=True)


def _analyse(arguments: argparse.Namespace) -> None:
    from latticestats.reading.readers import read_field

    given = {name: getattr(arguments, name, None) for name in Options.__dataclass_fields__}
    given["group"] = dict(given["group"] or [])
    options = Options(**{name: value for name, value in given.items() if value is not None})
    folder = arguments.output or (None if arguments.json else Path(f"{arguments.file.stem}-report"))
    if folder and folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, and -o takes a folder")
    if sys.stderr.isatty():
        print(f"Reading {arguments.file}", file=sys.stderr)
    field = read_field(arguments.file, options)

    from latticestats.fields.analysis import analyse, to_json

    name = os.fsencode(arguments.file.name).decode(errors="replace")
    analysis = analyse(field, options, name)
    if folder:
        from latticestats.fields.report import report_files

        _write_report(report_files(field, analysis), folder, arguments.file)
    for note in field.notes:
        print(f"note: {note}", file=sys.stderr)
    if arguments.json:
        sys.stdout.write(to_json(analysis))
    else:
        shape = " x ".join(map(str, analysis["shape"]))
        page = Path(folder or "", "report.html")
        print(f"{shape} cells, {analysis['missing']} missing. Open {page}")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    arguments, rest = parser.parse_known_args(argv)
    try:
        if arguments.command == "reproduce":
            from latticestats.launch import reproduce

            reproduce(arguments.directory, rest)
        if rest:
            parser.error(f"unrecognised arguments: {' '.join(rest)}")
        _analyse(arguments)
    except (InputError, OSError) as error:
        print(f"latticestats: {' '.join(str(error).splitlines())}", file=sys.stderr)
        return 1
    except MemoryError:
        print("latticestats: out of memory; try fewer sections with --only", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
