"""The rules of docs/architecture.md."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "siting"
ROWS = ["geo mcda wind", "farm rotor", "readers writers", "station", "study landcover", "cli", "__main__"]
LEVEL = {package: level for level, row in enumerate(ROWS, 1) for package in row.split()}
FILE_LIBRARIES = {"pathlib", "rasterio", "pyogrio", "geopandas", "openpyxl", "netCDF4", "ruamel"}
SOURCES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
    if path != PACKAGE / "__init__.py"
}


def imports(module):
    for node in ast.walk(ast.parse(SOURCES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{alias.name}" for alias in node.names]
            yield from (name if name in SOURCES else node.module for name in names)


GRAPH = {module: {other for other in imports(module) if other in SOURCES} for module in SOURCES}


def package(module):
    return module.split(".")[1]


def test_imports_run_one_way():
    upward = [
        (module, other)
        for module, others in GRAPH.items()
        for other in others
        if package(other) != package(module) and LEVEL.get(package(other), -1) >= LEVEL.get(package(module), 0)
    ]
    assert upward == []


def test_modules_form_no_cycle():
    assert set(TopologicalSorter(GRAPH).static_order()) == set(SOURCES)


def test_the_science_knows_nothing_of_files():
    science = [module for module in SOURCES if LEVEL.get(package(module)) in (1, 2)]
    assert [
        (module, name) for module in science for name in imports(module) if name.split(".")[0] in FILE_LIBRARIES
    ] == []


def test_the_core_imports_no_extra():
    extras = {"distributed", "py_wake", "netCDF4", "aerosandbox", "neuralfoil"}
    code = (
        f"import siting, sys; [getattr(siting, name) for name in siting.__all__]; print(*sys.modules.keys() & {extras})"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split() == []
