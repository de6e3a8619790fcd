"""Recognising a book of the first release, which kept neither a record nor a ledger."""

import json
import re
from pathlib import Path

from .record import Entry, digest, file_digest

_FINGERPRINTS = json.loads(Path(__file__).with_suffix(".json").read_bytes())
FILES: dict[str, str] = _FINGERPRINTS["files"]  # of each file that it laid out
CODE: dict[str, str] = _FINGERPRINTS["code"]  # of the code cells of each notebook


def has_code(name: str, entry: Entry) -> bool:
    """Has this notebook the code that it had then?"""
    return digest("".join(entry.code)) == CODE.get(name)


def has_text(name: str, entry: Entry) -> bool:
    """Has this notebook both the code and the prose that it had then?"""
    return entry.text == FILES.get(f"notebooks/{name}")


def results(root: Path) -> dict[str, str]:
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
