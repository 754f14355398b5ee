from pathlib import Path
from typing import Any

from latticestats.errors import InputError
from latticestats.fields.analysis import describe
from latticestats.fields.report import report_files
from latticestats.fields.study import Study
from latticestats.reading.options import TABLES, checked_options
from latticestats.reading.readers import read_field


def main(path: str, templates: list[str], options: dict[str, Any], field: str) -> dict[str, str]:
    try:
        chosen = checked_options({name: x for name, x in options.items() if name != "path"})
        study = Study(read_field(path, chosen), chosen)
        files = report_files(study, describe(study, Path(path).name))
    except InputError as error:
        hint = f" (here, an option is a key under fields.{field})" * ("--" in str(error))
        raise InputError(f"fields.{field}: {error}{hint}") from None
    # A rule's outputs are fixed, so a section that does not apply leaves an empty table.
    files = {f"{name}.csv": "" for name in TABLES} | files
    return {name.replace(".", "_"): text for name, text in files.items()}
