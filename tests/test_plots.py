import numpy as np

import fatiguelib as fl
from fatiguelib import plots


def test_scatter_puts_valleys_across_and_opens_half_cycles():
    ax = plots.plot_scatter(fl.count_rainflow([0, 5, 2, 4, 1]))
    _, full, half = ax.lines
    assert full.get_xydata().tolist() == [[2, 4]]
    assert half.get_xydata().tolist() == [[0, 5], [1, 5]]
    assert half.get_markerfacecolor() == "none"
    assert ax.get_xlim() == ax.get_ylim() and ax.get_aspect() == 1


def test_every_method_has_its_own_look():
    looks = [plots.method_style(method) for method in fl.METHODS]
    assert len({look["color"] for look in looks}) == len(looks)
    assert len({look["marker"] for look in looks}) == len(looks)


def test_names_label_the_reversals():
    ax = plots.plot_load([0, 1, 2, 0], names="ABC")
    assert [(text.get_text(), text.xy[0]) for text in ax.texts] == [
        ("A", 0),
        ("B", 2),
        ("C", 3),
    ]


def test_no_cycles_still_gives_axes():
    assert np.isfinite(plots.plot_scatter(fl.count_rainflow([])).get_xlim()).all()
