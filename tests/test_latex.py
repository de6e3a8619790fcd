"""Figures and tables for a paper of one's own. No test needs TeX."""

import gzip
import re
from pathlib import Path

import pytest
from books import DRAW, run, write

from fatiguelib.compendium.record import Entry, Record
from fatiguelib.compendium.run.pages import latex

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[1]


def tex(caption="A table.", table="load,x\na,1\n"):
    shown = {"file": "demo/table1.csv", "item": "Table 1", "text": caption, "basis": "ours"}
    entry = Entry("", "", [], "", [], [shown])
    made = latex(entry, {"figures/demo/table1.csv": table.encode()}, None)
    return made["figures/demo/table1.tex"].decode()


def test_a_figure_and_a_table_to_order(root):
    table = "paper.table('table1', pd.DataFrame({'α': [1.5, -2]}, ['a', 'b']), 'Half is 50%.')"
    write(root, "01_draw", DRAW, f"import pandas as pd\n{table}")
    result = run(root, "--only", "01", "--format", "tex", "--compact-data", "--output", "out")
    assert result.exit_code == 0, result.output
    folder = root / "out/figures/demo"
    assert (folder / "fig01.pdf").read_bytes().startswith(b"%PDF")
    figure, table = ((folder / f"{name}.tex").read_text() for name in ("fig01", "table1"))
    assert r"\begin{figure}" in figure and "]{figures/demo/fig01.pdf}" in figure
    assert r"\caption{A line \textbar{} of slope m.}\label{fig:demo-fig01}" in figure
    assert r"\caption{Half is 50\%.}" in table and r"\begin{tabular}{lr}" in table
    lines = [r"\toprule", r"& $\alpha$ \\", r"\midrule", r"a & 1.5 \\", r"b & $-$2.0 \\"]
    assert "\n".join([*lines, r"\bottomrule"]) in re.sub(r"(?m)^ +", "", table)

    assert run(root, "--only", "01", "--data", "--output", "plain").exit_code == 0
    plain = (root / "plain/figures/demo/fig01.csv").read_bytes()
    assert gzip.decompress((folder / "fig01.csv.gz").read_bytes()) == plain


@pytest.mark.parametrize(
    ("text", "written"),
    [
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("a_b & $1 #2", r"a\_b \& \$1 \#2"),
        ("[a] --data", "{[}a{]} -{}-data"),
        ("Δσ ≤ 10⁷", r"$\Delta$$\sigma$ $\leq$ 10\textsuperscript{7}"),
    ],
)
def test_text_stays_text(text, written):
    assert tex(text, f"{text},x\n{text},1\n").count(written) == 3


def test_numbers_lose_only_the_zeros_that_their_whole_column_has():
    table = tex(table="a,b,c,d,e\n100.0000,0.9900,10,5.10,\n20.0000,1.0000,,5.20,\n")
    assert r"100 & 0.99 & 10 & 5.10 &  \\" in table and r"20 & 1.00 &  & 5.20 &  \\" in table


def test_a_table_too_long_for_a_page_may_break():
    assert "longtable" in tex(table="n\n" + "1\n" * 60) and "longtable" not in tex()


def test_pdflatex_knows_every_character_of_the_book_s_captions_and_tables():
    for entry in Record(ROOT).entries.values():
        files = {name: (ROOT / name).read_bytes() for name in entry.files}
        made = latex(entry, files, 89)
        assert len(made) == len(entry.exhibits)
        for text in made.values():  # add any that is missing to templates/latex.json
            assert re.findall("[^\n -~À-ÿ]", text.decode()) == []
