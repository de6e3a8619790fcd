"""The wording and layout of what the harness shows and writes, as Jinja templates."""

import json
import re
from pathlib import Path

from jinja2 import Environment, FileSystemLoader

FOLDER = Path(__file__).parent
LATEX = str.maketrans(json.loads((FOLDER / "latex.json").read_bytes()))

TEMPLATES = Environment(loader=FileSystemLoader(FOLDER), trim_blocks=True, lstrip_blocks=True)
# Each filter keeps a text as it is typed, but on one line: in Markdown, and in LaTeX.
TEMPLATES.filters["md"] = lambda text: re.sub(r"[\\`*_\[\]<>|$]", r"\\\g<0>", _one_line(text))
TEMPLATES.filters["tex"] = lambda text: re.sub(
    "-(?=-)", "-{}", _one_line(text).translate(LATEX)
)


def render(template: str, /, **values: object) -> str:
    """Fill in the template of that name."""
    return TEMPLATES.get_template(f"{template}.j2").render(values)


def _one_line(text: str) -> str:
    return " ".join(text.split())
