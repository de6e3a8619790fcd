"""Sort what Moodle or Canvas hands over into a folder for each account.

nbgrader's `zip_collect` takes the id from a file's name, and unpacks a zip of any size.
"""

import contextlib
import re
import shutil
import unicodedata
from pathlib import Path

from .reading import files_in, open_zip

# As in Ada Byron_481516_assignsubmission_file/3_gauge.ipynb, with or without the folder
MOODLE = re.compile(r"(?:^|/)([^/]+)_(\d+)_assignsubmission_[a-z]+[_/]+([^./].*)")
# As in byronada_LATE_2342_99017_3_gauge-1.ipynb
CANVAS = re.compile(r"(?:^|/)([^/]+?)_(?:LATE_|late_)?(\d+)_\d+_([^./][^/]*)$")


def sort_out(source: Path, scratch: Path, assignment: str) -> list[str]:
    """Copy each file to `scratch`/ACCOUNT/`assignment`/. Return a line for each that is not."""
    strays = []
    for path in files_in(source):
        place = path.relative_to(source).as_posix()
        with contextlib.suppress(UnicodeError):  # a Mac's zip has UTF-8, but does not say so
            place = place.encode("cp437").decode("utf-8")
        match = MOODLE.search(place) or CANVAS.search(place)
        if match and not _is_from_moodle(path):
            name, number, file = match.groups()
            # Two downloads may hold files of one name, so each keeps a folder of its own.
            download = Path(source.name, place[: match.start()])
            account = unicodedata.normalize("NFC", f"{name}_{number}")
            target = scratch / account / assignment / download / file
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)
        elif path.suffix.lower() == ".zip" and not source.is_relative_to(scratch):
            unpacked = scratch / ".unpacked" / place
            try:
                with open_zip(path) as archive:
                    archive.extractall(unpacked)  # which drops ".." and a leading "/"
                strays += sort_out(unpacked, scratch, assignment)
            except ValueError as error:
                strays.append(f"{error}: none of it is marked")
        else:
            strays.append(f"{place} names no student: see whose it is, or unzip a zip")
    return strays


def _is_from_moodle(path: Path) -> bool:
    """Know Moodle's zip by what it holds, as its name may look like one of Canvas's."""
    with contextlib.suppress(ValueError), open_zip(path) as archive:
        return any(map(MOODLE.search, archive.namelist()))
    return False
