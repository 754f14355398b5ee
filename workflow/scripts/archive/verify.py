"""Rebuild in a scratch folder and compare with results/. Arguments: cores, config as JSON."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

from scripts.archive.compare import compare_folders
from support.settings import ROOT, Config, with_paths


def rebuild(folder: Path, cores: str, config: Config) -> None:
    absolute = with_paths(config, lambda _, path: str(Path(path).absolute()))
    (folder / "config.yaml").write_text(yaml.safe_dump(absolute, sort_keys=False))
    command = [sys.executable, "-m", "snakemake", "--cores", cores, "--directory", str(folder)]
    command += [
        "--snakefile",
        str(ROOT / "Snakefile"),
        "--workflow-profile",
        str(ROOT / "profiles/default"),
    ]
    local = {key: value for key, value in os.environ.items() if key != "SNAKEMAKE_PROFILE"}
    run = subprocess.run(command, env=local, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if run.returncode:
        sys.exit(run.stdout.decode(errors="replace")[-3000:] + "\nverify: the rebuild failed")


def main(cores: str, config: Config) -> int:
    print("verify: rebuilding everything in a scratch folder", flush=True)
    with tempfile.TemporaryDirectory(prefix="latticestats-") as scratch:
        rebuild(Path(scratch), cores, config)
        found = compare_folders(Path("results"), Path(scratch, "results"))
    differences = [x for group in found.values() for x in group]
    for x in sorted(differences, key=lambda x: not x.tolerated):
        print(f"{'within tolerance' if x.tolerated else 'MOVED'}: {x.where}: {x.what}")
    moved = sum(not x.tolerated for x in differences)
    identical = f"{sum(not group for group in found.values())} of {len(found)} files are identical"
    print(f"verify: {'FAILED' if moved else 'passed'}; {identical}; {moved} beyond tolerance")
    return int(moved > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], json.loads(sys.argv[2])))
