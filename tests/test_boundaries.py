import ast
import sys
from graphlib import TopologicalSorter

import pytest

from helpers import ROOT

LIBRARY = ROOT / "src/latticestats"
FAMILIES = ["lattice", "autocorrelation", "autoregression", "semivariance", "separable"]


def imports(folder):
    """Other packages by their name, and the library's own parts as latticestats.PART."""
    found = set()
    for path in (LIBRARY / folder).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = f"{node.module}." if hasattr(node, "module") else ""
                for parts in ((start + x.name).split(".") for x in node.names):
                    found.add(".".join(parts[: 1 + (parts[0] == "latticestats")]))
    return found - {f"latticestats.{folder}"}


@pytest.mark.parametrize("family", FAMILIES)
def test_the_mathematics_imports_numpy_scipy_and_itself_only(family):
    allowed = {"numpy", "scipy", *sys.stdlib_module_names} - {"csv", "io", "json", "os", "pathlib"}
    allowed |= {f"latticestats.{x}" for x in [*FAMILIES, "errors", "moved"]}
    assert "numpy" in imports(family)
    assert imports(family) - allowed == set()


def test_the_folders_form_no_cycle():
    folders = [x.parent.name for x in LIBRARY.glob("*/__init__.py")]
    order = list(
        TopologicalSorter({f"latticestats.{x}": imports(x) for x in folders}).static_order()
    )
    assert order.index("latticestats.reading") < order.index("latticestats.fields")
