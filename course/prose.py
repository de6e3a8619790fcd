"""Mend the book's prose for the students' edition, which lacks some of the files."""

import re
from pathlib import Path


def without_dead_links(text: str, folder: Path) -> str:
    """Turn each link to a file that is not there into its plain words."""

    def mend(link: re.Match[str]) -> str:
        return link[0] if (folder / link["file"]).exists() else link["words"]

    return re.sub(r"\[(?P<words>[^\[\]]*)\]\((?P<file>[\w./-]+)(#[^)]*)?\)", mend, text)
