"""These install from the package index, so they run only with `./reproduce test -m packaging`."""

import hashlib
import json
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from rocrate.rocrate import ROCrate

from helpers import ROOT

pytestmark = pytest.mark.packaging


def call(*command, fails=False, **options):
    run = subprocess.run(
        list(map(str, command)),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        **options,
    )
    assert bool(run.returncode) == fails, run.stdout[-3000:]
    return run.stdout


def commit(project):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "Test"]):
        call("git", *arguments, cwd=project.root)
    return call("git", "rev-parse", "HEAD", cwd=project.root).strip()


def offline():
    """A prefix that runs a command in an empty network namespace, where the system allows one."""
    for prefix in (["unshare", "--net"], ["unshare", "--net", "--map-root-user"]):
        if shutil.which("unshare") and not subprocess.run([*prefix, "true"]).returncode:
            return prefix
    return ["env", "PIP_NO_INDEX=1"]


def test_an_archive_rebuilds_elsewhere_with_no_git_and_no_network(project, tmp_path):
    head = commit(project)
    shutil.copy(ROOT / "workflow/data/wheat.csv", tmp_path / "outside.csv")
    fields = f"fields={{mine: {{path: '{tmp_path}/outside.csv', only: [moran]}}}}"
    project.run("archive", "--config", "moran={permutations: 99}", fields)
    (tmp_path / "outside.csv").unlink()
    [file] = (project / "dist").iterdir()
    with tarfile.open(file) as archive:
        archive.extractall(tmp_path / "years later", filter="data")
    [root] = (tmp_path / "years later").iterdir()

    about = json.loads((root / "ARCHIVE.json").read_text())
    assert (about["format"], about["commit"]) == (1, head)
    assert f"CPython 3.{sys.version_info[1]}" in about["wheels_need"]
    crate = ROCrate(root)
    assert crate.mainEntity.id == "Snakefile" and (root / "CITATION.cff").exists()
    assert "work/wheat.npy" in [x.id for x in crate.get("#job-whittle_table1")["object"]]
    results = crate.get("#run")["result"]
    assert {x.id for x in results} == set(project.results())
    assert all(
        x["sha256"] == hashlib.sha256((root / x.id).read_bytes()).hexdigest() for x in results
    )

    plain = {"PATH": f"{Path(sys.executable).resolve().parent}:/usr/bin:/bin"}
    verify = [*offline(), root / "reproduce", "verify"]
    for path in (root / "results/ha/table1.csv", next(root.glob("wheels/numpy*"))):
        content = path.read_bytes()
        path.write_bytes(content[:-1])
        assert path.name in call(*verify, env=plain, fails=True)
        path.write_bytes(content)
    assert "verify: passed" in call(*verify, env=plain)


def test_installed_from_a_wheel_and_from_git(project, built, tmp_path):
    commit(project)
    environment = tmp_path / "an environment"
    call(sys.executable, "-m", "venv", environment)
    pip, command = [environment / "bin/python", "-m", "pip"], environment / "bin/latticestats"
    call(*pip, "install", "--require-hashes", "-r", ROOT / "requirements/build.lock")
    call(*pip, "install", "--no-build-isolation", "-r", ROOT / "requirements/run.lock")
    call(*pip, "wheel", "--no-deps", "-w", tmp_path, project.root)
    bare = {"env": {"PATH": "/usr/bin:/bin"}, "cwd": tmp_path}

    for name, source in [
        ("a", next(tmp_path.glob("*.whl"))),
        ("b", f"git+{project.root.as_uri()}"),
    ]:
        call(*pip, "install", "--force-reinstall", "--no-deps", source)
        [package] = environment.glob("lib/*/site-packages/latticestats")
        before = {path: path.stat().st_mtime_ns for path in package.rglob("*")}
        call(command, "reproduce", "-d", f"run {name}", **bare)
        assert (tmp_path / f"run {name}/results/report.html").read_bytes() == (
            built / "results/report.html"
        ).read_bytes()
        assert {path: path.stat().st_mtime_ns for path in package.rglob("*")} == before

    config = tmp_path / "run b/config.yaml"
    config.write_text(config.read_text().replace("permutations: 9999", "permutations: 19"))
    output = call(command, "reproduce", "-d", "run b", "moran", **bare)
    assert "rule moran_wheat:" in output and "rule moran_moments:" not in output
    assert "500" in call(command, "analyse", ROOT / "workflow/data/wheat.csv", "--json", **bare)
