"""Imports point one way, and the physics needs no widget library."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import ffwidgets

PACKAGE = Path(ffwidgets.__file__).parent
MODULES = sorted(PACKAGE.glob("*/**/*.py"))
#: A folder may import those in earlier tiers.
TIERS = [
    {"core", "files", "__version__"},
    {"methods"},
    {"measured"},
    {"scenes"},
    {"widgets"},
    {"figures", "course"},
    {"site"},
    {"cli"},
]
MAY_IMPORT = {
    layer: set().union(*TIERS[:k]) for k, tier in enumerate(TIERS) for layer in sorted(tier - {"__version__"})
}
ONLY_IN = {
    "ipywidgets": {"widgets", "figures", "course", "site"},
    "bqplot": {"widgets", "site"},
    **dict.fromkeys(["threading", "subprocess", "multiprocessing", "concurrent"], frozenset({"site", "cli"})),
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_point_one_way(layer):
    paths = [path for path in MODULES if path.relative_to(PACKAGE).parts[0] == layer]
    assert paths
    for path in paths:
        for name in imports(path):
            assert layer in ONLY_IN.get(name[0], {layer}), f"{path} imports {name[0]}"
            if name[0] == "ffwidgets":
                assert name[1] in {layer, *MAY_IMPORT[layer]}, f"{path} imports {'.'.join(name)}"


def test_every_folder_is_a_known_layer():
    assert {path.relative_to(PACKAGE).parts[0] for path in MODULES} == set(MAY_IMPORT)


def test_solving_fitting_and_checking_answers_load_no_widgets():
    script = """
import sys, ffwidgets as ffw
cell = ffw.fit(ffw.EXAMPLES["rtc_france"]).cell
ffw.read_iv, ffw.CLAIMS, ffw.METHODS["green2016_eq32"](cell)
next(iter(ffw.EXERCISES.values())).check("1")
print(sorted({"ipywidgets", "bqplot", "IPython"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
