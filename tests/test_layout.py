"""The package keeps its layout, and every path that a release has offered."""

import ast
import pkgutil
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import fatiguelib

ROOT = Path(__file__).parents[1]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.glob("fatiguelib/**/*.py")
}
MACHINERY = {"engine", "readers", "recordings", "compendium", "cli"}
THEORY = {name.split(".")[1] for name in FILES if "." in name} - MACHINERY - {"__main__"}
MAY_IMPORT = {
    **dict.fromkeys(THEORY, THEORY | {"engine"}),
    "segments": THEORY | {"engine", "readers"},
    "engine": {"engine", "checks", "cycles"},
    "readers": {"readers", "checks"},
    "compendium": {"compendium", "checks"},
    "recordings": THEORY | {"engine", "readers", "recordings"},
    "cli": THEORY | MACHINERY,
}
RELEASED = """
    plots gaussian counting.rules segments.Summary cli:main readers.source.open_bytes
    readers.table.{Channel,ReadWarning,Column,Options,Table}
    readers.table.Table.{channel,seconds,find,clocks,row,listing,is_stamped,timelines}
    readers.table.Column.{parts,label,is_unnamed,numbers,has_numbers,rises,is_stamps}
    readers.table.Options.with_defaults readers.recognise.FORMATS readers.text.FORMATS
    checks.{Floats,Indices,as_finite,check_choice} reversals.repeating_reversals
    bounds.{convex_above,convex_below} lifetime.describe_curve recordings.read_recording
    joins.damage_of_joins
    thinning.{thin_load,thin_scatter,thin_spectrum,MOST_POINTS,STRETCHES}
    compendium.source.{Source,show} compendium.protocol.{BATCH_VARIABLE,PROGRESS}
    compendium.handover.handed_over compendium.layout.BOOK
    compendium.record.{Record,text_digest}
"""


def imports_of(name):
    """Return the package's modules that a module imports, anywhere in its text."""
    package = name if FILES[name].name == "__init__.py" else name.rpartition(".")[0]
    found = set()
    for node in ast.walk(ast.parse(FILES[name].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                found.add(f"{base}.{alias.name}" if f"{base}.{alias.name}" in FILES else base)
    return found & set(FILES)


def part_of(name):
    return f"{name}.".split(".")[1]


def lines_in(parts):
    paths = [path for name, path in FILES.items() if part_of(name) in parts]
    return sum(path.read_text("utf-8").count("\n") for path in paths)


def test_each_part_imports_only_what_it_may():
    forbidden = [
        (name, imported)
        for name in FILES
        for imported in imports_of(name)
        if part_of(name) in MAY_IMPORT and part_of(imported) not in MAY_IMPORT[part_of(name)]
    ]
    assert forbidden == []


def test_no_files_import_each_other_in_a_circle():
    order = TopologicalSorter({name: imports_of(name) for name in FILES}).static_order()
    assert set(order) == set(FILES)


def test_import_loads_no_reader_and_no_large_package():
    code = "import sys, fatiguelib; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert not {"matplotlib", "numba", "pandas", "IPython", "nbformat"} & loaded
    assert not {f"fatiguelib.{part}" for part in MACHINERY - {"engine"}} & loaded


def test_the_library_is_small_and_the_manual_says_how_small():
    theory, machinery = lines_in(THEORY | {"", "__main__"}), lines_in(MACHINERY)
    assert theory <= 3400
    for page in ("README.md", "docs/development.md"):
        stated = re.findall(r"about\s([\d,]+)\slines", (ROOT / page).read_text("utf-8"))
        sizes = [int(text.replace(",", "")) for text in stated]
        assert sizes == pytest.approx([theory, machinery], abs=100)


def test_the_files_for_a_student_exist():
    named = re.findall(r"^\d\. ``(.*?)``", fatiguelib.__doc__, re.M)
    assert len(named) == 7 and all((ROOT / "fatiguelib" / name).is_file() for name in named)


@pytest.mark.parametrize("paths", RELEASED.split())
def test_released_paths_are_there(paths):
    stem, _, names = paths.rstrip("}").partition("{")
    for name in names.split(","):
        assert pkgutil.resolve_name(f"fatiguelib.{stem}{name}") is not None


def test_every_public_name_is_there_for_a_star_import_and_for_completion():
    names = {}
    exec("from fatiguelib import *", names)
    assert set(fatiguelib.__all__) <= set(names) & set(dir(fatiguelib))
