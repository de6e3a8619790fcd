"""The scheme of 4_extension."""

import functools
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fatiguelib as fl

from .. import coursework
from .forms import as_number, as_numbers
from .functions import Load, Part, Slip, Task, mark_function
from .numbers import NUDGE, mark_numbers, results
from .stage import Unusable, Verdict, Work, in_form, stage

Floats = NDArray[np.float64]
_cycles_at = functools.cache(coursework.cycles_at)


def _energy(site: coursework.Site, slips: Collection[str] = ()) -> list[float]:
    energy = []
    power = coursework.read_runs("GenPwr").values()
    for seeds, hours in zip(power, coursework.hours_at(site), strict=True):
        means = [run.mean() for run in (seeds[:1] if "first" in slips else seeds)]
        kilowatts = np.sum(means) if "summed" in slips else np.mean(means)
        kilowatt_hours = kilowatts * hours * (6 if "six" in slips else 1)
        energy.append(float(kilowatt_hours / (1 if "unit" in slips else 1000)))
    return energy


@stage(2)
def mark_energy(work: Work) -> Verdict:
    site = coursework.site_of(work.student)
    slips = {
        "unit": (0.5, "These are kWh, not MWh."),
        "first": (0.5, "Only the first seed is used. Average over all of them."),
        "summed": (1, "The seeds are added. They share the hours, so average them."),
        "six": (1, "Power times hours is energy: the six runs in an hour do not enter."),
    }
    return mark_numbers(
        work.read("energy", as_numbers),
        functools.partial(_energy, site),
        slips,
        2,
        [f"the bin of {speed} m/s" for speed in range(4, 25, 2)],
        hint="Multiply the bin's mean power by its hours.",
    )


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
        wall = (1 - loss) ** rusted if "compound" in slips else 1 - loss * rusted
        factor = wall if "inverse" in slips else 2 - wall if "linear" in slips else 1 / wall
        if "cube" in slips or "once" in slips:
            damage += fl.miner_damage(cycles, curve) * factor ** (3 if "cube" in slips else 1)
        else:
            damage += float(cycles.count @ curve.damage(factor * cycles.range))
    return damage


@stage(3)
def mark_rust(work: Work) -> Verdict:
    straight, bent = fl.SNCurve(m=3), fl.SNCurve(m=3, knee=10, m2=5)
    one, three = fl.Cycles([0], [9]), fl.Cycles([0, -2, 5], [9, 4, 25], [1, 40, 0.5])
    cases = {
        "one cycle of 9, N = 1/S³, loss 0.1, years 1 to 1": (one, straight, 0.1, 1, 1),
        "one cycle of 9, N = 1/S³, loss 0.1, years 2 to 2": (one, straight, 0.1, 2, 2),
        "one cycle of 9, N = 1/S³, loss 0.1, years 2 to 4": (one, straight, 0.1, 2, 4),
        f"one cycle of 9, {bent}, loss 0.1, years 2 to 4": (one, bent, 0.1, 2, 4),
        f"the tally {three.tally()}, {bent}, loss 0.02, years 5 to 20": (
            three,
            bent,
            0.02,
            5,
            20,
        ),
    }
    slips = {
        "short": (0.5, "The year `last` is left out."),
        "early": (0.5, "The wall is still whole in year 1."),
        "compound": (0.5, "Rust takes the same thickness each year, not a share of the rest."),
        "linear": (0.5, "Divide the stress by the wall that is left: 1/(1 − x) is not 1 + x."),
        "inverse": (1, "A thinner wall raises the stress: divide, do not multiply."),
        "cube": (1, "The damage is scaled by a cube, which is wrong below the knee."),
        "end": (1.5, "The wall of the last year is used for every year."),
        "once": (2, "The damage is scaled, but it is the stress that the wall sets."),
    }
    return mark_numbers(
        results(work, "damage_over", cases.values()),
        lambda slips: [_damage_over(*case, slips) for case in cases.values()],
        slips,
        3,
        list(cases),
        hint="For each year, divide the ranges by the wall that is left, and apply the curve.",
        tolerance=1e-5,
    )


def _own(work: Work, name: str, reader: Callable[[Any], Any], right: Callable[..., Any]) -> Any:
    """Return the student's function, or the right one if they have written none."""

    def theirs(*arguments: Any) -> Any:
        return in_form(work.call(name, *arguments), reader)

    return theirs if name in work.names else right


def _damages(
    site: coursework.Site, over: Callable[..., float], first: int, last: int
) -> Floats:
    weld = coursework.weld_at(site)
    return np.array([over(cycles, weld, site.loss, first, last) for cycles in _cycles_at(site)])


@stage(1)
def mark_budget(work: Work) -> Verdict:
    site = coursework.site_of(work.student)

    def budget(slips: Collection[str], over: Callable[..., float] = _damage_over) -> float:
        age = site.age - 1 if "year" in slips or NUDGE in slips else site.age
        return float(_damages(site, over, 1, age).sum()) * (
            1 if "all" in slips else site.margin
        )

    slips = {
        "all": (0.5, "This is the damage so far. The budget is `site.margin` times that."),
        "year": (0.5, "The years so far are 1 to `site.age`, both included."),
    }
    return mark_numbers(
        work.read("budget", as_number),
        budget,
        slips,
        1,
        str(site),
        hint="Add the damage of all bins over the years so far, and take `site.margin` of it.",
        carried=functools.partial(
            budget, over=_own(work, "damage_over", as_number, _damage_over)
        ),
    )


def _per_energy(damage: Floats, energy: Floats) -> Floats:
    ratios = np.full(len(damage), np.inf)
    np.divide(damage, energy, out=ratios, where=energy > 0)
    return ratios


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


def _bins(load: Load) -> tuple[Floats, Floats]:
    """Read a load's samples in twos, as the damage and the energy of a bin."""
    table = np.abs(np.array(load[: len(load) // 2 * 2] or [1, 1], float)).reshape(-1, 2)
    return table[:, 0], table[:, 1]


def _are_ordinary(load: Load) -> bool:
    damage, energy = _bins(load)
    if len(damage) < 2 or 0 in load:
        return False
    return all(len(set(each)) == len(damage) for each in (damage, energy, damage / energy))


def _for_whole_bins(damage: Floats, energy: Floats) -> float:
    """Return the budget that the better half of the bins use up exactly."""
    return float(damage[np.argsort(_per_energy(damage, energy))[: len(damage) // 2]].sum())


def _plan_part(
    name: str,
    marks: float,
    hint: str,
    budget: Callable[[Floats, Floats], float],
    suits: Callable[[Load], bool] = _are_ordinary,
) -> Part:
    """Make a part that accepts any plan which keeps the budget and gives the most energy."""

    def outcome(load: Load, shares: Load) -> float | None:
        damage, energy = _bins(load)
        if len(shares) != len(damage) or min(shares) < -1e-9 or max(shares) > 1 + 1e-9:
            return None
        within = damage @ shares <= budget(damage, energy) + 1e-6
        return round(float(energy @ shares), 7) if within else None

    def arguments(load: Load) -> tuple[Floats, Floats, float]:
        return *_bins(load), budget(*_bins(load))

    edge = budget is not _for_whole_bins or suits is not _are_ordinary
    return Part(name, marks, suits, hint, outcome, arguments, edge)


_ANY_BINS = _plan_part("", 0, "", lambda damage, energy: 0.4 * damage.sum())
PLAN = Task(
    "plan",
    _plan,
    lambda load: (*_bins(load), 0.4 * _bins(load)[0].sum()),
    as_numbers,
    [
        _plan_part(
            "the choice of bins",
            2.5,
            "Spend the budget on the bins that give most energy for their damage.",
            _for_whole_bins,
        ),
        _plan_part(
            "a budget that ends within a bin",
            0.5,
            "The first bin that does not fit may still run for a part of its hours.",
            lambda damage, energy: _for_whole_bins(damage, energy) + damage.min() / 2,
        ),
        _plan_part(
            "a budget with some to spare",
            0.5,
            "No share can be more than 1.",
            lambda damage, energy: damage.sum() + 1,
        ),
        _plan_part(
            "a bin with no damage or no energy",
            0.5,
            "A bin that does no damage can always run. Take care not to divide by zero.",
            _for_whole_bins,
            suits=lambda load: (
                len(load) > 3 and np.count_nonzero(np.array(_bins(load)) == 0) == 1
            ),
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
            2.5,
            functools.partial(_plan, cost=lambda damage, energy: -_per_energy(damage, energy)),
        ),
        Slip(
            "The shares are in the order of the ranking, not in that of the bins.",
            3,
            lambda damage, energy, budget: np.sort(_plan(damage, energy, budget))[::-1],
        ),
    ],
    view=_ANY_BINS.view,
    unaided=False,
)


@stage(4)
def mark_plan(work: Work) -> Verdict:
    return mark_function(work, PLAN)


@stage(2)
def mark_kept(work: Work) -> Verdict:
    site = coursework.site_of(work.student)

    def model(
        over: Callable[..., float], plan: Callable[..., Any], energy: Load, budget: float
    ) -> Callable[[Collection[str]], float]:
        damages = functools.cache(functools.partial(_damages, site, over))

        def kept(slips: Collection[str]) -> float:
            before = 0 if "new" in slips else site.age - 1 if "year" in slips else site.age
            damage = damages(before + 1, before + site.extra)
            shares = plan(damage, np.array(energy), budget / (2 if NUDGE in slips else 1))
            weights = coursework.hours_at(site) if "hours" in slips else energy
            return float(np.average(shares, weights=weights)) * (1 if "share" in slips else 100)

        return kept

    budget = site.margin * float(_damages(site, _damage_over, 1, site.age).sum())
    try:
        carried = model(
            _own(work, "damage_over", as_number, _damage_over),
            _own(work, "plan", as_numbers, _plan),
            work.read("energy", as_numbers),
            work.read("budget", as_number),
        )
    except Unusable:
        carried = None
    slips = {
        "share": (0.5, "This is a fraction. Give it in per cent."),
        "year": (0.5, "The extra years begin with year `site.age` + 1."),
        "new": (1, "The extra years are taken from year 1, as if the wall were new."),
        "hours": (1, "This is the share of the hours, not of the energy."),
    }
    return mark_numbers(
        work.read("kept", as_number),
        model(_damage_over, _plan, _energy(site), budget),
        slips,
        2,
        str(site),
        hint="Give `plan` the damage of each bin over the extra years, and weigh by energy.",
        carried=carried,
        tolerance=0.002,
    )
