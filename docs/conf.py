"""Sphinx settings for `make site`. The source folder is the root of the repository."""

import ast
import re
import shutil
from pathlib import Path

import nbformat
from docutils import nodes

from fatiguelib.compendium.claims import OURS
from fatiguelib.compendium.record import Record
from fatiguelib.compendium.run.gallery import claims_table, ours_table

ROOT = Path(__file__).resolve().parents[1]

project = html_title = "fatiguelib"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
root_doc = "README"
include_patterns = ["README.md", "docs/*", "notebooks/*.ipynb", "figures/*.md", "data/*.md"]
html_theme = "furo"
html_show_copyright = html_copy_source = html_scaled_image_link = False
html_static_path, html_css_files = ["static"], ["book.css"]

nb_execution_mode = "off"  # the committed outputs are shown
nb_code_prompt_show = "Show the code that draws this"
nb_code_prompt_hide = "Hide the code"
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 3
myst_heading_slug_func = "fatiguelib.compendium.run.gallery.anchor"
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True
napoleon_use_rtype = False

SOURCES = {
    "bierbooms": "Bierbooms (2026)",
    "astm": "ASTM E1049",
    "tutorial": "The Ashes manual and Smith's lecture",
    "marsh": "Marsh et al. (2016)",
}
SOLUTIONS = "99_solutions.ipynb"  # a teacher may leave it out
HAS_SOLUTIONS = (ROOT / "notebooks" / SOLUTIONS).exists()
MANUAL = ["install", "reproduce", "teaching", "library", "commands", "files", "life", "audit"]
MANUAL += ["performance", "api", "development"]
CONTENTS = {
    "Begin": ["notebooks/00_*"],
    "Bierbooms (2026)": ["notebooks/0[1-7]_*"],
    "The companion sources": ["notebooks/0[89]_*", "notebooks/1[01]_*"],
    "Going further": ["notebooks/1[2-9]_*"],
    "Results": ["figures/README", "docs/claims", "docs/notes"],
    "Manual": [*(f"docs/{page}" for page in MANUAL), "data/README"],
}
if HAS_SOLUTIONS:
    CONTENTS["Going further"].append("notebooks/99_*")

DRAWS = re.compile(r"\bplt\.|\bplots\.|\.draw_|_panels\(")
SHOWS = re.compile(r"\.figure\(|\bshow\(")
TEACHES = re.compile(r"^def |\bfl\.|\brules\.", re.MULTILINE)


def complete(app, page, source):
    """Add what would be clutter in the repository, before Sphinx reads a page."""
    if page == root_doc:
        source[0] += contents()
    elif page == "docs/claims":
        source[0] += claims()
    elif page.startswith("notebooks/"):
        source[0] = chapter(source[0], f"{Path(page).name}.ipynb")
    if not HAS_SOLUTIONS:  # a link to them becomes its text
        source[0] = re.sub(rf"\[([^][]*)\]\([./\w]*{SOLUTIONS}[^)]*\)", r"\1", source[0])


def contents():
    lines = []
    for caption, pages in CONTENTS.items():
        lines += ["", "```{toctree}", ":hidden:", ":glob:", f":caption: {caption}"]
        lines += [*pages, "```", ""]
    return "\n".join(lines)


def claims():
    """Return a table of claims for each source, and one of our own results."""
    every = [claim for entry in Record(ROOT).entries.values() for claim in entry.claims]
    theirs = [claim for claim in every if claim["item"] != OURS]
    ours = [claim for claim in every if claim["item"] == OURS]
    text = ""
    for name in dict.fromkeys(claim["source"] for claim in theirs):
        table = claims_table([claim for claim in theirs if claim["source"] == name])
        text += f"\n## {SOURCES.get(name, name)}\n\n{table}\n"
    return f"{text}\n## Our own results\n\nNo source states these.\n\n{ours_table(ours)}\n"


def chapter(text, file):
    """Return a notebook with its drawing code folded, and a link to the file as it is."""
    notebook = nbformat.reads(text, as_version=4)
    notebook.cells = [part for cell in notebook.cells for part in fold(cell)]
    title, _, rest = notebook.cells[0].source.partition("\n")
    offer = (
        f"{{download}}`Download this chapter <{file}>`. It runs in the folder `notebooks/` "
        "of [an installed book](../docs/install.md)."
    )
    notebook.cells[0].source = f"{title}\n\n{offer}\n\n{rest}"
    return nbformat.writes(notebook)


def fold(cell):
    """Fold a cell that shows a picture. What it counts before or after drawing stays open."""
    tags, outputs = cell.metadata.get("tags", []), cell.get("outputs", [])
    pictures = [i for i, out in enumerate(outputs) if "image/png" in out.get("data", {})]
    if not pictures or "show-input" in tags:
        return [cell]
    opening, drawing, closing = parts_of(cell.source)
    if not drawing:
        return [cell]
    cell.source, cell.metadata["tags"] = drawing, [*tags, "hide-input"]
    cells = [cell]
    if opening:
        cells.insert(0, nbformat.v4.new_code_cell(opening))
    if closing:
        end = pictures[-1] + 2  # a picture is followed by its caption
        cell.outputs = outputs[:end]
        cells.append(nbformat.v4.new_code_cell(closing, outputs=outputs[end:]))
    return cells


def parts_of(code):
    """Return the code that teaches before the drawing, the drawing, and that which follows."""
    lines, statements = code.splitlines(), ast.parse(code).body
    ends = [0, *(statement.end_lineno for statement in statements)]
    texts = [ast.unparse(statement) for statement in statements]
    draws = [i for i, text in enumerate(texts) if DRAWS.search(text)]
    shows = [i for i, text in enumerate(texts) if SHOWS.search(text)]
    if not draws or not shows:  # its drawing cannot be told from the rest
        return (code, "", "") if TEACHES.search(code) else ("", code, "")
    start, end = ends[draws[0]], ends[max(draws + shows) + 1]
    if not TEACHES.search("\n".join(lines[:start])):
        start = 0
    if not TEACHES.search("\n".join(lines[end:])):
        end = len(lines)
    return ["\n".join(part).strip() for part in (lines[:start], lines[start:end], lines[end:])]


def name_tables(app, tree):
    """Give book.css a class by which to know the tables of claims and of thumbnails."""
    for table in tree.findall(nodes.table):
        if table.next_node(nodes.entry).astext() == "Status":
            table["classes"].append("claims")
        elif app.env.docname == "figures/README":
            table["classes"].append("thumbnails")


def add_index(app, error):
    if error is None:
        shutil.copyfile(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app):
    app.connect("source-read", complete)
    app.connect("doctree-read", name_tables)
    app.connect("build-finished", add_index)
