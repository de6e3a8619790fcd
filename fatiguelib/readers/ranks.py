"""How plainly a column says that it is the time. A clock never overrules a plainer one."""

import re
from enum import IntEnum

from .columns import ANY_TIME, Column


class Rank(IntEnum):
    """The plainest comes first."""

    STATED = 1  # by the user
    PLAIN = 2  # dates, the format's own clock, or a name such as "Time (s)"
    OTHER_NAME = 3  # "timestamp", "Test_Time (s)", or no name at all
    DOUBTFUL = 4  # "CPU time", "Tp (s)": only in a file with no clock, and with a warning
    NONE = 5  # "Timestep", "Energy_vs_Time"


# These are matched against the letters of a name, in lower case.
_TIME = r"(time|zeit|temps|tiempo|tijd|xvalue|t)"
_UNIT = (
    r"(in)?([muµμn]?s|(milli|micro|nano)s|(m|[uµμ]|milli|micro|nano)?se[ckg]\w*"
    r"|mins?|minutes?|h|hrs?|hours?|d|days?)"
)
_BESIDE = (  # words that go with time, or stand for it
    r"(elapsed|duration|test|total|run(ning)?|sim(ulation)?|rel(ative)?|abs(olute)?|date"
    r"|stamps?|stempel|sample|meas(urement)?|mess|lauf|log(ger)?|unix|epoch|utc|gps|local"
    r"|physical|solution|(since|from)start|(default|fast|slow)samplerate|tempo|tid|czas|aika|时间)"
)
_AGAINST_TIME = re.compile(r"(?i)(?<![a-z])(vs|versus|over|against|per)[\W_]*time|Vs_?Time")
_OF_THE_COMPUTER = re.compile(r"(?i)cpu|wall|solver|comput|rechen")


def rank_of(column: Column) -> Rank:
    """Rank a column that holds stamps, rises, or is named as time."""
    if column.is_defined or (column.is_unnamed and column.is_stamps):
        return Rank.PLAIN
    if column.is_unnamed or (column.is_duration and not ANY_TIME.search(column.stem)):
        return Rank.OTHER_NAME
    name, has_unit = column.stem, column.seconds_per_unit is not None
    if _AGAINST_TIME.search(name):
        return Rank.NONE
    if _OF_THE_COMPUTER.search(name) and ANY_TIME.search(name):
        return Rank.DOUBTFUL
    # A name may follow that of its struct or group, as in "out.time" and "rig/Time".
    name = re.split(r"[./](?=(?i:time|zeit)|t$)", name)[-1]
    letters, has_word = letters_of(name), bool(ANY_TIME.search(name))
    if has_word and re.fullmatch(f"{_TIME}({_UNIT})?", letters):
        is_numbered_t = re.fullmatch(r"t\d+", name)  # which may be a temperature
        return Rank.OTHER_NAME if is_numbered_t else Rank.PLAIN
    if column.is_stamps:
        return Rank.PLAIN if re.search("date|datum|stamp", letters) else Rank.OTHER_NAME
    word = _TIME if has_word else ""
    is_other_name = re.fullmatch(f"{_BESIDE}*({word})?{_BESIDE}*({_UNIT})?", letters)
    if is_other_name and (has_word or has_unit):
        return Rank.OTHER_NAME
    if column.is_first and has_word and has_unit:  # as in "Acquisition Time (s)"
        return Rank.OTHER_NAME
    is_step = re.search("(time|zeit)(step|schritt|increment)", letters)
    return Rank.DOUBTFUL if has_unit or (has_word and not is_step) else Rank.NONE


def may_time_its_neighbours(column: Column) -> bool:
    """Is this named as the time of the columns to its right might be, as ``Force time`` is?"""
    is_named = ANY_TIME.search(column.stem) and not _OF_THE_COMPUTER.search(column.stem)
    return bool(is_named) and rank_of(column) != Rank.NONE


def letters_of(name: str) -> str:
    """Return the letters of a name, in lower case.

    >>> letters_of("Test_Time 2")
    'testtime'
    """
    return re.sub(r"[\W\d_]", "", name).lower()
