"""What a running notebook and its runner agree on. Every kernel imports it: keep it light."""

import re

RECORD = "fatiguelib"  # the key under which an output's metadata holds a record
OUTPUT_VARIABLE = "FATIGUELIB_OUTPUT"  # the folder for figures; unset, none are written
FORMAT_VARIABLE = "FATIGUELIB_FORMAT"
BATCH_VARIABLE = "FATIGUELIB_BATCH"  # set when nobody is there to use a widget
PROGRESS = "… "  # a printed line that starts like this is passed on to the terminal

# Each format, with the metadata to leave out so that a rerun gives the same bytes.
FORMATS: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}


def escape(text: str) -> str:
    """Make text safe to stand in Markdown, also in a table."""
    return re.sub(r"([\\`*_\[\]<>|$])", r"\\\1", text)
