"""What import-linter does for Python, for the browser's modules."""

import graphlib
import re
from pathlib import Path

ASSETS = Path(__file__).parents[2] / "assets"
LAYERS = ["base", "widgets", "session"]  # a view's own modules and main.mjs lie above these

IMPORTS = {
    file: [(file.parent / path).resolve() for path in re.findall(r'^(?:import .*|\}) from "(.+)";', text, re.MULTILINE)]
    for file in ASSETS.resolve().rglob("*.mjs")
    for text in [file.read_text(encoding="utf-8")]
}


def layer(file):
    return LAYERS.index(file.parent.name) if file.parent.name in LAYERS else len(LAYERS)


def test_a_module_imports_nothing_from_above():
    pairs = [(file, used) for file, imports in IMPORTS.items() for used in imports]
    assert {layer(file) - layer(used) for file, used in pairs} == {0, 1, 2, 3}


def test_no_modules_import_each_other_in_a_circle():
    assert set(graphlib.TopologicalSorter(IMPORTS).static_order()) == set(IMPORTS)
