"""``make faults`` and ``make seeds``. Each fails if the book falls short of its promise."""

import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import click

from fatiguelib.compendium.record import Record
from fatiguelib.compendium.run.job import defaults
from fatiguelib.compendium.run.runner import read_notebook

from .faults import planted_in
from .trial import ROOT, Fault, claims

ENTRIES = Record(ROOT).entries


def _trial(name: str, fault: int | None, seed: int | None) -> list[dict[str, str]]:
    planted = Fault(f"seed {seed}") if fault is None else planted_in(name)[fault]
    return claims(name, planted, seed)


def _turned(
    name: str, trials: list[tuple[int | None, int | None]], jobs: int | None
) -> Iterator[tuple[set[int], bool]]:
    """For each trial: the claims that should agree and now differ, and if it ran whole."""
    recorded = ENTRIES[name].claims
    with ProcessPoolExecutor(jobs, max_tasks_per_child=1) as pool:
        for future in [pool.submit(_trial, name, *trial) for trial in trials]:
            made = future.result()
            pairs = list(zip(recorded, made, strict=False))
            if any(old["item"] != new["item"] for old, new in pairs):
                raise click.ClickException(f"{name} has changed its claims: run make accept")
            statuses = [(old["status"], new["status"]) for old, new in pairs]
            turned = {i for i, pair in enumerate(statuses) if pair == ("agrees", "differs")}
            yield turned, len(made) == len(recorded)


def _chosen(numbers: tuple[str, ...]) -> list[str]:
    names = [name for name, entry in ENTRIES.items() if entry.claims]
    chosen = [name for name in names if not numbers or name[:2] in numbers]
    if len(chosen) < len(set(numbers)):
        raise click.UsageError(f"choose from {' '.join(name[:2] for name in names)}")
    return chosen


@click.group()
def main() -> None:
    """Check the claims of the notebooks with these numbers, or of all."""


@main.command()
@click.argument("numbers", nargs=-1)
@click.option("--jobs", type=int)
def faults(numbers: tuple[str, ...], jobs: int | None) -> None:
    """Plant each fault. It must turn a claim, and every claim that agrees must be turned."""
    shortfalls = 0
    for name in _chosen(numbers):
        print(name, flush=True)
        planted, recorded = planted_in(name), ENTRIES[name].claims
        unturned = {i for i, claim in enumerate(recorded) if claim["status"] == "agrees"}
        outcomes = _turned(name, [(i, None) for i in range(len(planted))], jobs)
        for fault, (turned, _) in zip(planted, outcomes, strict=True):
            print(f"  {len(turned):2} turned by: {fault.name}", flush=True)
            unturned -= turned
            shortfalls += not turned
        for i in sorted(unturned):
            print(f"  NO FAULT TURNS {recorded[i]['item']}: {recorded[i]['claim']}")
        shortfalls += len(unturned)
    sys.exit(f"{shortfalls} claims or faults are idle" if shortfalls else 0)


@main.command()
@click.argument("numbers", nargs=-1)
@click.option("--jobs", type=int)
@click.option("--seeds", "count", default=20, show_default=True)
def seeds(numbers: tuple[str, ...], jobs: int | None, count: int) -> None:
    """Run the seeds from 2 on. At most one in 20 may turn any claim of a notebook."""
    unlucky = []
    for name in _chosen(numbers):
        if "seed" not in defaults(read_notebook(ROOT / "notebooks" / name)):
            continue
        outcomes = list(_turned(name, [(None, seed) for seed in range(2, count + 2)], jobs))
        bad = sum(bool(turned) or not whole for turned, whole in outcomes)
        print(f"{name}: {bad} of {count} seeds show a ✗", flush=True)
        for i, times in Counter(i for turned, _ in outcomes for i in turned).items():
            print(f"  {times} × {ENTRIES[name].claims[i]['claim']}")
        if bad > count / 20:
            unlucky.append(name)
    sys.exit(f"too many in {', '.join(unlucky)}" if unlucky else 0)
