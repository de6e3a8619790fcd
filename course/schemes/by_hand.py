"""The scheme of 1_by_hand."""

from collections import Counter
from collections.abc import Collection
from difflib import SequenceMatcher
from typing import Any, NamedTuple

import fatiguelib as fl

from .. import coursework
from .forms import Tally, as_number, as_numbers, as_tally, contrast, same, written
from .numbers import CARRIED, mark_numbers, part_marks
from .stage import Stage, Unusable, Verdict, Work


@Stage
def mark_reversals(work: Work) -> Verdict:
    samples, found = coursework.samples_of(work.student), work.read("reversals", as_numbers)
    turns = fl.find_reversals(samples).tolist()
    right = [samples[i] for i in turns]
    if same(found, right):
        return Verdict(work.points)
    once = [x for i, x in enumerate(found) if i == 0 or x != found[i - 1]]
    marks, slip = work.points - 0.5, ""
    if found in (right[1:-1], right[1:], right[:-1]):
        slip = "Both ends count as reversals."
    elif once == right:
        slip = "A plateau is one point."
    elif found in (turns, [i + 1 for i in turns]):
        slip = "These are the places of the reversals, not their values."
    elif once == [x for i, x in enumerate(samples) if i == 0 or x != samples[i - 1]]:
        marks, slip = 0, "A sample that the load only passes through is no reversal."
    else:
        marks = part_marks(work.points, SequenceMatcher(None, found, right).ratio())
    hint = "Check each turn, and each plateau: peaks and valleys must alternate."
    return Verdict(marks, contrast(f"samples = {samples}", right, found, hint, slip))


class Fault(NamedTuple):
    """What is wrong with a tally."""

    share: float  #: of the marks, that it still earns
    slip: str = ""
    ranges: frozenset[float] = frozenset()  #: that are wrong, if it is no usual mistake

    def follows_from(self, earlier: "Fault") -> bool:
        """Tell whether this is an earlier fault again, in a count that is otherwise right."""
        if min(self.share, earlier.share) < 0.5:
            return False
        return self.ranges <= earlier.ranges if self.ranges else self.slip == earlier.slip


def _sizes(answer: Any) -> Tally:
    """Read a tally in which a fall may be written as a negative range."""
    tally: Tally = {}
    for size, count in as_tally(answer).items():
        tally[abs(size)] = tally.get(abs(size), 0) + count
    return dict(sorted(tally.items()))


def _counts(load: list[int]) -> dict[str, Tally]:
    """Return the right answers, by the name of their variable and in the order asked."""
    return {
        "simple": fl.count_simple_range(load).tally(),
        "counted": fl.count_rainflow(load).tally(),
        "repeating": fl.count_rainflow(load, residue="repeat").tally(),
    }


def _fault(name: str, found: Tally, load: list[int]) -> Fault:
    """Name the usual mistake that gives `found`, or else measure how much of it is right."""
    counts = _counts(load)
    right = counts[name]
    usual = [
        ({s / 2: n for s, n in right.items()}, 0.75, "These are amplitudes, not ranges."),
        ({s: 2 * n for s, n in right.items()}, 0.75, "Half cycles are counted, not cycles."),
        (counts["simple"], 0, "These are the simple ranges: no cycle has been closed."),
        (counts["counted"], 0, "This is the rainflow count of the load taken once."),
    ]
    if name != "simple":
        closed = fl.count_rainflow(load, residue="discard").tally()
        usual.append((closed, 0.5, "The ranges that are left on the stack are missing."))
    for tally, share, cause in usual:
        if same(found, tally):
            return Fault(share, cause)
    theirs, ours = Counter(found), Counter(right)
    share = sum((theirs & ours).values()) / max(sum(map(abs, found.values())), ours.total())
    wrong = frozenset(size for size in found | right if theirs[size] != ours[size])
    return Fault(share, ranges=wrong)


def _mark_tally(work: Work, name: str) -> Verdict:
    load, found = coursework.load_of(work.student), work.read(name, _sizes)
    counts = _counts(load)
    if same(found, counts[name]):
        return Verdict(work.points)
    fault = _fault(name, found, load)
    hint = f"Check the cycles of range {written(sorted(fault.ranges))[1:-1]}."
    comment = contrast(f"load = {load}", counts[name], found, hint, fault.slip)
    for earlier in list(counts)[: list(counts).index(name)]:
        try:
            before = work.read(earlier, _sizes)
        except Unusable:
            continue
        was_wrong = not same(before, counts[earlier])
        if was_wrong and fault.follows_from(_fault(earlier, before, load)):
            return Verdict(work.points, f"{comment}\n{CARRIED}")
    return Verdict(part_marks(work.points, fault.share), comment)


mark_simple = Stage(lambda work: _mark_tally(work, "simple"))
mark_rainflow = Stage(lambda work: _mark_tally(work, "counted"))
mark_repeating = Stage(lambda work: _mark_tally(work, "repeating"))


@Stage
def mark_years(work: Work) -> Verdict:
    blocks = coursework.blocks_of(work.student)

    def years(slips: Collection[str]) -> float:
        damages = [n * size**3 / 1e12 for size, n in blocks.items() if str(size) not in slips]
        damage = sum(damages) / (8 if "amplitude" in slips else 1)
        life = sum(1 / each for each in damages) if "lives" in slips else 1 / damage
        return 1 / life if "damage" in slips else life

    slips = {
        "damage": (1, "This is the damage of a year. The life is 1 over that."),
        "amplitude": (1, "The curve takes ranges, so do not halve them."),
        "lives": (2, "Add the damages of the blocks, not their lives."),
        **{str(size): (1, f"The block of {size} MPa is left out.") for size in blocks},
    }
    found, hint = work.read("years", as_number), "Add up n/N over the blocks, and invert."
    return mark_numbers(work, found, years, slips, f"blocks = {blocks}", hint)
