"""Recognising a book of release 1.0, which kept neither a record nor a ledger."""

import json
import re
from pathlib import Path

from ..record import file_digest

_SAVED = json.loads(Path(__file__).with_suffix(".json").read_bytes())
FILES: dict[str, str] = _SAVED["files"]  # the fingerprint of each file that it laid out
CODE: dict[str, str] = _SAVED["code"]  # and of the code of each notebook


def results_in(root: Path) -> dict[str, str]:
    """Return the fingerprints of a gallery that it wrote, and of the files listed there."""
    page = root / "figures/README.md"
    text = page.read_text("utf-8", "replace") if page.is_file() else ""
    if not text.startswith("# Gallery\n\nEvery figure, table and claim, as `fatiguelib"):
        return {}
    names = ["claims.csv", *re.findall(r"\]\(([\w-]+/[\w-]+\.\w+)\)$", text, re.M)]
    our_line = r"$|##? |### |!?\[|\| |- \*\*|Every figure|.* Notebook: \["
    if all(re.match(our_line, line) for line in text.splitlines()):  # nobody added a note
        names.append("README.md")
    found = {f"figures/{name}": file_digest(root / "figures" / name) for name in names}
    return {name: value for name, value in found.items() if value}
