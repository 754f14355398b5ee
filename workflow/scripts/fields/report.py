from pathlib import Path
from typing import Any

from latticestats.errors import InputError
from latticestats.fields.analysis import analyse
from latticestats.fields.report import report_files
from latticestats.reading.options import TABLES, Options
from latticestats.reading.readers import read_field


def main(path: str, templates: list[str], options: dict[str, Any], field: str) -> dict[str, str]:
    chosen = Options(**{name: value for name, value in options.items() if name != "path"})
    try:
        read = read_field(path, chosen)
        files = report_files(read, analyse(read, chosen, Path(path).name))
    except InputError as error:
        hint = f" (here, an option is a key under fields.{field})" * ("--" in str(error))
        raise InputError(f"fields.{field}: {error}{hint}") from None
    # A rule's outputs are fixed, so a section that does not apply leaves an empty table.
    files = {f"{name}.csv": "" for name in TABLES} | files
    return {name.replace(".", "_"): text for name, text in files.items()}
