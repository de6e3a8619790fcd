"""What the name of a column says: its unit, and whether it is the time or a label."""

import re
from functools import lru_cache

SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "d": 86400.0}
_SPELLINGS = {
    "s": r"s|secs?|seconds?|sek\w*|seg\w*",
    "ms": r"ms|msecs?|millis\w*",
    "us": r"[uµμ]s|[uµμ]secs?|micros(ec\w*)?",
    "ns": r"ns|nanos(ec\w*)?",
    "min": r"mins?|minutes?",
    "h": r"h|hrs?|hours?",
    "d": r"d|days?",
}
PLAIN_TIME = re.compile(r"(?i:time|zeit|temps|tiempo|tijd)|t")
# A name with a word for time in it, such as "Step time" or "t_ms".
ANY_TIME = re.compile(r"(?i:time|zeit|\btemps\b|tiempo|tijd|elapsed|x_value)|^t([ _/].*|\d*)$")
# The name of a column that is no load, whatever it holds: a time, a date or a counter.
TIME_NAME = re.compile(
    r"((elapsed|rel\w*|test|total|running)[ _]?)?(time|date)([ _]?(time|stamp|m?s|secs?|utc))?"
    r"|zeit|temps|tiempo|tijd|datum|seconds|t[ _]m?s|x_value|samples?|index|record",
    re.IGNORECASE,
)
# A column that says to which series each row belongs.
SERIES_NAME = re.compile(
    r"(sensor|channel|gau?ge|signal|station|tag|variable|units?)([ _]?(id|name|no))?|id",
    re.IGNORECASE,
)
_SYMBOL = (
    r"(?:[kmcdMGµμu]?(?:s|m|N|Nm|Pa|V|A|W|g|Hz|ε|e|eps|strain|lbf?|rad|J)|[Ss]ec\w*|min|h|deg\w*"
    r"|°\w?|%|-|1|rpm|[kp]si|kips?|kgf|bar|in|ft|micro\w+|[Vv]olts?|TS|RN|Smp|Avg)(?:\^?[23²³])?"
)
UNIT = re.compile(rf"{_SYMBOL}(?:[-/·*. ]{_SYMBOL})*")  # the common units, not all
_WITH_UNIT = re.compile(
    r"(.+?)\s*(?:[(（]((?:[^()（）]|\([^()]*\))*)[)）]|\[([^][]*)\]|(?:,|\s/)\s*([^\s()]+))"
)
_NO_UNIT = re.compile(r"(?i:left|right|top|bottom|front|rear|upper|lower|raw|filtered)|[xyz]")


@lru_cache(maxsize=4096)
def split_unit(name: str) -> tuple[str, str]:
    """Return a name without its unit, and the unit, which is in the last bracket.

    >>> split_unit("Force (x) left (kN)")
    ('Force (x) left', 'kN')
    """
    if match := _WITH_UNIT.fullmatch(name):
        unit = match[2] or match[3] or match[4] or ""
        if not _NO_UNIT.fullmatch(unit):
            return match[1], unit
    return name, ""


def same_unit(one: str, other: str) -> bool:
    """Are these one unit, however its factors are joined?

    >>> same_unit("kN-m", "kN·m"), same_unit("kN m", "N m")
    (True, False)
    """
    return re.sub(r"[-·*. ]", "", one) == re.sub(r"[-·*. ]", "", other)


@lru_cache(maxsize=4096)
def unit_of_time(name: str, unit: str) -> float | None:
    """Return the seconds in the unit of time that a column states, in its name or apart.

    >>> [unit_of_time(name, "") for name in ("t (ms)", "time/h", "millis", "Force_min")]
    [0.001, 3600.0, 0.001, None]
    """
    stem, bracket = split_unit(name)
    spelt = bracket or unit
    if spelt in ("", "-") and (ANY_TIME.search(stem) or re.fullmatch(r"[a-zA-Z]{5,}", stem)):
        spelt = re.split(r"(?i)[ _/]|time", stem)[-1]
    found = (key for key, form in _SPELLINGS.items() if re.fullmatch(form, spelt, re.I))
    return SECONDS.get(next(found, ""))
