"""The Workflow Run RO-Crate of an archive, made from the receipts of the jobs."""

import os
from pathlib import Path
from typing import Any

from rocrate.model import ContextEntity
from rocrate.rocrate import ROCrate

from support.imports import module_file
from support.receipts import Receipt, sha256
from support.settings import ROOT

PROFILES = {
    "https://w3id.org/ro/wfrun/process/0.5": "Process Run Crate",
    "https://w3id.org/ro/wfrun/workflow/0.5": "Workflow Run Crate",
    "https://w3id.org/workflowhub/workflow-ro-crate/1.0": "Workflow RO-Crate",
}


def write_crate(folder: Path, about: dict[str, Any], receipts: dict[str, Receipt]) -> None:
    """Paths in the receipts are relative to `folder`, which holds the archive's files."""
    crate = ROCrate(version="1.1")
    crate.metadata.extra_contexts.append("https://w3id.org/ro/terms/workflow-run/context")

    def entity(identifier: str, kind: str, **properties: Any) -> Any:
        return crate.add(ContextEntity(crate, identifier, {"@type": kind, **properties}))

    def file(name: str) -> Any:
        facts = {
            "name": name,
            "sha256": sha256(folder / name),
            "contentSize": str((folder / name).stat().st_size),
        }
        return crate.add_file(folder / name, name, properties=facts)

    crate.name = "latticestats: five papers on spatial statistics on a grid, replicated"
    crate.description = "The source, data, environment and results of one run of the workflow."
    crate.license = entity("https://spdx.org/licenses/MIT", "CreativeWork", name="MIT License")
    crate.root_dataset["version"] = about["version"]
    crate.root_dataset["conformsTo"] = [
        entity(url, "CreativeWork", name=name, version=url.rpartition("/")[2])
        for url, name in PROFILES.items()
    ]
    versions = {
        name: x for receipt in receipts.values() for name, x in receipt["versions"].items() if x
    }
    versions["snakemake"] = about["snakemake"]
    software = {
        name: entity(f"#{name}", "SoftwareApplication", name=name, version=x)
        for name, x in sorted(versions.items())
    }
    workflow = crate.add_workflow(
        folder / "Snakefile",
        "Snakefile",
        main=True,
        lang="snakemake",
        lang_version=about["snakemake"],
        properties={
            "name": "latticestats",
            "version": about["commit"] or about["version"],
            "sha256": sha256(folder / "Snakefile"),
        },
    )
    workflow["softwareRequirements"] = list(software.values())
    done = {"@id": "http://schema.org/CompletedActionStatus"}
    for name, receipt in receipts.items():
        script = file(os.path.relpath(str(module_file(receipt["script"])), ROOT))
        tool = entity(
            f"#rule-{receipt['rule']}", "SoftwareApplication", name=receipt["rule"], hasPart=script
        )
        tool["softwareRequirements"] = [software[x] for x in receipt["versions"] if x in software]
        job = entity(
            f"#job-{name}",
            "CreateAction",
            name=name,
            startTime=receipt["start"],
            endTime=receipt["end"],
            actionStatus=done,
        )
        job["instrument"], job["result"] = tool, list(map(file, receipt["outputs"]))
        job["object"] = [
            *map(file, receipt["inputs"]),
            *([file("config.yaml")] if receipt["job"]["settings"] else []),
        ]
        crate.root_dataset.append_to("mentions", job)

    made, used = (
        {x for receipt in receipts.values() for x in receipt[key]} for key in ("outputs", "inputs")
    )
    run = entity(
        "#run",
        "CreateAction",
        name="The whole workflow",
        actionStatus=done,
        startTime=min(x["start"] for x in receipts.values()),
        endTime=max(x["end"] for x in receipts.values()),
    )
    run["instrument"] = workflow
    run["object"] = list(map(file, ["config.yaml", "requirements/run.lock", *sorted(used - made)]))
    run["result"] = [file(x) for x in sorted(made) if x.startswith("results/")]
    run["environment"] = [
        entity(f"#{key}", "PropertyValue", name=key, value=str(about[key]))
        for key in ("commit", "uncommitted_changes", "platform", "wheels_need")
    ]
    crate.root_dataset.append_to("mentions", run)
    crate.metadata.write(folder)
