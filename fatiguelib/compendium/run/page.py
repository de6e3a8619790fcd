"""An executed notebook as one HTML page that needs no other file and runs no script."""

from collections.abc import Iterable
from html import escape

from nbconvert import HTMLExporter
from nbformat import NotebookNode

from .provenance import version

OPENING = (  # by which a later run knows the page as ours, and may replace it
    '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
    '<meta name="viewport" content="width=device-width, initial-scale=1">\n<title>'
)
STYLE = """
body { font: 16px/1.55 system-ui, sans-serif; color: #222; max-width: 52rem; margin: 2rem auto;
       padding: 0 1rem }
h1 { font-size: 1.6rem; overflow-wrap: anywhere }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ddd }
pre { background: #f6f6f6; padding: 0.7rem; overflow-x: auto; font-size: 0.85rem }
.version { color: #555; margin-top: -0.7rem }
.celltag_result pre { font-size: 0.95rem; white-space: pre-wrap; overflow-wrap: anywhere;
                      background: #eef5fa; border-left: 4px solid #0072b2 }
img { max-width: 100%; height: auto }
.anchor-link, .prompt { display: none }
"""


def to_html(notebook: NotebookNode, title: str, warnings: Iterable[str] = ()) -> str:
    """Return the prose and the results, without the code and the cells tagged ``book-only``.

    The version and the `warnings` stand under the title.
    """
    notebook.cells = [
        c for c in notebook.cells if "book-only" not in c.metadata.get("tags", [])
    ]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [out for out in cell.outputs if out.get("name") != "stderr"]
    body, _ = HTMLExporter(template_name="basic", exclude_input=True).from_notebook_node(
        notebook
    )
    notes = "".join(f"<p><b>Warning:</b> {escape(text)}</p>\n" for text in warnings)
    made = f'<p class="version">Made with fatiguelib {version("fatiguelib")}</p>\n'
    return (
        f"{OPENING}{escape(title)}</title>\n<style>{STYLE}</style>\n</head>\n"
        f"<body>\n<h1>{escape(title)}</h1>\n{made}{notes}{body}\n</body>\n</html>\n"
    )
