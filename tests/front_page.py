"""Copy the gallery's table of sources to the README. `make accept` runs this."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
TABLE = re.compile(r"^\| Source \| Its claims \|.*\n(\|.*\n)+", re.MULTILINE)


def readme():
    """Return the README as it should be."""
    table = TABLE.search((ROOT / "figures/README.md").read_text("utf-8"))[0]
    table = table.replace("](#", "](figures/README.md#")
    text = (ROOT / "README.md").read_text("utf-8")
    old = TABLE.search(text)
    if not old:
        raise SystemExit("README.md has lost its table that starts | Source | Its claims |")
    return text.replace(old[0], table)


if __name__ == "__main__":
    (ROOT / "README.md").write_bytes(readme().encode())
