"""Starting the replication's workflow."""

import os
import shutil
import sys
from pathlib import Path
from typing import NoReturn


def reproduce(folder: Path, arguments: list[str]) -> NoReturn:
    package = Path(__file__).resolve().parent
    # A wheel carries the workflow inside the package; a checkout has it at the top.
    root = package / "replication" if (package / "replication").is_dir() else package.parents[1]
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("config.yaml", "profiles/slurm/config.yaml"):
        if not (folder / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / name, folder / name)
    command = [sys.executable, "-B", "-m", "snakemake", *arguments]
    command += ["--snakefile", str(root / "Snakefile"), "--directory", str(folder)]
    if not any(word.startswith("--workflow-profile") for word in arguments):
        command += ["--workflow-profile", str(root / "profiles" / "default")]
    os.execve(sys.executable, command, os.environ | {"PYTHONDONTWRITEBYTECODE": "1"})
