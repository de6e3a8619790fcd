"""The scheme of 4_extension."""

import functools
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fatiguelib as fl

from .. import coursework
from .forms import as_number, as_numbers
from .functions import Edge, Load, Part, Slip, Task
from .numbers import NUDGE, Slips, mark_cases, mark_numbers
from .stage import Stage, Verdict, Work

Floats = NDArray[np.float64]
Years = tuple[int, int]  # the first and the last
# Ways to miss the first year and the last
OFF_BY_ONE = [(-1, -1), (-1, 0), (0, -1), (0, 1), (1, 0), (1, 1)]
_cycles_at = functools.cache(coursework.cycles_at)


def _energy(site: coursework.Site, slips: Collection[str] = ()) -> list[float]:
    energy = []
    power = coursework.read_runs("GenPwr").values()
    for seeds, hours in zip(power, coursework.hours_at(site), strict=True):
        means = [run.mean() for run in (seeds[:1] if "first" in slips else seeds)]
        kilowatts = np.sum(means) if "summed" in slips else np.mean(means)
        energy.append(float(kilowatts * hours * (6 if "six" in slips else 1)))
    return energy if "kWh" in slips else [each / 1000 for each in energy]


@Stage
def mark_energy(work: Work) -> Verdict:
    site = coursework.site_of(work.student)
    slips = {
        "kWh": (0.5, "These are kWh, not MWh."),
        "first": (0.5, "Only the first seed is used. Average over all of them."),
        "summed": (1, "The seeds are added. They share the hours, so average them."),
        "six": (1, "Power times hours is energy: the six runs in an hour do not enter."),
    }
    found, model = work.read("energy", as_numbers), functools.partial(_energy, site)
    bins = [f"the bin of {speed} m/s" for speed in range(4, 25, 2)]
    hint = "Multiply the bin's mean power by its hours, and turn kWh into MWh."
    return mark_numbers(work, found, model, slips, bins, hint)


def _damage_over(
    cycles: fl.Cycles,
    curve: fl.SNCurve,
    loss: float,
    first: int,
    last: int,
    slips: Collection[str] = (),
) -> float:
    damage = 0.0
    for year in range(first, last if "short" in slips else last + 1):
        rusted = (last if "end" in slips else year) - (0 if "early" in slips else 1)
        rusted -= first - 1 if "new" in slips else 0
        wall = (1 - loss) ** rusted if "compound" in slips else 1 - loss * rusted
        factor = 2 - wall if "linear" in slips else 1 / wall
        if "inverse" in slips:
            factor = wall
        if "cube" in slips or "once" in slips:
            damage += fl.miner_damage(cycles, curve) * factor ** (3 if "cube" in slips else 1)
        else:
            damage += float(cycles.count @ curve.damage(factor * cycles.range))
    return damage


@Stage
def mark_rust(work: Work) -> Verdict:
    straight, bent = fl.SNCurve(m=3), fl.SNCurve(m=3, knee=10, m2=5)
    one, three = fl.Cycles([0], [9]), fl.Cycles([0, -2, 5], [9, 4, 25], [1, 40, 0.5])
    cases = {
        "one cycle of 9, N = 1/S³, loss 0.1, years 1 to 1": (one, straight, 0.1, 1, 1),
        "one cycle of 9, N = 1/S³, loss 0.1, years 2 to 2": (one, straight, 0.1, 2, 2),
        "one cycle of 9, N = 1/S³, loss 0.1, years 2 to 4": (one, straight, 0.1, 2, 4),
        f"one cycle of 9, {bent}, loss 0.1, years 2 to 4": (one, bent, 0.1, 2, 4),
        f"{three.tally()}, {bent}, loss 0.02, years 5 to 20": (three, bent, 0.02, 5, 20),
    }
    slips = {
        "short": (0.5, "The year `last` is left out."),
        "early": (0.5, "The rust starts a year early: the wall is still whole in year 1."),
        "compound": (0.5, "Rust takes the same thickness each year, not a share of the rest."),
        "linear": (0.5, "Divide the stress by the wall that is left: 1/(1 − x) is not 1 + x."),
        "inverse": (1, "A thinner wall raises the stress: divide, do not multiply."),
        "new": (1, "The rust is counted from the year `first`, not from year 1."),
        "cube": (1, "The damage is scaled by a cube, which is wrong below the knee."),
        "end": (1.5, "The wall of the last year is used for every year."),
        "once": (2, "The damage is scaled, but it is the stress that the wall sets."),
    }
    hint = "For each year, divide the ranges by the wall that is left, and apply the curve."
    return mark_cases(work, "damage_over", cases, _damage_over, slips, hint)


def _damages(site: coursework.Site, over: Callable[..., float], years: Years) -> Floats:
    weld = coursework.weld_at(site)
    return np.array([over(cycles, weld, site.loss, *years) for cycles in _cycles_at(site)])


def _years(first: int, last: int, slips: Collection[Any]) -> Years:
    """Return the first year and the last, with any slip of `OFF_BY_ONE` made in them."""
    shift = next((slip for slip in slips if slip in OFF_BY_ONE), (0, 0))
    return first + shift[0], last + shift[1]


@Stage
def mark_budget(work: Work) -> Verdict:
    site = coursework.site_of(work.student)

    def budget(slips: Collection[Any], over: Callable[..., float] = _damage_over) -> float:
        years = _years(1, site.age - 1 if NUDGE in slips else site.age, slips)
        return float(_damages(site, over, years).sum()) * (1 if "all" in slips else site.margin)

    slips: Slips = {
        "all": (0.5, "This is the damage so far. The budget is `site.margin` times that."),
        **dict.fromkeys(OFF_BY_ONE, (0.5, f"The years are off by one: take 1 to {site.age}.")),
    }
    carried = functools.partial(budget, over=work.function("damage_over", as_number))
    hint = "Add the damage of all bins over the years so far, and take `site.margin` of it."
    found = work.read("budget", as_number)
    return mark_numbers(work, found, budget, slips, str(site), hint, carried)


def _per_energy(damage: Floats, energy: Floats) -> Floats:
    return damage / np.maximum(energy, 1e-30)  # so that a bin without energy comes last


def _plan(
    damage: Floats,
    energy: Floats,
    budget: float,
    cost: Callable[[Floats, Floats], Floats] = _per_energy,
) -> Floats:
    shares = np.zeros(len(damage))
    for i in np.argsort(cost(damage, energy), kind="stable"):
        shares[i] = 1 if damage[i] <= budget else budget / damage[i]
        budget = max(0, budget - shares[i] * damage[i])
    return shares


def _bins(load: Load, kind: type | None = float) -> tuple[Floats, Floats]:
    """Read a load's samples in twos, as the damage and the energy of a bin."""
    table = np.abs(np.array(load[: len(load) // 2 * 2] or [1, 1], kind)).reshape(-1, 2)
    return table[:, 0], table[:, 1]


def _are_ordinary(load: Load) -> bool:
    damage, energy = _bins(load)
    if len(damage) < 2 or 0 in load:
        return False
    return all(len(set(each)) == len(damage) for each in (damage, energy, damage / energy))


def _for_whole_bins(damage: Floats, energy: Floats) -> float:
    """Return the budget that the better half of the bins use up exactly."""
    return float(damage[np.argsort(_per_energy(damage, energy))[: len(damage) // 2]].sum())


def _judged_at(budget: Callable[[Floats, Floats], float]) -> dict[str, Any]:
    """Try a plan on this budget. Any plan is right that keeps it, and gives the most energy."""

    def outcome(load: Load, shares: Load) -> float | None:
        damage, energy = _bins(load)
        if len(shares) != len(damage) or min(shares) < -1e-9 or max(shares) > 1 + 1e-9:
            return None
        within = damage @ shares <= budget(damage, energy) + 1e-6
        return round(float(energy @ shares), 7) if within else None

    def arguments(load: Load) -> tuple[Floats, Floats, float]:
        return *_bins(load), budget(*_bins(load))

    return {"view": outcome, "arguments": arguments}


PLAN = Task(
    "plan",
    _plan,
    lambda load: (*_bins(load, kind=None), 0.4 * _bins(load)[0].sum()),
    as_numbers,
    [
        Part(
            "the choice of bins",
            _are_ordinary,
            "Spend the budget on the bins that give most energy for their damage.",
            cost=2.5,
            **_judged_at(_for_whole_bins),
        ),
        Edge(
            "a budget that ends within a bin",
            _are_ordinary,
            "The first bin that does not fit may still run for a part of its hours.",
            **_judged_at(lambda *bins: _for_whole_bins(*bins) + bins[0].min() / 2),
        ),
        Edge(
            "a budget with some to spare",
            _are_ordinary,
            "No share can be more than 1.",
            **_judged_at(lambda damage, energy: damage.sum() + 1),
        ),
        Edge(
            "a bin with no damage or no energy",
            lambda load: len(load) > 3 and np.sum(np.array(_bins(load)) == 0) == 1,
            "A bin that does no damage can always run. Take care not to divide by zero.",
            **_judged_at(_for_whole_bins),
        ),
    ],
    [
        Slip(
            "The bins are ranked by damage alone. Rank them by damage for each MWh.",
            2,
            functools.partial(_plan, cost=lambda damage, energy: damage),
        ),
        Slip(
            "The bins are ranked by energy alone. Rank them by damage for each MWh.",
            2,
            functools.partial(_plan, cost=lambda damage, energy: -energy),
        ),
        Slip(
            "The ranking is the wrong way round: the worst bins run first.",
            1.5,
            functools.partial(_plan, cost=lambda damage, energy: -_per_energy(damage, energy)),
        ),
        Slip(
            "The shares are in the order of the ranking, not in that of the bins.",
            1,
            lambda damage, energy, budget: np.sort(_plan(damage, energy, budget))[::-1],
        ),
    ],
    view=_judged_at(lambda damage, energy: 0.4 * damage.sum())["view"],
    unaided=False,
)


mark_plan = Stage(PLAN.mark)


@Stage
def mark_kept(work: Work) -> Verdict:
    site = coursework.site_of(work.student)
    damages = functools.cache(functools.partial(_damages, site))
    own_damage = work.function("damage_over", as_number, otherwise=_damage_over)
    own_plan = work.function("plan", as_numbers, otherwise=_plan)
    right_energy = _energy(site)

    def kept(slips: Collection[Any], own: bool = False) -> float:
        before = 0 if "new" in slips else site.age
        years = _years(before + 1, before + site.extra, slips)
        if own:
            damage, plan = damages(own_damage, years), own_plan
            energy, budget = work.read("energy", as_numbers), work.read("budget", as_number)
        else:
            damage, plan, energy = damages(_damage_over, years), _plan, right_energy
            budget = site.margin * damages(_damage_over, (1, site.age)).sum()
        shares = plan(damage, np.array(energy), budget / (2 if NUDGE in slips else 1))
        weights = coursework.hours_at(site) if "hours" in slips else energy
        share = float(np.average(shares, weights=None if "bins" in slips else weights))
        return 100 * (1 - share if "lost" in slips else share)

    years = f"The years are off by one: take {site.age + 1} to {site.age + site.extra}."
    slips: Slips = {
        **dict.fromkeys(OFF_BY_ONE, (0.5, years)),
        "lost": (0.5, "This is the energy that is lost, not the energy that is still made."),
        "bins": (1, "This is the mean of the shares. Weigh each by its bin's energy."),
        "new": (1, "The extra years are taken from year 1, as if the wall were new."),
        "hours": (1, "This is the share of the hours, not of the energy."),
    }
    found, carried = work.read("kept", as_number), functools.partial(kept, own=True)
    hint = "Give `plan` the damage of each bin over the extra years, and weigh by energy."
    return mark_numbers(work, found, kept, slips, str(site), hint, carried, tolerance=0.002)
