import ast
import sys

from helpers import ROOT


def test_the_mathematics_imports_numpy_and_scipy_only():
    allowed = {"numpy", "scipy", "latticestats"} | set(sys.stdlib_module_names)
    allowed -= {"csv", "io", "json", "os", "pathlib"}
    modules = [
        x for x in (ROOT / "src/latticestats").glob("*.py") if x.stem not in ("cli", "__main__")
    ]
    assert len(modules) > 20
    for path in modules:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for name in (
                    [node.module] if hasattr(node, "module") else [x.name for x in node.names]
                ):
                    assert name.split(".")[0] in allowed, f"{path.name} imports {name}"
                    assert not name.startswith(("latticestats.fields", "latticestats.output"))
