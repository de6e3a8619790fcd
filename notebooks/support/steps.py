"""Showing a counting rule at work: its steps as a table and as pictures."""

from collections.abc import Iterable, Sequence
from itertools import takewhile

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from fatiguelib import plots
from fatiguelib.checks import Floats
from fatiguelib.counting.rules import Step


def named(steps: Iterable[Step], names: Sequence[str]) -> str:
    """List the ranges that were counted, as in ``A-B, E-F``."""
    return ", ".join("-".join(names[i] for i in step.pair) for step in steps if step.pair)


def step_table(load: Floats, steps: Iterable[Step], names: Sequence[str] | None = None) -> str:
    """Write out each step: the two newest ranges, the decision, and the stack after it."""
    names = names or [f"{value:g}" for value in load]
    lines, newest = [f"{'Read':>4} {'Y':>3} {'X':>3}  {'Count':20} Stack afterwards"], -1
    for step in steps:
        read = names[step.before[-1]] if step.before[-1] > newest else ""
        newest = max(newest, step.before[-1])
        if not (read or step.pair or step.before[2:]):
            continue
        Y, X = np.abs(np.diff(load[list(step.before[-3:])])) if step.before[2:] else (0, 0)
        compared = Y and (X >= Y or not step.pair)  # at the end of the data, nothing is
        ranges = f"{Y:3g} {X:3g}" if compared else ""
        count = f"{' to '.join(names[i] for i in step.pair)}: {step.cycles:g}" * bool(step.pair)
        stack = " ".join(names[i] for i in step.after)
        lines.append(f"{read:>4} {ranges:7}  {count:20} {stack}")
    return "\n".join(lines)


def draw_points(ax: Axes, load: Floats, points: Sequence[int], names: Sequence[str]) -> None:
    """Draw some of the reversals, over a faint line for the whole history."""
    plots.plot_load(load, ax=ax, color="0.85", marker="")
    plots.plot_load(load[list(points)], points, names=[names[i] for i in points], ax=ax)
    ax.set(xlabel="Point", xticks=[])


def mark(ax: Axes, load: Floats, step: Step, method: str = "rainflow") -> None:
    """Highlight the range that a step counts: solid for a full cycle, dashed for a half."""
    if not step.pair:
        return
    style = plots.method_style(method) | {"label": None, "linewidth": 2.4}
    if step.cycles < 1:
        ax.plot(step.pair, load[list(step.pair)], color="white", linewidth=2.4)
        style |= {"linestyle": (0, (2, 1.2)), "markerfacecolor": "white"}
    ax.plot(step.pair, load[list(step.pair)], **style)


def step_panels(
    load: Floats,
    steps: Iterable[Step],
    names: Sequence[str],
    method: str = "rainflow",
    *,
    opening: str | None = "The history",
    closing: str | None = None,
) -> None:
    """Draw one panel for each count, with the points not yet discarded.

    The half cycles at the end of the data share a panel. `opening` and `closing` title a
    panel with all the points and one with those that are left.
    """
    steps = list(steps)
    left, counted = list(range(load.size)), [step for step in steps if step.pair]
    ending = len(list(takewhile(lambda step: step.cycles == 0.5, reversed(steps))))
    panels: list[tuple[str, list[int], list[Step]]] = [(opening, left, [])] if opening else []
    while counted:
        together = ending if len(counted) == ending else 1
        now, counted = counted[:together], counted[together:]
        kind = "one cycle" if now[0].cycles == 1 else "halves" if now[1:] else "half a cycle"
        panels.append((f"{named(now, names)}: {kind}", left, now))
        left = [i for i in left if not any(i in s.before and i not in s.after for s in now)]
    panels += [(closing, left, [])] if closing else []
    columns = 2 if len(panels) == 4 else 3
    rows = -(-len(panels) // columns)
    _, grid = plt.subplots(rows, columns, figsize=(7.8, 2.3 * rows), sharex=True, sharey=True)
    for ax, (_, points, marked) in zip(grid.flat, panels, strict=False):
        draw_points(ax, load, points, names)
        for step in marked:
            mark(ax, load, step, method)
        ax.label_outer()
    for ax in grid.flat[len(panels) :]:
        ax.set_axis_off()
    plots.letter_panels(grid.flat, [title for title, *_ in panels])


def draw_stack(ax: Axes, load: Floats, steps: Sequence[Step]) -> None:
    """Draw the stack that these steps leave, and the ranges that they counted."""
    plots.plot_load(load, ax=ax, color="0.85", marker="")
    ax.plot(steps[-1].after, load[list(steps[-1].after)], "o-", color=plots.INK, markersize=3)
    for step in steps:
        mark(ax, load, step)
