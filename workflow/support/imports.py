"""What a script depends on, read from its import statements."""

import ast
import re
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

import latticestats

_WORKFLOW = Path(__file__).parents[1]
_ROOTS = {
    "latticestats": Path(latticestats.__file__).parents[1],
    "scripts": _WORKFLOW,
    "support": _WORKFLOW,
}
# Where the name differs from the import.
_DISTRIBUTIONS = {"PIL": "pillow", "markdown_it": "markdown-it-py", "yaml": "pyyaml"}


def module_file(name: str) -> Path | None:
    """The source of one of the project's own modules."""
    base = _ROOTS[name.partition(".")[0]].joinpath(*name.split("."))
    return next((x for x in (base / "__init__.py", base.with_suffix(".py")) if x.is_file()), None)


def _imported(statements: list[ast.stmt]) -> Iterator[str]:
    """Imports inside functions count, and those for type checkers alone do not."""
    for node in statements:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                yield f"{node.module}.{alias.name}"
                if node.module == "latticestats" and alias.name in latticestats.__all__:
                    yield getattr(latticestats, alias.name).__module__
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            for block in ("body", "orelse", "handlers", "finalbody", "cases"):
                yield from _imported(getattr(node, block, []))


def closure(*modules: str) -> tuple[list[str], list[str]]:
    """The project's modules that these import, directly or not, and the packages that those do."""
    own, packages, pending = set(), set(), list(modules)
    while pending:
        name = pending.pop()
        top = name.partition(".")[0]
        if top not in _ROOTS:
            packages |= {_DISTRIBUTIONS.get(top, top)} - sys.stdlib_module_names
        elif name not in own:
            pending += [name.rpartition(".")[0]] * ("." in name)
            if path := module_file(name):
                own.add(name)
                pending += _imported(ast.parse(path.read_bytes()).body)
    return sorted(own), sorted(packages)


def with_requirements(packages: list[str]) -> list[str]:
    """These packages and everything that they always require."""
    found, pending = set(), list(packages)
    while pending:
        if (name := pending.pop().lower()) not in found:
            found.add(name)
            try:
                needs = [x for x in metadata.requires(name) or [] if "extra ==" not in x]
            except metadata.PackageNotFoundError:
                continue
            pending += [re.split(r"[^\w.-]", x)[0] for x in needs]
    return sorted(found)
