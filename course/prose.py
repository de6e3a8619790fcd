"""Mend the book's prose for the students' edition, which lacks some files and the Makefile."""

import re
from pathlib import Path

_MAKE = r"`make(?: [^`]*)?`"
_WORDS = r"(?:[^.;|\n]|\.(?=\S)|\n(?=[\w`(]))*"  # of one clause, which may span lines
_WITHOUT_MAKE = {
    rf" \((?:{_MAKE}|make lab)\)": "",
    rf"(?<=\w); (?:this|that) is {_MAKE}": "",
    rf";\s{_WORDS}{_MAKE}{_WORDS}(?=\.\s)": "",
    "`make`": "`fatiguelib reproduce`",
    "`make accept`": "`fatiguelib reproduce --accept`",
    "`make lab`": "`jupyter lab`",
    rf"(?:^|(?<=\. )){_WORDS}{_MAKE}{_WORDS}\. ?": "",
}


def without_make(text: str) -> str:
    """Drop each aside on `make`, name the command that it stands for, or drop its sentence."""
    for mention, replacement in _WITHOUT_MAKE.items():
        if re.search(r"`make\b|make lab", text):
            text = re.sub(mention, replacement, text, flags=re.MULTILINE)
    return text


def without_dead_links(text: str, folder: Path) -> str:
    """Turn each link to a file that is not there into its plain words."""

    def mend(link: re.Match[str]) -> str:
        return link[0] if (folder / link["file"]).exists() else link["words"]

    return re.sub(r"\[(?P<words>[^\[\]]*)\]\((?P<file>[\w./-]+)(#[^)]*)?\)", mend, text)
