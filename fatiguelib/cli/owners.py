"""Which option is whose, where a command line names several channels.

An option of a channel is for the channels named just before it, and for all if it comes before
the first. Or else every channel has the same options before it. A line that mixes these two
ways is refused.
"""

import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import click

from ..checks import warn

CHANNEL = "channels"  # as click calls the option


class Typed(NamedTuple):
    """An option as it stands on the command line."""

    name: str  #: as click calls it
    flag: str
    words: tuple[str, ...]
    place: int  #: among the options of that name

    def __str__(self) -> str:
        return shlex.join([self.flag, *self.words])


class Group(NamedTuple):
    """Channels that are named side by side, and the options that follow them."""

    channels: list[Typed]
    options: list[Typed]


class Command(click.Command):
    """A command that notes the order of its options, and drops none of them in silence."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = [option for option in self.params if isinstance(option, click.Option)]
        ctx.meta["typed"] = list(_scan(args, options))
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        typed: list[Typed] = ctx.meta["typed"]
        places = [i for i, one in enumerate(typed) if one.name == CHANNEL]
        for name in [option.name for option in self.params if not option.multiple]:
            given = [one for one in typed if one.name == name]
            if len(places) > 1 and _differ(given):
                raise click.UsageError(
                    f"{given[0].flag} is for all channels; give it once, or run the command "
                    "for each channel"
                )
            _warn_if_dropped(given)
        between = typed[places[0] : places[-1]] if places else []
        for one in between:
            if one.name in ("gate", "n_eq") and sum(t.name == one.name for t in typed) == 1:
                warn(f"{one} is for all channels; if you mean that, put it before the first")
        return super().invoke(ctx)


def _scan(args: Sequence[str], options: list[click.Option]) -> Iterator[Typed]:
    by_flag = {flag: option for option in options for flag in option.opts}
    words, seen = iter(args), Counter[str]()
    for word in words:
        if word == "--":
            return
        flag, equals, value = word.partition("=")
        if (option := by_flag.get(flag)) and option.name and not option.is_flag:
            values = [value] if equals else []
            values += islice(words, option.nargs - len(values))
            yield Typed(option.name, flag, tuple(values), seen[option.name])
            seen[option.name] += 1


def _differ(given: list[Typed]) -> bool:
    return len({one.words for one in given}) > 1


def _warn_if_dropped(given: list[Typed]) -> None:
    if _differ(given):
        warn(f"{given[0].flag} is given more than once, and only {given[-1]} counts; give one")


def take_own(names: Sequence[str], options: dict[str, Any]) -> list[dict[str, Any]]:
    """Remove these options from a command's, and return those of each channel."""
    values = {name: options.pop(name) for name in names}
    typed = click.get_current_context().meta["typed"]
    owned = _assign([one for one in typed if one.name in (*names, CHANNEL)])
    if any("m" in its for its in owned) and not all("m" in its for its in owned):
        warn("a channel with no --m gets 8; give it one, or put one before the first channel")
    return [{name: values[name][one.place] for name, one in its.items()} for its in owned]


def _assign(line: list[Typed]) -> list[dict[str, Typed]]:
    """Return the options of each channel, by name."""
    leading, groups = list[Typed](), list[Group]()
    for one in line:
        if one.name != CHANNEL:
            (groups[-1].options if groups else leading).append(one)
        elif groups and not groups[-1].options:
            groups[-1].channels.append(one)
        else:
            groups.append(Group([one], []))
    channels = sum(len(group.channels) for group in groups)
    later = [one for group in groups for one in group.options]
    if channels < 2:
        for name in dict.fromkeys(one.name for one in leading + later):
            _warn_if_dropped([one for one in leading + later if one.name == name])
        return [{one.name: one for one in leading + later}]
    if len(groups) == 1 or set(map(str, later)) == set(map(str, leading)):
        return _share_out(leading + later, channels)

    # An option that comes before the first channel, and again later, may be a default for all
    # channels, or the first one's own.
    again = [one for one in leading if one.name in {other.name for other in later}]
    if again and not groups[-1].options:
        return _assign(_moved_behind(leading, groups, again))
    for one in again:
        follows = [any(t.name == one.name for t in group.options) for group in groups]
        if all(follows[:-1]) and _differ([t for t in line if t.name == one.name]):
            if follows[-1]:
                raise click.UsageError(f"every channel has its own {one.flag}; leave out {one}")
            raise _two_ways(leading, groups, again)
    owned = [its for group in groups for its in _share_out(group.options, len(group.channels))]
    defaults = _share_out(leading, channels)
    return [default | its for default, its in zip(defaults, owned, strict=True)]


def _share_out(options: list[Typed], channels: int) -> list[dict[str, Typed]]:
    """Give each option to all of some channels, or its values to them in order."""
    owned: list[dict[str, Typed]] = [{} for _ in range(channels)]
    for name in dict.fromkeys(one.name for one in options):
        given = [one for one in options if one.name == name]
        if not _differ(given):
            given = [given[0]] * channels
        if len(given) != channels:
            raise click.UsageError(f"give {given[0].flag} once, or once for each channel")
        for its, one in zip(owned, given, strict=True):
            its[name] = one
    return owned


def _rewritten(leading: list[Typed], groups: list[Group], again: list[Typed]) -> list[Typed]:
    """Return the line with the options before each group put behind it."""
    start = leading.index(again[0])
    line, before = leading[:start], leading[start:]
    for group in groups:
        line += [*group.channels, *before]
        before = group.options
    return line + before


def _moved_behind(leading: list[Typed], groups: list[Group], again: list[Typed]) -> list[Typed]:
    """Rewrite a line in which every channel has the same options before it. Refuse others."""
    names = sorted(one.name for one in again)
    is_alike = all(sorted(t.name for t in group.options) == names for group in groups[:-1])
    common = [one for one in leading if one not in again]
    # A slope starts a curve, so what follows it may be the first channel's alone.
    is_parted = "m" not in names or leading[: len(common)] == common
    if not (is_alike and is_parted and all(len(group.channels) == 1 for group in groups)):
        raise _two_ways(leading, groups, again)
    return _rewritten(common + again, groups, again)


def _two_ways(
    leading: list[Typed], groups: list[Group], again: list[Typed]
) -> click.UsageError:
    line = " ".join(map(str, _rewritten(leading, groups, again)))
    return click.UsageError(
        f"{again[0]} may be for all channels, or for the first alone; put each channel's "
        f"options after it, as in: {line}"
    )
