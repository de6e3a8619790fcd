"""A sketch of what the book is about: a loaded tower, a cracked weld, and a fatigue test."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Ellipse, Rectangle

from fatiguelib import plots
from fatiguelib.plots import BLUE, GREY, INK, RED

Point = tuple[float, float]

STEEL: dict[str, Any] = {"facecolor": "0.9", "edgecolor": INK, "linewidth": 0.9}
DARK_STEEL: dict[str, Any] = STEEL | {"facecolor": "0.68"}


def draw_overview() -> None:
    """Draw the tower, its weld and a specimen under test, side by side."""
    _, axes = plt.subplots(1, 3, figsize=(7.8, 3.5))
    for ax, draw in zip(axes, [_tower, _weld, _specimen], strict=True):
        draw(ax)
        ax.set(xlim=(0, 10), ylim=(0, 13), aspect="equal")
        ax.set_axis_off()
    titles = ["Gusts bend the tower", "A crack grows at the weld", "A specimen under test"]
    plots.letter_panels(axes, titles)


def _tower(ax: Axes) -> None:
    """Draw a wind turbine from the side, with a ring round the weld at its foot."""
    height = np.linspace(0, 1, 30)
    half_width = 0.42 - 0.2 * height
    y = 0.9 + 7.5 * height
    outline = np.append(y, y[::-1])
    upright = 5.6 + np.append(-half_width, half_width[::-1])
    bent = upright + 1.3 * np.append(height, height[::-1]) ** 2
    ax.fill(bent, outline, facecolor="none", edgecolor=GREY, linestyle="--", linewidth=0.8)
    ax.fill(upright, outline, **STEEL)
    ax.add_patch(Rectangle((0.4, 0.5), 9.2, 0.4, facecolor="0.75", linewidth=0))
    ax.add_patch(Rectangle((4.8, 8.4), 1.6, 0.6, **STEEL))
    along = np.array([0, 3.7, 3.7, 0.9, 0])  # the outline of a blade
    across = np.array([-0.12, -0.12, -0.04, 0.28, 0.1])
    for side in (1, -1):
        ax.fill(4.5 + across, 8.7 + side * along, **STEEL | {"facecolor": "white"})
    ax.add_patch(Ellipse((4.5, 8.7), 0.8, 0.6, **STEEL))

    for level, length in [(10.6, 2.2), (9.3, 3.0), (8.0, 1.6), (6.7, 2.6)]:
        _arrow(ax, (0.5, level), (0.5 + length, level))
    ax.text(0.5, 11.1, "Wind", color=BLUE)
    ax.plot([5.2, 6.0], [1.6, 1.6], color=INK, linewidth=1.6, label="_Weld")
    ax.add_patch(Circle((5.2, 1.6), 0.5, facecolor="none", edgecolor=RED, linewidth=1.3))
    _label(ax, "The weld\nin (b)", (4.8, 1.9), (2.4, 3.2), RED)


def _weld(ax: Axes) -> None:
    """Draw a cut through the tower's wall, where two plates are welded end to end."""
    left, right = 3.9, 6.3
    ax.add_patch(Rectangle((left, 2.9), right - left, 7.2, **STEEL))
    arc = np.linspace(-1, 1, 30)
    x = np.append(left - 0.5 * (1 - arc**2), right + 0.25 * (1 - arc**2))
    y = 6.5 + np.append(1.25 * arc, -0.4 * arc)
    ax.fill(x, y, **DARK_STEEL)
    _crack(ax, (left, 7.75), 1.45)
    _arrow(ax, (5.1, 10.3), (5.1, 12.2), "<|-|>")
    _arrow(ax, (5.1, 2.7), (5.1, 0.8), "<|-|>")
    swings = np.array([-0.3, 0.3, 0, 1, -0.2, 0.2, -1, 0.1, -0.3, 0.7, 0.3, 0.6, -0.7, 0.1])
    time = np.linspace(6.4, 9.9, swings.size)
    ax.plot(time, 11.75 + 0.7 * swings, color=BLUE, label="_Stress in the tower")
    ax.text(8.2, 10.8, "Irregular\nstress", color=BLUE, ha="center", va="top")
    _label(ax, "Crack", (left - 0.05, 7.85), (1.6, 9.0), RED)
    _label(ax, "Weld", (3.7, 6.2), (1.6, 5.2))
    _label(ax, "Wall of\nthe tower", (5.8, 4.3), (8.4, 4.3))


def _specimen(ax: Axes) -> None:
    """Draw a welded strip of steel between the grips of a testing machine."""
    middle = 3.6
    y = np.linspace(3.2, 9.8, 80)
    shoulder = np.clip((np.abs(y - 6.5) - 1.5) / 0.9, 0, 1)
    half_width = 0.55 + 0.45 * shoulder**2
    ax.fill(middle + np.append(-half_width, half_width[::-1]), np.append(y, y[::-1]), **STEEL)
    ax.add_patch(Ellipse((middle, 6.5), 1.45, 0.6, **DARK_STEEL))
    _crack(ax, (middle - 0.55, 6.85), 0.65)
    for bottom in (2.4, 9.4):
        ax.add_patch(Rectangle((middle - 1.5, bottom), 3, 1.2, **STEEL | {"facecolor": "0.4"}))
    ax.add_patch(Rectangle((middle - 0.5, 0.9), 1, 1.5, **STEEL | {"facecolor": "0.4"}))
    ax.add_patch(Rectangle((0.8, 0.5), 5.6, 0.4, facecolor="0.75", linewidth=0))
    _arrow(ax, (middle, 10.7), (middle, 12.6), "<|-|>")

    time = np.linspace(0, 1, 121)
    wave = 11.75 + 0.6 * np.sin(8 * np.pi * time)
    ax.plot(5.9 + 3.6 * time, wave, color=BLUE, label="_Load of the test")
    ax.text(7.7, 10.8, "One cycle,\nrepeated", color=BLUE, ha="center", va="top")
    _label(ax, "Welded\nspecimen", (middle + 0.6, 5.6), (7.7, 5.6))
    _label(ax, "Grip", (middle + 1.5, 3.0), (7.7, 3.0))


def _crack(ax: Axes, mouth: Point, depth: float) -> None:
    """Draw a jagged crack that runs to the right from its mouth, and narrows to a tip."""
    along = np.linspace(0, 1, 7)
    path = np.array([0, 0.05, -0.02, 0.06, 0, 0.07, 0.03])
    opening = 0.075 * (1 - along)
    x = mouth[0] + depth * np.append(along, along[::-1])
    y = mouth[1] + depth * np.append(path + opening, (path - opening)[::-1])
    ax.fill(x, y, color=RED, linewidth=0.6, zorder=3)


def _arrow(ax: Axes, start: Point, end: Point, style: str = "-|>") -> None:
    """Draw an arrow that stands for a load."""
    arrow = {"arrowstyle": style, "color": BLUE, "linewidth": 1.4, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=arrow)


def _label(ax: Axes, text: str, part: Point, place: Point, color: str = INK) -> None:
    """Write the name of a part at `place`, with a line to the part."""
    line = {"arrowstyle": "-", "color": color, "linewidth": 0.7, "shrinkB": 0}
    ax.annotate(text, part, place, color=color, ha="center", va="center", arrowprops=line)
