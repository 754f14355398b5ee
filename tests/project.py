"""A copy of the project in a scratch folder, to run and to edit as a user would."""

import os
import re
import shutil
import subprocess
import sys

from helpers import ROOT

QUICK = """
moran: {replicates: 500, permutations: 99}
avadhani: {replicates: 200}
ha:
  replicates: 200
  readings: {replicates: 20}
  growth: {sides: [20, 30], replicates: 20}
  field_band: {replicates: 10}
hillier: {study: {replicates: 5}}
"""


class Project:
    def __init__(self, root):
        self.root = root

    @classmethod
    def clone(cls, root):
        """Like a fresh clone: the committed results, and nothing that a run leaves."""
        local = {".git", ".venv", ".snakemake", "dist", "downloads", "logs", "wheels", "work"}
        local |= {"ARCHIVE.json", "SHA256SUMS", "ro-crate-metadata.json"}

        def ignore(folder, names):
            extra = {str(ROOT): local, str(ROOT / "results"): {"fields", "oranges"}}
            return [x for x in names if x in extra.get(str(folder), ()) or "cache" in x]

        return cls(shutil.copytree(ROOT, root, ignore=ignore))

    def __truediv__(self, name):
        return self.root / name

    def start(self, *arguments, **environment):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", *map(str, arguments)],
            cwd=self.root,
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, fails=False, **environment):
        process = self.start(*arguments, **environment)
        output = process.communicate()[0]
        assert bool(process.returncode) == fails, output[-3000:]
        return output

    def planned(self, *arguments, **environment):
        """The rules that a run would execute, without those that only gather."""
        output = self.run(*arguments, "--dry-run", **environment)
        rules = set(re.findall(r"^(?:local)?rule (\w+):", output, re.MULTILINE))
        return rules - {"all", "verdicts", "claims", "report_page"}

    def edit(self, name, old="", new="# an edit\n"):
        text = (self / name).read_text()
        assert old in text
        (self / name).write_text(text.replace(old, new, 1))

    def results(self):
        files = filter(os.path.isfile, (self / "results").rglob("*"))
        return {str(path.relative_to(self.root)): path.read_bytes() for path in files}
