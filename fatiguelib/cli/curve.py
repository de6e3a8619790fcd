"""The options for an S-N curve, which ``life`` and ``report`` share."""

from dataclasses import replace
from typing import Any

import click
from click.core import ParameterSource

from ..checks import check_positive, warn
from ..damage import SNCurve
from .options import number, together

CORNERS = ("knee", "knee_cycles", "m2", "cutoff", "cutoff_cycles")


def _factor(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    """Read a number, or a quotient such as one over a section modulus."""
    if text is None:
        return None
    above, slash, below = text.partition("/")
    try:
        factor = float(above) / (float(below) if slash else 1.0)
    except (ValueError, ZeroDivisionError):
        raise click.BadParameter(f"{text!r} is no number, or quotient such as 1/975") from None
    check_positive(factor, "--factor")
    return factor


# A command with these options passes them on to `take_curve`.
sn_curve = together(
    click.option(
        "--factor",
        callback=_factor,
        metavar="X",
        help="The stress per unit of load, such as 0.2 or 1/975.  [default: 1]",
    ),
    number("--K", None, "The curve's constant: N * S^m = K, for a stress range S.", "K"),
    click.option(
        "--point",
        type=(float, float),
        metavar="S N",
        help="In place of --K: N cycles of the stress range S are fatal.",
    ),
    number("--knee", None, "The stress range below which the slope is --m2.", "S"),
    number("--knee-cycles", None, "In place of --knee: the life at the knee.", "N"),
    number("--m2", None, "The slope below the knee.", "M"),
    number("--cutoff", None, "Smaller stress ranges do no damage.", "S"),
    number("--cutoff-cycles", None, "In place of --cutoff: the life at the cut-off.", "N"),
)


def take_curve(m: float, options: dict[str, Any]) -> tuple[SNCurve | None, float]:
    """Remove the curve's options from a command's. Return the curve, if any, and the factor."""
    K, point = options.pop("k"), options.pop("point")
    given = {name: options.pop(name) for name in ("factor", *CORNERS)}
    if K is None and point is None:
        if idle := [f"--{name.replace('_', '-')}" for name in given if given[name]]:
            warn(f"without --K or --point, there is no use for {', '.join(idle)}")
        return None, 1.0
    if K and point:
        raise click.UsageError("give --K or --point, not both")
    if click.get_current_context().get_parameter_source("m") is ParameterSource.DEFAULT:
        raise click.UsageError("a curve needs its slope; give --m")
    for value in point or ():
        check_positive(value, "--point")
    factor = given.pop("factor") or 1.0
    straight = SNCurve(m, K) if K else SNCurve.through(point[0], point[1], m)
    curve = _with_corners(straight, **given)
    if point and point[0] * (1 + 1e-9) < max(curve.knee or 0.0, curve.endurance):
        raise click.UsageError(
            f"--point {point[0]:g} {point[1]:g} lies beyond the knee or the cut-off; --knee "
            "and --cutoff take a stress, --knee-cycles and --cutoff-cycles a number of cycles"
        )
    return curve, factor


def _with_corners(
    curve: SNCurve,
    knee: float | None,
    knee_cycles: float | None,
    m2: float | None,
    cutoff: float | None,
    cutoff_cycles: float | None,
) -> SNCurve:
    if knee and knee_cycles:
        raise click.UsageError("give --knee or --knee-cycles, not both")
    if cutoff and cutoff_cycles:
        raise click.UsageError("give --cutoff or --cutoff-cycles, not both")
    if bool(knee or knee_cycles) != bool(m2):
        raise click.UsageError("give --m2 together with --knee or --knee-cycles")
    if knee_cycles:
        knee = _size_at(curve, knee_cycles)
    curve = replace(curve, knee=knee, m2=m2)
    if cutoff_cycles:
        cutoff = _size_at(curve, cutoff_cycles)
    return replace(curve, endurance=cutoff or 0.0)


def _size_at(curve: SNCurve, cycles: float) -> float:
    """Return the range of which so many cycles are fatal."""
    try:
        size = float((curve.K / cycles) ** (1 / curve.m))
    except OverflowError:
        raise ValueError(f"the range at {cycles:g} cycles fits no float; check --m") from None
    if curve.knee and curve.m2 and size < curve.knee:
        return float(curve.knee * (size / curve.knee) ** (curve.m / curve.m2))
    return size
