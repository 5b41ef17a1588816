"""Rules about the project as a whole."""

import ast
import re
import tomllib
from collections import defaultdict
from graphlib import TopologicalSorter
from itertools import chain

import pytest

from tests.processes import ROOT

# Folders of tests that stand for something other than a package.
NOT_PACKAGES = {"data", "lessons", "proofs", "released"}
# These are public, or are stored in pickles and traces.
RELEASED_TWICE = {
    "Optimum": {"events/seidel", "interop/sympy/optimize"},
    "Started": {"events/ellipsoid", "events/perceptron", "events/simplex"},
    "Tableau": {"events/simplex", "teaching/tableau"},
}


def nodes(folder):
    for path in sorted((ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            yield path.relative_to(ROOT).as_posix(), node


def test_the_tests_do_not_import_the_benchmarks():
    importers = []
    for path, node in nodes("tests"):
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = [getattr(node, "module", None) or alias.name for alias in node.names]
            importers += [path for name in names if name.split(".")[0] == "benchmarks"]
    assert importers == []


def test_the_tests_mirror_the_package():
    folders = {
        path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/*/**/test_*.py")
    }
    strangers = [
        folder.as_posix()
        for folder in folders
        if folder.parts[0] not in NOT_PACKAGES and not (ROOT / "exactlp" / folder).is_dir()
    ]
    assert strangers == []


def test_the_lowest_versions_that_are_tested_are_the_declared_ones():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [*chain(*map(project["optional-dependencies"].get, ("plot", "cluster", "pulp")))]
    floors = re.findall(r"(\S+)>=([\w.]+)", " ".join(project["dependencies"] + extras))
    pins = dict(re.findall(r"(\S+)==(\S+)", (ROOT / ".ci" / "lowest.txt").read_text()))
    assert [
        name for name, floor in floors if not f"{pins.get(name)}.".startswith(f"{floor}.")
    ] == []


def test_no_module_is_on_an_import_circle():
    """The contracts of import-linter do not see a circle through a package's own `__init__`."""
    grimp = pytest.importorskip("grimp")
    graph = grimp.build_graph("exactlp", exclude_type_checking_imports=True, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports) > 100


def test_a_class_name_has_one_meaning():
    homes = defaultdict(set)
    for path, node in nodes("exactlp"):
        if isinstance(node, ast.ClassDef) and node.col_offset == 0:
            homes[node.name].add(path.removeprefix("exactlp/").removesuffix(".py"))
    repeated = {name: paths for name, paths in homes.items() if len(paths) > 1}
    assert repeated == RELEASED_TWICE
