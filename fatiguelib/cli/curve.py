"""The options for a channel and its S-N curve, which ``life`` and ``report`` share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import click

from ..checks import warn
from ..damage import SNCurve
from ..recordings.assessment import Detail
from .owners import take_own
from .shared import Decorator, number, together

NAMES = ("m", "factor", "k", "point", "knee", "knee_cycles", "m2", "cutoff", "cutoff_cycles")


def _factor(text: str) -> float:
    """Read a number, or a quotient such as one over a section modulus."""
    above, slash, below = text.partition("/")
    try:
        return float(above) / (float(below) if slash else 1.0)
    except (ValueError, ZeroDivisionError):
        raise click.BadParameter(f"{text!r} is no number, or quotient such as 1/975") from None


def _each(name: str, metavar: str, text: str, kind: Any = float) -> Decorator:
    return number(name, None, text, metavar, type=kind, multiple=True)


sn_curve = together(
    _each("--m", "M", "The slope of the S-N curve, and of the equivalent load.  [default: 8]"),
    _each("--factor", "X", "The stress per unit of load, such as 0.2 or 1/975.", _factor),
    _each("--K", "K", "The curve's constant: N * S^m = K, for a stress range S."),
    _each("--point", "S N", "In place of --K: a range S, and its life N.", (float, float)),
    _each("--knee", "S", "The stress range below which the slope is --m2."),
    _each("--knee-cycles", "N", "In place of --knee: the life at the knee."),
    _each("--m2", "M", "The slope below the knee."),
    _each("--cutoff", "S", "Smaller stress ranges do no damage."),
    _each("--cutoff-cycles", "N", "In place of --cutoff: the life at the cut-off."),
)


def take_details(channels: Sequence[str | None], options: dict[str, Any]) -> list[Detail]:
    """Remove the options of `sn_curve` from a command's, and give each channel its own."""
    return list(map(_detail, channels, take_own(NAMES, options)))


def _detail(channel: str | None, given: dict[str, Any]) -> Detail:
    m, factor, K, point, knee, knee_cycles, m2, cutoff, cutoff_cycles = map(given.get, NAMES)
    if not (K or point):
        if idle := [f"--{name.replace('_', '-')}" for name in given if name != "m"]:
            whose = repr(channel) if channel else "the channel"
            warn(
                f"{whose} has no curve, so there is no use for {', '.join(idle)}; give --K or "
                "--point after it, or before the first channel"
            )
        return Detail(channel, m or 8.0, 1.0, None)
    for one, other in [("K", "point"), ("knee", "knee_cycles"), ("cutoff", "cutoff_cycles")]:
        if one.lower() in given and other in given:
            raise click.UsageError(f"give --{one} or --{other.replace('_', '-')}, not both")
    if not m:
        raise click.UsageError("a curve needs its slope; give --m")
    if bool(knee or knee_cycles) != bool(m2):
        raise click.UsageError("give --m2 together with --knee or --knee-cycles")
    curve = SNCurve.through(point[0], point[1], m) if point else SNCurve(m, given["k"])
    curve = replace(curve, knee=_size_at(curve, knee_cycles) if knee_cycles else knee, m2=m2)
    cutoff = _size_at(curve, cutoff_cycles) if cutoff_cycles else cutoff or 0.0
    if point and point[0] * (1 + 1e-9) < max(curve.knee or 0.0, cutoff):
        raise click.UsageError(
            f"--point {point[0]:g} {point[1]:g} lies beyond the knee or the cut-off; --knee "
            "and --cutoff take a stress, --knee-cycles and --cutoff-cycles a number of cycles"
        )
    return Detail(channel, m, factor or 1.0, replace(curve, endurance=cutoff))


def _size_at(curve: SNCurve, cycles: float) -> float:
    """Return the range of which so many cycles are fatal."""
    try:
        size = float((curve.K / cycles) ** (1 / curve.m))
    except OverflowError:
        raise ValueError(f"the range at {cycles:g} cycles fits no float; check --m") from None
    if curve.knee and curve.m2 and size < curve.knee:
        return float(curve.knee * (size / curve.knee) ** (curve.m / curve.m2))
    return size
