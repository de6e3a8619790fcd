"""The options for a channel and its S-N curve, which ``life`` and ``report`` share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import click

from ..checks import warn
from ..damage import SNCurve
from ..recordings.assessment import Detail
from .shared import Decorator, number, together

CORNERS = ("knee", "knee_cycles", "m2", "cutoff", "cutoff_cycles")
NAMES = ("m", "factor", "K", "point", *CORNERS)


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


class CurveCommand(click.Command):
    """A command with the options of `sn_curve`. It notes the order in which they came."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        flags = [argument.partition("=")[0] for argument in args if argument.startswith("--")]
        names = [flag[2:].replace("-", "_") for flag in flags]
        ctx.meta["order"] = [name for name in names if name in (*NAMES, "channel")]
        return super().parse_args(ctx, args)


def take_details(channels: Sequence[str | None], options: dict[str, Any]) -> list[Detail]:
    """Remove the options of `sn_curve` from a command's, and give each channel its own.

    An option that is given once for each channel goes to them in order. Otherwise it is for the
    channel before it, or for all if it comes first or the channels are named side by side.
    """
    order = click.get_current_context().meta["order"]
    is_listed = " ".join(["channel"] * len(channels)) in " ".join(order)
    given: list[dict[str, Any]] = [{} for _ in channels]
    for name in NAMES:
        values = options.pop(name.lower())
        owners = [order[:i].count("channel") for i, one in enumerate(order) if one == name]
        if len(channels) == 1 or (is_listed and len(values) < 2):
            owners = [0] * len(values)
        elif is_listed or (len(values) == len(channels) and len(set(owners)) == len(values)):
            owners = list(range(1, len(channels) + 1))
        if len(owners) != len(values) or len(set(owners) - {0}) < len(owners) - owners.count(0):
            raise click.UsageError(f"give --{name.replace('_', '-')} once for each channel")
        for owner, value in zip(owners, values, strict=True):
            for its in given[owner - 1 : owner] if owner else given:
                its[name] = value
    return list(map(_detail, channels, given))


def _detail(channel: str | None, given: dict[str, Any]) -> Detail:
    m, factor, K, point, knee, knee_cycles, m2, cutoff, cutoff_cycles = map(given.get, NAMES)
    if not (K or point):
        if idle := [f"--{name.replace('_', '-')}" for name in given if name != "m"]:
            warn(f"without --K or --point, there is no use for {', '.join(idle)}")
        return Detail(channel, m or 8.0, 1.0, None)
    for one, other in [("K", "point"), ("knee", "knee_cycles"), ("cutoff", "cutoff_cycles")]:
        if one in given and other in given:
            raise click.UsageError(f"give --{one} or --{other.replace('_', '-')}, not both")
    if not m:
        raise click.UsageError("a curve needs its slope; give --m")
    if bool(knee or knee_cycles) != bool(m2):
        raise click.UsageError("give --m2 together with --knee or --knee-cycles")
    curve = SNCurve.through(point[0], point[1], m) if point else SNCurve(m, given["K"])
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
