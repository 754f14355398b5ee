"""Writing a set of files so that none is ever seen half-written."""

import os
from collections.abc import Mapping
from pathlib import Path


def write_files(contents: Mapping[Path, bytes | str]) -> None:
    """Write each beside its place, and move them all in only when all are complete."""
    staged = {path: path.with_name(f".{path.name}.part") for path in contents}
    for path in contents:
        if path.is_dir():
            raise IsADirectoryError(f"{path} is a folder, and a file belongs there")
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path].write_bytes(content.encode() if isinstance(content, str) else content)
        for path, part in staged.items():
            part.replace(path)
    finally:
        for part in filter(os.path.isfile, staged.values()):
            part.unlink()
