"""Wheels of every locked dependency, for installing with no network."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from latticestats.errors import InputError
from support.receipts import sha256
from support.settings import ROOT


def collect_wheels(folder: Path, locks: list[str]) -> None:
    """Each lock gets a twin that has the hashes of these wheels, since some are built here."""
    folder.mkdir()
    for name in locks:
        lock, where = ROOT / "requirements" / f"{name}.lock", []
        if (ROOT / "ARCHIVE.json").exists() and (ROOT / "wheels" / lock.name).exists():
            lock, where = (
                ROOT / "wheels" / lock.name,
                ["--no-index", "--find-links", str(ROOT / "wheels")],
            )
        with tempfile.TemporaryDirectory() as scratch:
            pip = [
                sys.executable,
                "-m",
                "pip",
                "wheel",
                "--quiet",
                "--disable-pip-version-check",
                *where,
            ]
            pip += [
                "--no-deps",
                "--no-build-isolation",
                "--require-hashes",
                "-r",
                str(lock),
                "-w",
                scratch,
            ]
            if subprocess.run(pip).returncode:
                raise InputError(
                    f"pip could not fetch the wheels of {lock.name}; the cause is printed above"
                )
            lines = []
            for wheel in sorted(Path(scratch).iterdir()):
                if not (folder / wheel.name).exists():
                    shutil.move(wheel, folder)
                package, version = wheel.name.split("-")[:2]
                lines.append(f"{package}=={version} --hash=sha256:{sha256(folder / wheel.name)}\n")
        (folder / lock.name).write_text("".join(lines))
