"""Lines of cells from one sheet of a workbook: .xlsx, .xlsm, .xlsb, .xls or .ods."""

import html
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from zipfile import ZipFile, is_zipfile

from latticestats.errors import InputError
from latticestats.reading.field import quoted
from latticestats.reading.labels import letters_number
from latticestats.reading.options import MAX_CELLS, Options
from latticestats.reading.text_files import Line

_ADDRESS = rb'<c r="([A-Z]+)(\d+)"'
_ERROR = re.compile(_ADDRESS + rb'[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)')
_UNCALCULATED = re.compile(
    _ADDRESS + rb'(?![^>]*t="str")[^>]*><f[^>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
)
_FILLED = re.compile(_ADDRESS + rb"[^>/]*><[vfi]")


def _text(value: Any) -> str:
    if isinstance(value, float):
        # An exponent keeps a stored 1.234 from looking like a number with grouped thousands.
        text = str(int(value)) if value.is_integer() else repr(value)
        return text + "e0" if text[-4:-3] == "." else text
    return str(value).removesuffix(" 00:00:00")


def _sheet_xml(path: Path, name: str) -> Iterator[bytes]:
    """Whole rows of a sheet of an .xlsx file, some at a time. Nothing for another format."""
    if not is_zipfile(path):
        return
    with ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return
        book, links = (
            ElementTree.fromstring(archive.read(f"xl/{part}"))
            for part in ("workbook.xml", "_rels/workbook.xml.rels")
        )
        sheet = next(x for x in book.iterfind(".//{*}sheet") if x.get("name") == name)
        key = next(value for key, value in sheet.items() if key.endswith("}id"))
        target = next(x.attrib["Target"] for x in links if x.get("Id") == key)
        with archive.open(target[1:] if target.startswith("/") else f"xl/{target}") as file:
            rest = b""
            while chunk := file.read(2**22):
                rows, _, rest = (rest + chunk).rpartition(b"</row>")
                yield rows


def _survey(path: Path, name: str, limit: int) -> dict[int, dict[int, str]]:
    """By row and column, the errors and uncalculated formulas that calamine reads as empty.

    Calamine also allocates the whole rectangle that holds the cells, and aborts if it cannot.
    """
    lost: dict[int, dict[int, str]] = defaultdict(dict)
    rows, cols, small = 0, 0, None
    for xml in _sheet_xml(path, name):
        for pattern, sign, prefix in ((_ERROR, b't="e"', ""), (_UNCALCULATED, b"</f>", "=")):
            for letters, row, text in pattern.findall(xml) if sign in xml else ():
                column = letters_number(letters.decode()) - 1
                lost[int(row)][column] = prefix + html.unescape(text.decode(errors="replace"))
        if small is None:
            size = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)', xml)
            small = bool(size and letters_number(size[1].decode()) * int(size[2]) <= limit)
        if not small and (filled := _FILLED.findall(xml)):
            rows = int(filled[-1][1])
            cols = max(cols, *(letters_number(x.decode()) for x in {x for x, _ in filled}))
    if rows * cols > limit:
        raise InputError(
            f"the sheet {name!r} reaches to row {rows:,} and column {cols:,}; delete any stray "
            "cell out there, or raise --max-cells"
        )
    return lost


class Workbook:
    place, delimiter = "sheet row", ""

    def __init__(self, path: Path, options: Options) -> None:
        try:
            self._open(path, options)
        except InputError:
            raise
        except Exception as error:  # whatever the zip and XML readers raise
            raise InputError(
                f"the workbook is truncated, has a password, or is an archive to unpack ({error})"
            ) from None

    def _open(self, path: Path, options: Options) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum

        with path.open("rb") as file:  # given a path, it would trust the suffix
            book = CalamineWorkbook.from_filelike(file)
        names = [x.name for x in book.sheets_metadata if x.typ == SheetTypeEnum.WorkSheet]
        chosen = names
        if options.sheet is not None:
            wanted = str(options.sheet).strip().casefold()
            chosen = [name for name in names if name.strip().casefold() == wanted]
            chosen = chosen[:1] or [name for k, name in enumerate(names, 1) if str(k) == wanted]
            if not chosen:
                raise InputError(
                    f"no sheet is named {options.sheet!r}; --sheet takes {quoted(names)}"
                )
        limit = 4 * max(options.max_cells, MAX_CELLS)  # a long table has several cells for a plot
        sheets = {x: (_survey(path, x, limit), book.get_sheet_by_name(x)) for x in chosen}
        chosen = [x for x in chosen if _has_data(sheets[x][1])] or [
            max(chosen, key=lambda x: sheets[x][1].height)
        ]
        if len(chosen) != 1:
            raise InputError(f"the workbook has sheets {quoted(chosen)}; add --sheet NAME")
        self.lost, self.sheet = sheets[chosen[0]]
        several = sum(x.start is not None for _, x in sheets.values()) > 1
        self.notes = [f"Read from the sheet {chosen[0]!r}; --sheet chooses another."] * several

    def lines(self) -> Iterator[Line]:
        # The rows begin at the top of the sheet, but at the first column that has anything.
        rows, margin = _rows(self.sheet), [""] * (self.sheet.start or (0, 0))[1]
        last = max([(self.sheet.end or (-1, 0))[0] + 1, *self.lost])
        for number in range(1, last + 1):
            cells = margin + list(map(_text, next(rows, ())))
            # These stay text, so that they cannot pass as missing.
            for column, text in self.lost.get(number, {}).items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
            yield number, cells

    def count_lines(self) -> int | None:
        """A sheet's size includes its blank rows, so its lines are counted as they are read."""
        return None

    def ends_cleanly(self) -> bool:
        return True


def _rows(sheet: Any) -> Iterator[list[Any]]:
    return iter(sheet.iter_rows() if sheet.start else ())


def _has_data(sheet: Any) -> bool:
    """Two numbers in a row tell a sheet of data from a sheet of notes."""
    counts = (sum(any(map(str.isdigit, str(x)[:2])) for x in row) for row in _rows(sheet))
    return any(count > 1 for count in counts)
