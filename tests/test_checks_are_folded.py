"""The lesson stands in front, and the checks behind it."""

from pathlib import Path

import pytest

from fatiguelib.compendium.record import notes
from fatiguelib.compendium.run.runner import read_notebook

NOTEBOOKS = sorted(Path(__file__).parents[1].glob("notebooks/[0-9]*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_cell_that_states_a_claim_is_tagged_and_collapsed(path):
    for cell in read_notebook(path).cells:
        tagged = "check" in cell.metadata.get("tags", [])
        if tagged or notes({"cells": [cell]}, "claim"):
            opening, jupyter = cell.source.partition("\n")[0], cell.metadata.get("jupyter", {})
            assert tagged and jupyter.get("source_hidden"), opening
            assert not jupyter.get("outputs_hidden"), opening
            assert opening.startswith("# Check")  # all that JupyterLab shows of it
