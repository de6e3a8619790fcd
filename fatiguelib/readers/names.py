"""What the name of a column says: its unit, and whether it is the time or a label."""

import re

COUNTER = r"samples?|index|record"
TIME_NAME = re.compile(
    r"((elapsed|rel\w*|test|total|running)[ _]?)?(time|date)([ _]?(time|stamp|m?s|secs?|utc))?"
    rf"|zeit|temps|tiempo|tijd|datum|seconds|t[ _]m?s|x_value|{COUNTER}",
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
