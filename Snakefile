# Replicates five papers on spatial statistics on a grid. `--list` describes every rule.

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

ROOT = Path(workflow.snakefile).resolve().parent  # under `module`, basedir is the importer's
sys.path[:0] = [str(ROOT / "workflow"), str(ROOT / "src")]


include: "workflow/rules/common.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/whittle.smk"
include: "workflow/rules/oranges.smk"
include: "workflow/rules/moran.smk"
include: "workflow/rules/avadhani.smk"
include: "workflow/rules/ha.smk"
include: "workflow/rules/hillier.smk"
include: "workflow/rules/comparison.smk"
include: "workflow/rules/fields.smk"
include: "workflow/rules/calibration.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/archive.smk"


rule all:
    """Every exhibit, the verdicts, the report, and any fields in the configuration."""
    default_target: True
    input:
        EVERYTHING,


onstart:
    console.start(rules.report.input)


onsuccess:
    console.succeed(rules.report.input)
