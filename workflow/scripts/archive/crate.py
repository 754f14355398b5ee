"""The Workflow Run RO-Crate of an archive, made from the receipts of the jobs."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rocrate.model import ContextEntity
from rocrate.rocrate import ROCrate

from support.imports import module_file
from support.receipts import Receipt, sha256
from support.settings import ROOT, Config
from support.yaml_files import read_yaml

PROFILES = {
    "https://w3id.org/ro/wfrun/process/0.5": "Process Run Crate",
    "https://w3id.org/ro/wfrun/workflow/0.5": "Workflow Run Crate",
    "https://w3id.org/workflowhub/workflow-ro-crate/1.0": "Workflow RO-Crate",
}
_DONE = {"@id": "http://schema.org/CompletedActionStatus"}
_TYPES = {bool: "Boolean", int: "Integer", float: "Float"}


def _leaves(config: Config, start: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in config.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{start}{key}.")
        elif value is not None:
            yield f"{start}{key}", value


class _Crate:
    """Paths are relative to `folder`, which holds the archive's files."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.crate = folder, ROCrate(version="1.1")
        self.crate.metadata.extra_contexts.append("https://w3id.org/ro/terms/workflow-run/context")

    def entity(self, identifier: str, kind: str, **properties: Any) -> Any:
        entity = self.crate.add(ContextEntity(self.crate, identifier, {"@type": kind}))
        for key, value in properties.items():
            if value not in (None, []):
                entity[key] = value
        return entity

    def file(self, name: str) -> Any:
        if known := self.crate.get(name):
            return known
        path = self.folder / name
        facts = {"name": name, "sha256": sha256(path), "contentSize": str(path.stat().st_size)}
        code = {"@type": ["File", "SoftwareSourceCode"]} if path.suffix in (".py", ".smk") else {}
        return self.crate.add_file(path, name, properties=facts | code)

    def files(self, *patterns: str) -> list[Any]:
        found = (x for pattern in patterns for x in sorted(self.folder.glob(pattern)))
        return [self.file(str(x.relative_to(self.folder))) for x in found if x.is_file()]

    def setting(self, name: str, value: Any) -> Any:
        kind = _TYPES.get(type(value), "Text")
        return self.entity(
            f"#setting-{name}",
            "PropertyValue",
            name=name,
            value=value if isinstance(value, str) else json.dumps(value),
            exampleOfWork=self.entity(
                f"#parameter-{name}", "FormalParameter", name=name, additionalType=kind
            ),
        )

    def citation(self, number: int, paper: dict[str, Any]) -> Any:
        """From a reference of CITATION.cff."""
        names = [
            x.get("name") or f"{x.get('given-names', '')} {x['family-names']}".strip()
            for x in paper["authors"]
        ]
        facts = {"datePublished": "year", "volumeNumber": "volume"}
        facts |= {"pageStart": "start", "pageEnd": "end"}
        journal = paper.get("journal")
        return self.entity(
            f"https://doi.org/{paper['doi']}" if "doi" in paper else f"#paper-{number}",
            "ScholarlyArticle" if paper["type"] == "article" else "CreativeWork",
            name=paper["title"],
            author=[
                self.entity(f"#paper-{number}-author-{k}", "Person", name=x)
                for k, x in enumerate(names, 1)
            ],
            isPartOf=journal and self.entity(f"#journal-{number}", "Periodical", name=journal),
            **{term: str(paper[key]) for term, key in facts.items() if key in paper},
        )

    def software(self, versions: dict[str, str | None]) -> list[Any]:
        return [
            self.entity(f"#{name}", "SoftwareApplication", name=name, version=x)
            for name, x in sorted(versions.items())
            if x
        ]

    def job(self, name: str, receipt: Receipt) -> Any:
        modules = dict.fromkeys([receipt["script"], *receipt["modules"]])
        tool = self.entity(
            f"#rule-{receipt['rule']}",
            "SoftwareApplication",
            name=receipt["rule"],
            hasPart=[
                self.file(str(path.resolve().relative_to(ROOT.resolve())))
                for path in filter(None, map(module_file, modules))
            ],
            softwareRequirements=self.software(receipt["versions"]),
        )
        inputs = [*receipt["inputs"], *(["config.yaml"] if receipt["job"]["settings"] else [])]
        return self.entity(
            f"#job-{name}",
            "CreateAction",
            name=name,
            startTime=receipt["start"],
            endTime=receipt["end"],
            actionStatus=_DONE,
            instrument=tool,
            object=list(map(self.file, inputs)),
            result=list(map(self.file, receipt["outputs"])),
        )


def write_crate(
    folder: Path, about: dict[str, Any], config: Config, receipts: dict[str, Receipt]
) -> None:
    add = _Crate(folder)
    crate, root = add.crate, add.crate.root_dataset
    crate.name = "latticestats: five papers on spatial statistics on a grid, replicated"
    crate.description = "The source, data, environment and results of one run of the workflow."
    crate.license = add.entity("https://spdx.org/licenses/MIT", "CreativeWork", name="MIT License")
    root["version"] = about["version"]
    root["conformsTo"] = [
        add.entity(url, "CreativeWork", name=name, version=url.rpartition("/")[2])
        for url, name in PROFILES.items()
    ]
    papers = read_yaml(folder / "CITATION.cff")["references"]
    root["citation"] = [add.citation(k, x) for k, x in enumerate(papers, 1)]
    root["additionalProperty"] = [
        add.entity(f"#{key}", "PropertyValue", name=key, value=str(about[key]))
        for key in ("commit", "uncommitted_changes", "platform", "wheels_need", "needs")
    ]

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
    library = add.entity(
        "#library",
        "SoftwareSourceCode",
        name="The latticestats library",
        version=about["version"],
        hasPart=add.files("src/**/*"),
    )
    versions = {name: x for job in receipts.values() for name, x in job["versions"].items()}
    versions["snakemake"] = about["snakemake"]
    settings = [add.setting(name, x) for name, x in _leaves(config)]
    workflow["hasPart"] = add.files("workflow/rules/*", "workflow/support/*", "workflow/schemas/*")
    workflow["softwareRequirements"] = [library, *add.software(versions)]
    workflow["input"] = [x["exampleOfWork"] for x in settings]

    made, used = ({x for job in receipts.values() for x in job[k]} for k in ("outputs", "inputs"))
    given = ["config.yaml", "requirements/run.lock", *sorted(used - made)]
    run = add.entity(
        "#run",
        "CreateAction",
        name="The whole workflow",
        actionStatus=_DONE,
        startTime=min(x["start"] for x in receipts.values()),
        endTime=max(x["end"] for x in receipts.values()),
        instrument=workflow,
        object=[*map(add.file, given), *settings],
        result=[add.file(x) for x in sorted(made) if x.startswith("results/")],
    )
    root["mentions"] = [*(add.job(name, x) for name, x in receipts.items()), run]
    crate.metadata.write(folder)
