"""The wording and layout of what the harness shows and writes, as Jinja templates."""

import json
import re
from pathlib import Path
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader

from ..protocol import outcome

FOLDER = Path(__file__).parent
LATEX = str.maketrans(json.loads((FOLDER / "latex.json").read_bytes()))

TEMPLATES = Environment(loader=FileSystemLoader(FOLDER), trim_blocks=True, lstrip_blocks=True)


def render(template: str, /, **values: object) -> str:
    """Fill in the template of that name."""
    return TEMPLATES.get_template(f"{template}.j2").render(values)


def _anchor(heading: str) -> str:
    """Return Jupyter's anchor for a heading, as the end of a Markdown link.

    JupyterLab does not decode a percent sign, so punctuation stays as it is.
    """
    anchor = quote(heading.strip().replace(" ", "-"), safe=",:;?!'()/")
    return re.sub(r"[()]", r"\\\g<0>", anchor)


def _markdown(text: str) -> str:
    """Keep a text as it is typed, but on one line, in Markdown."""
    return re.sub(r"[\\`*_\[\]<>|$]", r"\\\g<0>", " ".join(text.split()))


def as_latex(text: str) -> str:
    """Keep a text as it is typed, but on one line, in LaTeX."""
    return re.sub("-(?=-)", "-{}", " ".join(text.split()).translate(LATEX))


TEMPLATES.filters.update(md=_markdown, tex=as_latex, heading_anchor=_anchor, outcome=outcome)
