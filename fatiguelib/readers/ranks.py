"""How plainly a column says that it is the time. A clock never overrules a plainer one."""

import re
from enum import IntEnum

from .columns import ANY_TIME, Column, split_unit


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
_BESIDE = (
    r"(elapsed|duration|test|total|run(ning)?|sim(ulation)?|rel(ative)?|abs(olute)?|date"
    r"|stamps?|stempel|sample|meas(urement)?|mess|lauf|log(ger)?|unix|epoch|utc|gps|local"
    r"|(since|from)start|(default|fast|slow)samplerate)"
)
_AGAINST_TIME = re.compile(r"(?i)(?<![a-z])(vs|versus|over|against|per)[\W_]*time|Vs_?Time")


def rank_of(column: Column) -> Rank:
    """Rank a column that holds stamps, rises, or is named as time."""
    if column.is_defined:
        return Rank.PLAIN
    if column.is_unnamed:
        return Rank.PLAIN if column.is_stamps else Rank.OTHER_NAME
    name = split_unit(column.name)[0]
    has_unit = column.seconds_per_unit is not None
    if _AGAINST_TIME.search(name):
        return Rank.NONE
    # A name may follow that of its struct or group, as in "out.time" and "rig/Time".
    last = re.split(r"[./](?=[^\W\d]{4}|t$)", name)[-1]
    spellings = {letters_of(name), letters_of(last)}
    if any(re.fullmatch(f"{_TIME}({_UNIT})?", letters) for letters in spellings):
        is_numbered_t = re.fullmatch(r"t\d+", name)  # which may be a temperature
        return Rank.OTHER_NAME if is_numbered_t else Rank.PLAIN
    if column.is_stamps:
        is_qualified = ANY_TIME.search(name) and not re.search(r"(?i)date|stamp", name)
        return Rank.OTHER_NAME if is_qualified else Rank.PLAIN
    other_name = f"{_BESIDE}*{_TIME}?{_BESIDE}*({_UNIT})?"
    if any(re.fullmatch(other_name, letters) for letters in spellings):
        return Rank.OTHER_NAME if has_unit or ANY_TIME.search(name) else Rank.NONE
    is_step = re.search(r"(?i)(time|zeit)[ _]?(step|schritt|increment)", name)
    may_be_time = has_unit or (ANY_TIME.search(name) and not is_step)
    return Rank.DOUBTFUL if may_be_time else Rank.NONE


def letters_of(name: str) -> str:
    """Return the letters of a name, in lower case.

    >>> letters_of("Test_Time 2")
    'testtime'
    """
    return re.sub(r"[\W\d_]", "", name).lower()
