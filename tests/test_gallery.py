"""The gallery's index, titles and tables, and what the site does to a notebook."""

import re
import runpy
from pathlib import Path

import nbformat
import pytest

from fatiguelib.compendium.claims import OURS, Claim
from fatiguelib.compendium.record import Entry, Record
from fatiguelib.compendium.run.gallery import gallery

ROOT = Path(__file__).parents[1]


@pytest.fixture
def site():
    """The names in the site's settings."""
    pytest.importorskip("docutils", reason="the extra `site` is not installed")
    return runpy.run_path(ROOT / "docs/conf.py")


def page(file="demo/line.png", item="", text="A line.", claims=()):
    shown = {"file": file, "item": item, "text": text, "basis": "published"}
    rows = [claim._asdict() for claim in claims]
    return gallery({"01_draw.ipynb": Entry("Drawing", "", [], "", rows, [shown])})


def test_the_index_leads_to_every_exhibit_of_the_book():
    entries = Record(ROOT).entries
    text = gallery(entries)
    files = [shown["file"] for entry in entries.values() for shown in entry.exhibits]
    targets = re.findall(r'<a id="(.*?)">', text)
    assert re.findall(r'<a href="#(.*?)">', text) == targets
    assert len(set(targets)) == len(files) > 0
    assert re.findall(r'<img src="(.*?)"', text) == [f for f in files if f.endswith(".png")]
    assert text.startswith("# Gallery\n\nEvery figure, table and claim, as `fatiguelib")


@pytest.mark.parametrize(
    ("item", "caption", "title"),
    [
        ("", "Our rule. Totals are on the right.", "Our rule"),
        ("", "Damage relative to Eq. A.7. It falls.", "Damage relative to Eq. A.7"),
        ("Fig. 2", "The load of Fig. A1, at 0.5 Hz.", "Fig. 2. The load of Fig. A1, at 0.5 Hz"),
        ("", "A | <b>\nline", r"A \| \<b\> line"),
        ("", "", "demo/line"),
    ],
)
def test_a_title_is_the_first_sentence_of_the_caption(item, caption, title):
    text = page(item=item, text=caption)
    assert f"\n### {title}\n" in text and f"<br>{title}</a>" in text


def test_a_pdf_has_a_title_but_no_thumbnail():
    text = page("demo/line.pdf")
    assert "<img" not in text and '<a href="#demo-line">A line</a>' in text


def test_the_status_comes_first_and_our_results_stand_apart():
    theirs = Claim("demo", "Eq. 1", "Twice m", "16", "17", "0.5", "published", "differs")
    ours = Claim("demo", OURS, "It rises", "", "by 2", "", "ours", "agrees")
    above, below = page(claims=[ours, theirs]).split("### Our own results")
    assert "| **✗ differs** | *Eq. 1:* Twice m | 16 | 17 | 0.5 | published |" in above
    assert "Of 1 claims of the sources, 0 agree and 1 differ" in above
    assert "| ✓ holds | It rises | by 2 |" in below and "published" not in below.lower()


@pytest.mark.parametrize(
    ("source", "kind", "tags", "folded"),
    [
        ("x = 1\nplt.plot(x)\nshow()\nprint(x)", "image/png", [], [True]),
        ("x = fl.count_rainflow(load)\nplt.plot(x)\nshow()", "image/png", [], [False, True]),
        ("def rule():\n    pass\nplt.plot(rule())\nshow()", "image/png", [], [False, True]),
        ("plt.plot(x)\nshow()\nprint(rules.reversals(x))", "image/png", [], [True, False]),
        ("sketch(fl.count_rainflow(load))\nshow()", "image/png", [], [False]),
        ("plt.plot(x)\nshow()", "image/png", ["show-input"], [False]),
        ("print(x)", "text/plain", [], [False]),
    ],
)
def test_the_site_folds_drawing_and_loses_nothing(site, source, kind, tags, folded):
    kinds = [kind, "text/markdown", "text/plain"]
    outputs = [nbformat.v4.new_output("display_data", {kind: ""}) for kind in kinds]
    cell = nbformat.v4.new_code_cell(source, outputs=outputs, metadata={"tags": tags})
    parts = site["fold"](cell)
    assert ["hide-input" in part.metadata.get("tags", []) for part in parts] == folded
    assert "\n".join(part.source for part in parts) == source
    assert [output for part in parts for output in part.outputs] == outputs
    assert cell.outputs[:2] == outputs[:2]


def test_without_the_solutions_a_link_to_them_is_plain_text(site, monkeypatch):
    complete, text = (
        site["complete"],
        "[a](b.md), [the answers](../notebooks/99_solutions.ipynb)",
    )
    for has_solutions, expected in [(True, text), (False, "[a](b.md), the answers")]:
        monkeypatch.setitem(complete.__globals__, "HAS_SOLUTIONS", has_solutions)
        source = [text]
        complete(None, "docs/teaching", source)
        assert source == [expected]
