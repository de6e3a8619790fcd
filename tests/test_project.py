"""The committed files agree with each other."""

import re
import tomllib
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

import fatiguelib
from fatiguelib.compendium.layout import Ledger
from fatiguelib.compendium.record import Entry, Record, notes
from fatiguelib.compendium.run.gallery import gallery
from fatiguelib.compendium.run.pages import claims_csv
from fatiguelib.compendium.run.runner import read_notebook

ROOT = Path(__file__).parents[1]
NOTEBOOKS = {p.name: read_notebook(p) for p in sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))}


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_notebooks_are_saved_as_run_from_top_to_bottom(name):
    """nbval compares nothing in a cell that was saved unexecuted."""
    code = [cell for cell in NOTEBOOKS[name].cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_notebooks_are_those_on_record(name):
    """After a change that you mean, run `make accept`."""
    recorded = Record(ROOT).entries[name]
    assert replace(Entry.of(NOTEBOOKS[name]), files=recorded.files) == recorded
    assert all(notes(NOTEBOOKS[name], "strict"))


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_nbval_checks_the_numbers_of_every_picture(name):
    for cell in NOTEBOOKS[name].cells:
        outputs = [output.get("data", {}) for output in cell.get("outputs", [])]
        for shown, after in pairwise([*outputs, {}]):
            assert "image/png" not in shown or " series, " in after.get("text/plain", "")


def test_the_record_is_of_these_inputs_and_notebooks():
    record = Record(ROOT)
    assert record.changed_inputs() == [] and list(record.entries) == list(NOTEBOOKS)
    assert all(Ledger(ROOT).is_ours(name) for name in record.files())


def test_gallery_and_claims_are_those_of_the_notebooks():
    entries = {name: Entry.of(notebook) for name, notebook in NOTEBOOKS.items()}
    assert (ROOT / "figures/README.md").read_text("utf-8") == gallery(entries, ROOT)
    assert (ROOT / "figures/claims.csv").read_text("utf-8") == claims_csv(entries)
    made = {shown["file"] for book in NOTEBOOKS.values() for shown in notes(book, "exhibit")}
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
    page = (ROOT / "docs/notes.md").read_text("utf-8")
    links = re.findall(r"\.\./notebooks/([^)#]+)#([^)]+)", page)
    assert len(links) > 10
    for name, target in links:
        prose = "\n".join(cell.source for cell in NOTEBOOKS[name].cells)
        headings = re.findall(r"^#+ (.*)", prose, re.M)
        assert target in [heading.replace(" ", "-") for heading in headings]


def test_the_public_names_are_those_of_the_manual():
    manual = (ROOT / "docs/library.md").read_text("utf-8")
    assert set(re.findall(r"\bfl\.(\w+)", manual)) == set(fatiguelib.__all__)


def test_conda_installs_the_same_pins_as_make():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())
    assert " ".join(conda["dependencies"][-1]["pip"]) in (ROOT / "Makefile").read_text()


def test_the_pins_satisfy_the_project():
    """On this platform; test_platforms.py checks the others."""

    def here(lines):
        needs = [Requirement(line) for line in lines if not line.startswith("#")]
        return [need for need in needs if not need.marker or need.marker.evaluate()]

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    files = [ROOT / "requirements.txt", ROOT / "tests/requirements-formats.txt"]
    pins = here(line for file in files for line in file.read_text().splitlines())
    versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for need in here(group):
            assert versions[need.name] in need.specifier, need
