"""The committed files agree with each other."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

import fatiguelib
from fatiguelib.compendium.gallery import anchor, claims_csv, gallery, records
from fatiguelib.compendium.runner import read_notebook

ROOT = Path(__file__).parents[1]
NOTEBOOKS = {p.name: read_notebook(p) for p in sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))}


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_notebooks_are_saved_as_run_from_top_to_bottom(name):
    """nbval compares nothing in a cell that was saved unexecuted."""
    code = [cell for cell in NOTEBOOKS[name].cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert all(records(NOTEBOOKS[name], "strict")), (
        "claims must raise at the default parameters"
    )


def test_gallery_and_claims_are_those_of_the_notebooks():
    assert (ROOT / "figures/README.md").read_text("utf-8") == gallery(NOTEBOOKS)
    assert (ROOT / "figures/claims.csv").read_text("utf-8") == claims_csv(NOTEBOOKS)
    made = {shown["file"] for book in NOTEBOOKS.values() for shown in records(book, "exhibit")}
    assert {f"{p.parent.name}/{p.name}" for p in ROOT.glob("figures/*/*.*")} == made


def test_links_lead_somewhere():
    pages = {
        p: p.read_text("utf-8") for f in (".", "docs", "data") for p in ROOT.glob(f"{f}/*.md")
    }
    for name, notebook in NOTEBOOKS.items():
        prose = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
        pages[ROOT / "notebooks" / name] = "\n".join(prose)
    broken = [
        (page.name, target)
        for page, text in pages.items()
        for target in re.findall(r"\]\((?!http)([^)#]+)", text)
        if not (page.parent / target).exists()
    ]
    assert broken == []


def test_the_notes_link_to_headings_that_exist():
    notes = (ROOT / "docs/notes.md").read_text("utf-8")
    links = re.findall(r"\.\./notebooks/([^)#]+)#([^)]+)", notes)
    assert len(links) > 10
    for name, target in links:
        prose = "\n".join(cell.source for cell in NOTEBOOKS[name].cells)
        assert target in map(anchor, re.findall(r"^#+ (.*)", prose, re.M))


def test_the_public_names_are_those_of_the_manual():
    manual = (ROOT / "docs/library.md").read_text("utf-8")
    assert set(re.findall(r"\bfl\.(\w+)", manual)) == set(fatiguelib.__all__)


def test_conda_installs_the_same_pins_as_make():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())
    assert " ".join(conda["dependencies"][-1]["pip"]) in (ROOT / "Makefile").read_text()


def test_the_pins_satisfy_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    pins = re.findall(r"^([\w.-]+)==(\S+)", (ROOT / "requirements.txt").read_text(), re.M)
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for need in map(Requirement, group):
            versions = [version for name, version in pins if name == need.name]
            assert versions and all(version in need.specifier for version in versions), need


def test_import_is_light():
    code = "import sys, fatiguelib; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "numba", "pandas", "IPython", "nbformat"} & set(loaded)
