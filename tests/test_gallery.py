"""The gallery's scorecards, titles and tables, and what the site does to a notebook."""

import csv
import re
import runpy
from collections import Counter
from pathlib import Path

import front_page
import nbformat
import pytest

import fatiguelib
from fatiguelib.compendium.protocol import COLUMNS, OURS
from fatiguelib.compendium.record import Entry, Record
from fatiguelib.compendium.run.gallery import gallery
from fatiguelib.compendium.run.pages import OPENING, claims_csv

ROOT = Path(__file__).parents[1]


@pytest.fixture
def site():
    """The names in the site's settings."""
    pytest.importorskip("docutils", reason="the extra `site` is not installed")
    return runpy.run_path(ROOT / "docs/conf.py")


def claim(item, status="agrees", source="demo", **more):
    row = [source, item, "Twice m", "16", "17", "0.5", "published", status]
    return dict(zip(COLUMNS, row, strict=True)) | more


def page(file="demo/line.png", item="", text="A line.", claims=()):
    shown = {"file": file, "item": item, "text": text, "basis": "published"}
    return gallery({"01_draw.ipynb": Entry("Drawing", "", [], "", claims, [shown])}, ROOT)


def rows(text, source):
    """Return the verdict in each row of a scorecard."""
    card = text.partition(f'<a id="scorecard-{source}">')[2].partition("<a id=")[0]
    return dict(
        re.findall(r"^\| \*\*(.*?)\*\*.*? \| (.*?) \|", card.replace("&nbsp;", " "), re.M)
    )


def test_the_scorecards_have_every_figure_and_claim_of_the_sources():
    entries = Record(ROOT).entries
    text = gallery(entries, ROOT)
    assert text.startswith("# Gallery\n\nEvery figure, table and claim, as `fatiguelib")
    figures = [f"Fig. {number}" for number in [*range(1, 16), "A1"]]
    others = ["Table 1", "Gong's counterexample", "The appendix", "The rest of the text"]
    assert list(rows(text, "bierbooms")) == figures + others
    theirs = [c for entry in entries.values() for c in entry.claims if c["item"] != OURS]
    for source in ("bierbooms", "astm", "marsh", "tutorial"):
        counted = re.findall(r"\d+", " ".join(rows(text, source).values()))
        assert sum(map(int, counted)) == sum(c["source"] == source for c in theirs) > 0
    targets = re.findall(r'<a id="(.*?)">', text)
    assert len(set(targets)) == len(targets) and "scorecard-beyond" not in targets
    assert set(re.findall(r"\]\(#(.*?)\)", text)) <= set(targets)


def test_the_book_gives_each_disagreement_its_reason_and_gong_his_claims():
    entries = Record(ROOT).entries
    differing = [c for e in entries.values() for c in e.claims if c["status"] == "differs"]
    assert [c["claim"] for c in differing if not c.get("reason")] == []
    assert "✓" in rows(gallery(entries, ROOT), "bierbooms")["Gong's counterexample"]


def test_disagreements_come_first_and_a_figure_without_claims_has_no_tick():
    claims = [claim("Eq. A.1", source="bierbooms"), claim("Fig. 1", source="astm")]
    claims += [claim("Eq. 2", "differs", "bierbooms", reason="Ties | matter.")]
    text = page("bierbooms/fig01.png", "Fig. 1", claims=claims)
    assert rows(text, "bierbooms") == {
        "Fig. 1": "none to check",
        "The appendix": "✓ 1 agrees",
        "The rest of the text": "**✗ 1 differs**",
    }
    assert text.index(r"*Why:* Ties \| matter.") < text.index("| Subject |")
    assert "### Bierbooms (2026), Fig. 1. A line" in text


def test_a_stand_in_that_differs_is_counted_apart_but_keeps_its_status():
    claims = [claim("Fig. 1", basis="stand-in"), claim("Fig. 1", "differs", basis="stand-in")]
    text = page("demo/fig01.png", "Fig. 1", claims=claims).replace("&nbsp;", " ")
    tally = "✓ 1 agrees<br>△ our stand-in differs in 1"
    assert f"| [demo](#scorecard-demo) | {tally} (Fig. 1) | 2 stand-in |" in text
    assert rows(text, "demo") == {"Fig. 1": tally}
    assert "- **△ Fig. 1:**" in text and "| △ our stand-in differs | *Fig. 1:*" in text
    assert "✗" not in text.partition("## Scorecard")[2]
    entry = Entry("Drawing", "", [], "", claims, [])
    assert claims_csv({"01_draw.ipynb": entry}).endswith("stand-in,differs\n")


def test_the_table_of_sources_counts_what_claims_csv_lists():
    with (ROOT / "figures/claims.csv").open(encoding="utf-8") as file:
        listed = [row for row in csv.DictReader(file) if row["item"] != OURS]
    text = gallery(Record(ROOT).entries, ROOT).replace("&nbsp;", " ")
    table = re.findall(r"^\| \[.*\]\(#scorecard-(\w+)\) \| (.*) \| (.*) \|$", text, re.M)
    assert {source for source, _, _ in table} == {row["source"] for row in listed}
    for source, tally, bases in table:
        own = [row for row in listed if row["source"] == source]
        differing = [row["basis"] for row in own if row["status"] == "differs"]
        unlike = differing.count("stand-in")
        expected = {"✓": len(own) - len(differing), "✗": len(differing) - unlike, "△": unlike}
        shown = {mark: int(n) for mark, n in re.findall(r"([✓✗△])\D*(\d+)", tally)}
        assert Counter(shown) == Counter(expected)
        counted = {basis: int(n) for n, basis in re.findall(r"(\d+) ([\w-]+)", bases)}
        assert counted == Counter(row["basis"] for row in own)


def test_the_readme_has_the_table_of_sources():
    """`make accept` copies it from the gallery."""
    assert (ROOT / "README.md").read_text("utf-8") == front_page.readme()


def test_every_link_to_a_chapter_s_heading_can_be_followed_in_jupyterlab():
    """JupyterLab looks for the anchor as it stands in the address, and decodes nothing.

    So a heading that is linked to needs plain ASCII: no dash, Greek, formula, = or quotes.
    """
    prose = {}
    for path in ROOT.glob("notebooks/[0-9]*.ipynb"):
        cells = nbformat.read(path, 4).cells
        prose[path.name] = "\n".join(c.source for c in cells if c.cell_type == "markdown")
    pages = [path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]]
    text = "\n".join([gallery(Record(ROOT).entries, ROOT), *pages, *prose.values()])
    links = set(re.findall(r"(\w+\.ipynb)#((?:\\.|\([^()\s]*\)|[^()\s])+)", text))
    assert len(links) > 50
    lost = []
    for name, anchor in links:
        wanted = anchor.replace("\\", "")
        there = [h.replace(" ", "-") for h in re.findall(r"^#+ (.*)", prose[name], re.M)]
        if wanted not in there or not re.fullmatch(r"[A-Za-z0-9.,:;?!'()/-]+", wanted):
            lost.append(f"{name}#{anchor}")
    assert lost == []


def test_a_reader_s_own_run_gets_no_tick():
    assert "✓" not in page("demo/fig01.png", "Fig. 1", claims=[claim("Fig. 1", "playing")])


def test_a_claim_links_to_its_heading_and_on_the_site_to_its_cell(site):
    note = {"fatiguelib": {"claim": claim("Eq. 1")}}
    verdict = nbformat.v4.new_output("display_data", metadata=note)
    cells = [nbformat.v4.new_markdown_cell("# Title\n\n## First\n\n## Peaks (5.2)")]
    cells += [nbformat.v4.new_code_cell("x"), nbformat.v4.new_code_cell("y", outputs=[verdict])]
    notebook = nbformat.v4.new_notebook(cells=cells)
    source = [gallery({"01_draw.ipynb": Entry.of(notebook)}, ROOT)]
    assert r'(../notebooks/01_draw.ipynb#Peaks-\(5.2\) "Code cell 2")' in source[0]
    site["complete"](None, "figures/README", source)
    assert "[Twice m](#chapter-01_draw-cell-2)" in source[0]
    shown = nbformat.reads(site["chapter"](nbformat.writes(notebook), "01_draw.ipynb"), 4)
    assert [cell.source for cell in shown.cells[-2:]] == ["(chapter-01_draw-cell-2)=", "y"]


def test_the_api_reference_has_every_public_name():
    manual = (ROOT / "docs/api.rst").read_text("utf-8")
    named = re.findall(r"^\.\. (?:autofunction|autoclass|data):: (\w+)$", manual, re.M)
    assert sorted(named) == sorted(fatiguelib.__all__)


def test_what_a_function_returns_stays_one_paragraph_on_the_site(site):
    from sphinx.ext.napoleon import Config, NumpyDocstring

    settings = Config(**{key: site[key] for key in site if key.startswith("napoleon_")})
    sentence = "A tuple of a name (the\nfirst) and a load."
    assert sentence in str(NumpyDocstring(f"Read.\n\nReturns\n-------\n{sentence}", settings))


def test_a_report_opens_as_those_of_earlier_releases_do():
    """Or a new report could not replace an old one."""
    assert OPENING == (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n<title>'
    )


@pytest.mark.parametrize(
    ("item", "caption", "title"),
    [
        ("", "Our rule. Totals are on the right.", "Our rule"),
        ("", "Damage relative to Eq. A.7. It falls.", "Damage relative to Eq. A.7"),
        ("Fig. 2", "The load of Fig. A1, at 0.5 Hz.", "The load of Fig. A1, at 0.5 Hz"),
        ("", "A | <b>\nline", r"A \| \<b\> line"),
        ("", "", "demo/line"),
    ],
)
def test_a_title_is_the_first_sentence_of_the_caption(item, caption, title):
    number = f"demo, {item}. " if item else ""
    assert f"\n### {number}{title}\n" in page(item=item, text=caption)


def test_a_row_has_its_subject_and_a_pdf_is_a_link():
    text = page("demo/fig01.pdf", "Fig. 1", "A line. It rises.")
    assert "| **Fig. 1**: [A line](#demo-fig01)" in text
    assert "\n[demo/fig01.pdf](demo/fig01.pdf)\n" in text


def test_the_status_comes_first_and_our_results_stand_apart():
    ours = claim(OURS, claim="It rises", computed="by 2", basis="ours")
    above, below = page(claims=[ours, claim("Eq. 1", "differs")]).split("### Our own results")
    link = "(../notebooks/01_draw.ipynb)"  # an earlier release kept no places
    assert f"| **✗ differs** | *Eq. 1:* [Twice m]{link} | 16 | 17 | 0.5 | published |" in above
    assert "| **✗&nbsp;1&nbsp;differs** (Eq.&nbsp;1) | 1&nbsp;published |" in above
    assert (
        f"| ✓ holds | [It rises]{link} | by 2 |" in below and "published" not in below.lower()
    )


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
        ("paper.holds(fl.count_rainflow(x))", "text/markdown", ["check"], [True]),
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
