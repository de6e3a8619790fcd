"""Give downloaded work its student's id, and list each id that is in doubt."""

import re
from collections import defaultdict
from pathlib import Path

from .collect import Submission

USABLE = re.compile(r"\w([\w .@+-]{0,62}\w)?")  # as the name of a folder
CURE = "Add '{} = ID' to downloaded/ids.txt, with the right id"


def read_stated(path: Path) -> dict[str, str]:
    """Return the id that the teacher has given to each account, in lines of `ACCOUNT = ID`."""
    stated = {}
    text = path.read_text("utf-8-sig", errors="replace") if path.exists() else ""
    for line in filter(str.strip, text.splitlines()):
        account, _, student = (part.strip(" \t'\"") for part in line.rpartition("="))
        if not (account and USABLE.fullmatch(student)) or "\ufffd" in line:
            raise ValueError(f"{path} must be UTF-8, with lines ACCOUNT = ID, not {line!r}")
        stated[account] = student
    return stated


def identify(
    submissions: list[Submission], stated: dict[str, str], known: list[str]
) -> list[Submission]:
    """Settle the ids, and return one submission for each id and assignment."""
    downloaded = [each for each in submissions if each.account]
    for each in downloaded:
        typed = each.typed_id.lower() if USABLE.fullmatch(each.typed_id) else ""
        each.student = stated.get(each.account) or stated.get(each.name) or typed
    for each in downloaded:
        if each.account not in stated and each.name not in stated:
            _compare(each, downloaded)
    # Capitals make no difference to an id, nor to a folder's name on a Mac.
    spelling = {student.lower(): student for student in known}
    claims = defaultdict(list)
    for each in submissions:
        if each.student not in known:
            each.student = spelling.setdefault(each.student.lower(), each.student)
        claims[each.student, each.assignment.name].append(each)
    return [_one_of(*claims[key]) for key in sorted(claims)]


def _compare(each: Submission, downloaded: list[Submission]) -> None:
    """Set a typed id against those in the other downloads."""
    same_name = [other for other in downloaded if other.name == each.name]
    has_namesake = len({other.assignment.number for other in same_name}) < len(same_name)
    ids = set() if has_namesake else {o.student for o in same_name if o.student != o.account}
    ids.discard("")
    cure = CURE.format(each.account)
    if each.student:
        claims = [other for other in downloaded if other.student == each.student]
        if rivals := [other.account for other in claims if other.name != each.name]:
            each.to_do.append(f"{', '.join(rivals)} claims this id too. {cure}")
        if len(ids) > 1:
            each.to_do.append(f"the id has changed: {', '.join(sorted(ids))}. {cure}")
    elif len(ids) == 1:
        each.student = ids.pop()
        each.doubts.append(f"the id is missing, so that of {each.name}'s other work is used")
    else:
        each.student = each.account
        each.to_do.append(f"the id is missing. {cure}")
        if each.assignment.is_personal and not each.set_aside:
            each.set_aside = "its numbers are drawn from the id"


def _one_of(first: Submission, *others: Submission) -> Submission:
    """Choose among the claims to one id. The teacher's copy in submitted/ comes first."""
    for other in others:
        if first.account:
            first.set_aside = "the id is claimed twice"
            first.to_do += other.to_do or [CURE.format(other.account)]
        elif other.work != first.work:
            first.doubts.append(f"{first.file} counts, and not {other.account or other.file}")
    first.name = "; ".join(each.name for each in (first, *others) if each.name)
    return first
