"""Sphinx settings for `make site`. The source folder is the root of the repository."""

import ast
import re
import tomllib
from itertools import count
from operator import methodcaller
from pathlib import Path

import nbformat
from docutils import nodes

from fatiguelib.compendium.protocol import OURS
from fatiguelib.compendium.record import Record
from fatiguelib.compendium.run.gallery import gathered
from fatiguelib.compendium.templates import TEMPLATES

ROOT = Path(__file__).resolve().parents[1]

project = html_title = "fatiguelib"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
root_doc = "docs/index"
include_patterns = ["README.md", "docs/*", "notebooks/*.ipynb", "figures/*.md", "data/*.md"]
html_theme = "furo"
html_show_copyright = html_copy_source = html_scaled_image_link = False
html_static_path, html_css_files = ["static"], ["book.css"]

nb_execution_mode = "off"  # the committed outputs are shown
nb_code_prompt_show = "Show the code that draws this"
nb_code_prompt_hide = "Hide the code"
myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 3
myst_heading_slug_func = methodcaller(
    "replace", " ", "-"
)  # as in Jupyter: one link serves both
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True
# What a function returns is told in prose. Napoleon would make a list item of each line.
napoleon_custom_sections = ["Returns"]

SOLUTIONS = "99_solutions.ipynb"  # a teacher may leave it out
HAS_SOLUTIONS = (ROOT / "notebooks" / SOLUTIONS).exists()
MANUAL = ["install", "reproduce", "teaching", "library", "commands", "files", "life", "audit"]
MANUAL += ["performance", "api", "development"]
CONTENTS = {
    "A student's path": [f"notebooks/{number:02}_*" for number in (0, 9, 1, 8, 10, 12, 16)],
    "The bound of Bierbooms (2026)": ["notebooks/0[2-7]_*"],
    "Going further": ["notebooks/11_*", "notebooks/1[3-57-9]_*"],
    "Results": ["figures/README", "docs/claims", "docs/notes", "docs/symbols"],
    "Manual": ["README", *(f"docs/{page}" for page in MANUAL), "data/README"],
}
if HAS_SOLUTIONS:
    CONTENTS["Going further"].append("notebooks/99_*")

DRAWS = re.compile(r"\bplt\.|\bplots\.|\.draw_|_panels\(")
SHOWS = re.compile(r"\.figure\(|\bshow\(")
TEACHES = re.compile(r"^def |\bfl\.|\brules\.", re.MULTILINE)
# The gallery links to a heading, and names the cell in the link's title.
CELL_LINK = re.compile(r'\(\.\./notebooks/(\w+)\.ipynb\S* "Code cell (\d+)"\)')
# The gallery's own targets. Sphinx checks a link to one, once it is written in MyST's way.
TARGET = re.compile(r'^<a id="(.*)"></a>$', re.MULTILINE)
VERDICTS = {"✓": "agrees", "✗": "differs", "△": "unlike", "○": "playing"}
TABLES = {
    "Status": "claims",
    "Subject": "scorecard",
    "Source": "scorecard",
}  # by their first heading


def complete(app, page, source):
    """Add what would be clutter in the repository, before Sphinx reads a page."""
    if page == root_doc:
        source[0] += contents()
    elif page == "docs/claims":
        source[0] += claims()
    elif page == "figures/README":
        source[0] = TARGET.sub(r"(\1)=", source[0])
    elif page.startswith("notebooks/"):
        source[0] = chapter(source[0], f"{Path(page).name}.ipynb")
    source[0] = CELL_LINK.sub(r"(#chapter-\1-cell-\2)", source[0])
    source[0] = re.sub(r"\((\.\./)?figures/README\.md#", "(#", source[0])
    if not HAS_SOLUTIONS:  # a link to them becomes its text
        source[0] = re.sub(rf"\[([^][]*)\]\([./\w]*{SOLUTIONS}[^)]*\)", r"\1", source[0])


def contents():
    lines = []
    for caption, pages in CONTENTS.items():
        lines += ["", "```{toctree}", ":hidden:", ":glob:", f":caption: {caption}"]
        lines += [*(f"/{page}" for page in pages), "```", ""]
    return "\n".join(lines)


def claims():
    """Return a table of claims for each source, and one of our own results."""
    every = gathered(Record(ROOT).entries, "claims")
    theirs = [claim for claim in every if claim["item"] != OURS]
    ours = [claim for claim in every if claim["item"] == OURS]
    sources = tomllib.loads((ROOT / "notebooks/sources.toml").read_text("utf-8"))
    tables, text = TEMPLATES.get_template("claims.md.j2").module, ""
    for source in dict.fromkeys(claim["source"] for claim in theirs):
        table = tables.of_source([claim for claim in theirs if claim["source"] == source])
        text += f"\n## {sources.get(source, {}).get('name', source)}\n\n{table}\n"
    return f"{text}\n## Our own results\n\nNo source states these.\n\n{tables.of_ours(ours)}\n"


def chapter(text, file):
    """Return a notebook with its checks and drawing code folded, and a link to its file."""
    notebook = nbformat.reads(text, as_version=4)
    cells, numbers = [], count(1)
    for cell in notebook.cells:
        if cell.cell_type == "code":  # a target for CELL_LINK
            target = f"(chapter-{Path(file).stem}-cell-{next(numbers)})="
            cells.append(nbformat.v4.new_markdown_cell(target))
        cells += fold(cell)
    notebook.cells = cells
    title, _, rest = notebook.cells[0].source.partition("\n")
    offer = (
        f"{{download}}`Download this chapter <{file}>`. It runs in the folder `notebooks/` "
        "of [an installed book](../docs/install.md)."
    )
    notebook.cells[0].source = f"{title}\n\n{offer}\n\n{rest}"
    return nbformat.writes(notebook)


def fold(cell):
    """Fold a check, and the part of a cell that draws. What it counts stays open."""
    tags, outputs = cell.metadata.get("tags", []), cell.get("outputs", [])
    if "check" in tags:
        cell.metadata["tags"] = [*tags, "hide-input"]
        cell.metadata["mystnb"] = {"code_prompt_show": "Show the code that checks this"}
        return [cell]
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


def add_classes(app, tree):
    """Tell book.css which tables hold claims, and which quotes are verdicts or theorems."""
    for table in tree.findall(nodes.table):
        if kind := TABLES.get(table.next_node(nodes.entry).astext()):
            table["classes"].append(kind)
    for quote in tree.findall(nodes.block_quote):
        bold, text = quote.next_node(nodes.strong), quote.astext()
        if text[:1] in VERDICTS:
            quote["classes"] += ["verdict", VERDICTS[text[0]]]
        elif bold and text.startswith(bold.astext()):  # as in "**Theorem (the bound).**"
            quote["classes"] += ["statement", nodes.make_id(text.split()[0])]


def mend_attribute(app, what, name, thing, options, lines):
    """Keep an attribute's words from being read as its type, and drop Python's filler."""
    if what in ("attribute", "property") and lines:
        # Napoleon takes what precedes a colon in the first line for a type. ".." is a comment.
        lines[:] = [] if lines[0].startswith("Alias for field") else ["..", "", *lines]


def add_index(app, error):
    """Lead from the top of the site to its front page."""
    if error is None:
        page = (
            f'<!DOCTYPE html>\n<meta http-equiv="refresh" content="0; url={root_doc}.html">\n'
        )
        Path(app.outdir, "index.html").write_text(page)


def setup(app):
    app.connect("source-read", complete)
    app.connect("autodoc-process-docstring", mend_attribute, priority=400)  # before Napoleon
    app.connect("doctree-read", add_classes)
    app.connect("build-finished", add_index)
