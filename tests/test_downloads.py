"""A platform's download: whose each file is, and what a zip may do. nbgrader is not needed."""

import subprocess
import zipfile

import pytest
from classroom import (
    ASSIGNMENTS,
    BOUND,
    BY_HAND,
    GAUGE,
    RAINFLOW,
    ROOT,
    delete,
    download,
    filled_in,
    hand_in,
    moodle,
    state,
    zipped,
)

from course.marking.collect import collect, collect_downloads
from course.marking.ids import identify, read_stated

WORK = filled_in(GAUGE, "ab123")


@pytest.fixture
def course(tmp_path):
    return tmp_path / "course"


@pytest.fixture
def taken(course, tmp_path_factory):
    """Return the submissions by their id and assignment, and the lines on stray files."""

    def take(known=()):
        scratch, downloaded = tmp_path_factory.mktemp("scratch"), course / "downloaded"
        submitted, strays = collect(course / "submitted", ASSIGNMENTS)
        more, lines = collect_downloads(downloaded, ASSIGNMENTS, scratch)
        found = identify(submitted + more, read_stated(downloaded / "ids.txt"), list(known))
        return {(each.student, each.assignment.name): each for each in found}, strays + lines

    return take


def without_id(name):
    notebook = filled_in(name)
    delete(notebook, "student")
    return notebook


@pytest.mark.parametrize("is_unzipped", [False, True])
@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("Ada Byron_481516_assignsubmission_file/3_gauge.ipynb", "Ada Byron"),
        ("Ada Byron_481516_assignsubmission_file_/my_1_2_copy.ipynb", "Ada Byron"),
        ("Ada Byron_481516_assignsubmission_file_3_gauge (1).ipynb", "Ada Byron"),
        ("Zoe\u0308 O'Neil-李_7_assignsubmission_file/in/a folder/a.ipynb", "Zoë O'Neil-李"),
        ("byronada_2342_99017_3_gauge-1.ipynb", "byronada"),
        ("byronada_LATE_2342_99017_3_gauge.ipynb", "byronada"),
        ("submissions/van_dyke--ann_late_2342_99017_work.ipynb", "van_dyke--ann"),
        ("byronada_2342_99017_work.zip", "byronada"),
        ("Ada Byron_481516_assignsubmission_file/Work.ZIP", "Ada Byron"),
    ],
)
def test_a_download_is_taken_as_it_came(course, taken, file, name, is_unzipped):
    extras = {"a/.ipynb_checkpoints/b.ipynb": "", "__MACOSX/a/._b.ipynb": "", "a/c.py": ""}
    content = zipped({"a/b.ipynb": WORK} | extras) if file.lower().endswith("zip") else WORK
    path = download(course, GAUGE, {file: content, ".DS_Store": ""})
    if is_unzipped:
        with zipfile.ZipFile(path) as archive:
            archive.extractall(path.parent)
        path.unlink()
    found, strays = taken()
    each = found.pop(("ab123", GAUGE))
    assert (each.name, each.set_aside, found, strays) == (name, "", {}, [])
    assert each.work and not each.repairs + each.doubts + each.to_do


@pytest.mark.parametrize("name", ["ME101_2026_1_Task 3-77.zip", "me101_2026_1_task-77.zip"])
def test_the_downloads_own_name_is_not_taken_for_a_students(course, taken, name):
    download(course, GAUGE, {moodle("Ada", 1): WORK}, name)
    assert taken()[0]["ab123", GAUGE].name == "Ada"


def test_a_name_is_read_from_a_zip_that_does_not_declare_its_utf8(course, taken):
    path = download(course, GAUGE, {moodle("Zo????", 1): WORK})
    path.write_bytes(path.read_bytes().replace(b"Zo????", "Zoe\u0308y".encode()))
    assert taken()[0]["ab123", GAUGE].name == "Zoëy"


def test_a_zip_in_submitted_is_its_notebook(course, taken):
    hand_in(course, "ab123", f"{GAUGE}/a.zip", WORK).write_bytes(zipped({"a.ipynb": WORK}))
    assert taken()[0]["ab123", GAUGE].work


def test_a_students_own_module_stays_beside_the_notebook(course, taken):
    download(course, GAUGE, {"ada_1_2_a.ipynb": WORK, "ada_1_3_mine.py": ""})
    assert taken()[0]["ab123", GAUGE].file.with_name("mine.py").exists()


def test_of_two_downloads_with_different_work_neither_is_guessed(course, taken):
    download(course, GAUGE, {moodle("Ada", 1): WORK})
    download(course, GAUGE, {moodle("Ada", 1): WORK}, "submissions (1).zip")
    assert not taken()[0]["ab123", GAUGE].set_aside
    download(course, GAUGE, {moodle("Ada", 1): filled_in(GAUGE, why_most="More")})
    assert "hold different work" in taken()[0]["ab123", GAUGE].set_aside


@pytest.mark.parametrize(
    ("file", "content", "reason"),
    [
        ("a.pdf", "", "holds a.pdf"),
        ("a.ipynb", filled_in(RAINFLOW), f"the notebook of {RAINFLOW}"),
        ("a.zip", zipped({"a.ipynb": WORK, "b.ipynb": WORK}), "2 notebooks"),
        ("a.zip", zipped({"a.ipynb": WORK})[:-30], "cannot be used as a zip"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_the_assignment_is_set_aside_by_name(course, taken, file, content, reason):
    download(course, GAUGE, {moodle("Ada", 1, file): content})
    (each,) = taken()[0].values()
    assert each.name == "Ada" and reason in each.set_aside


def test_a_retired_assignment_may_come_in_its_successors_download(course, taken):
    download(course, GAUGE, {moodle("Ada", 1): filled_in(BOUND)})
    assert not taken()[0]["Ada_1", BOUND].set_aside


def test_nothing_in_downloaded_is_passed_over_in_silence(course, taken):
    download(course, GAUGE, {"whose.ipynb": WORK})
    download(course, GAUGE, {}, "cut.zip").write_bytes(b"PK")
    download(course, "week 3", {moodle("Ada", 1): WORK})
    found, strays = taken()
    assert not found and len(strays) == 3
    assert all(name in "".join(strays) for name in ("whose.ipynb", "cut.zip", "week 3"))


def test_a_download_that_was_zipped_again_is_listed_with_its_cure(course, taken):
    download(course, GAUGE, {"ME101-77.zip": zipped({moodle("Ada", 1): WORK})})
    found, (line,) = taken()
    assert not found and "ME101-77.zip" in line and "unzip" in line


def test_a_zip_writes_nothing_outside_its_folder(course, tmp_path):
    names = ["../" * n + moodle("Ada", 1, "../" * n + "out.txt") for n in range(1, 5)]
    names += [f"{tmp_path}/out.txt", "Ada_1_assignsubmission_file_../out.txt", "ada_1_2_.."]
    download(course, GAUGE, dict.fromkeys(names, "text"))
    scratch = tmp_path / "a/b/c/d/scratch"
    collect_downloads(course / "downloaded", ASSIGNMENTS, scratch)
    written = list(tmp_path.rglob("out.txt"))
    assert written and all(path.is_relative_to(scratch) for path in written)


def stating(content, size):
    """Make the one file of a zip claim another size."""
    place = content.rindex(b"PK\x01\x02") + 24
    return content[:place] + size.to_bytes(4, "little") + content[place + 4 :]


@pytest.mark.parametrize(("size", "reason"), [(2 * 10**9, "holds over"), (10, "CRC")])
def test_a_zip_cannot_fill_the_disk(course, tmp_path, size, reason):
    """One that states a large size is refused, and one that understates it is cut off."""
    path = download(course, GAUGE, {moodle("Ada", 1): "0" * 10**6})
    path.write_bytes(stating(path.read_bytes(), size))
    inner = stating(zipped({"a.ipynb": "0" * 10**6}), size)
    download(course, RAINFLOW, {moodle("Ada", 2, "a.zip"): inner})
    found, strays = collect_downloads(course / "downloaded", ASSIGNMENTS, tmp_path / "scratch")
    assert reason in strays[0] and reason in found[0].set_aside
    assert sum(file.stat().st_size for file in tmp_path.rglob("*") if file.is_file()) < 10**5


def test_git_ignores_the_downloads():
    command = ["git", "check-ignore", "course/downloaded/3_gauge/submissions.zip"]
    if not (ROOT / ".git").exists():
        pytest.skip("needs a clone")
    assert subprocess.run(command, cwd=ROOT, capture_output=True).returncode == 0


@pytest.mark.parametrize("typed", ["", "../../a", "a/b", "a*", "=1+1", "a" * 300])
def test_a_missing_or_unusable_id_is_listed_and_its_cure_works(course, taken, typed):
    download(course, GAUGE, {moodle("Ada", 1): filled_in(GAUGE, typed)})
    each = taken()[0]["Ada_1", GAUGE]
    assert each.set_aside and "missing. Add 'Ada_1 = ID'" in each.to_do[0]
    state(course, "Ada_1 = ab123")
    each = taken()[0]["ab123", GAUGE]
    assert not each.set_aside and not each.to_do


def test_a_missing_id_is_that_of_the_students_other_work(course, taken):
    download(course, GAUGE, {moodle("Ada", 1): WORK})
    download(course, RAINFLOW, {moodle("Ada", 2): without_id(RAINFLOW)})
    assert "the id is missing" in taken()[0]["ab123", RAINFLOW].doubts[0]


def test_namesakes_are_two_students(course, taken):
    download(course, GAUGE, {moodle("Li", 1): WORK, moodle("Li", 2): filled_in(GAUGE, "c3")})
    download(course, RAINFLOW, {moodle("Li", 3): without_id(RAINFLOW)})
    found, _ = taken()
    assert [key for key, each in found.items() if each.to_do] == [("Li_3", RAINFLOW)]
    assert len(found) == 3


def test_an_id_that_changes_is_listed_until_it_is_stated(course, taken):
    download(course, GAUGE, {"ada_1_2_a.ipynb": WORK})
    download(course, BY_HAND, {"ada_1_3_a.ipynb": filled_in(BY_HAND, "ab132")})
    assert all("changed: ab123, ab132" in each.to_do[0] for each in taken()[0].values())
    state(course, "ada_1 = ab123")
    assert [(s.student, s.to_do) for s in taken()[0].values()] == [("ab123", [])] * 2


@pytest.mark.parametrize("other", ["Bo", "Ada"])
def test_an_id_that_is_claimed_twice_is_set_aside_until_one_is_stated(course, taken, other):
    download(course, GAUGE, {moodle("Ada", 1): WORK, moodle(other, 2): WORK})
    (each,) = taken()[0].values()
    assert "claimed twice" in each.set_aside and f"'{other}_2 = ID'" in "".join(each.to_do)
    state(course, f"{other}_2 = b2")
    assert [s.set_aside or s.to_do for s in taken()[0].values()] == [[], []]


def test_an_id_that_two_claim_in_different_assignments_is_listed(course, taken):
    download(course, GAUGE, {moodle("Ada", 1): WORK})
    download(course, BY_HAND, {moodle("Bo", 2): filled_in(BY_HAND, "ab123")})
    assert "Bo_2 claims this id too" in taken()[0]["ab123", GAUGE].to_do[0]


def test_a_copy_in_submitted_counts_before_the_download(course, taken):
    file = hand_in(course, "AB123", GAUGE, filled_in(GAUGE, why_most="Mended"))
    download(course, GAUGE, {moodle("Ada", 1): WORK})
    (each,) = taken()[0].values()
    assert (each.file, each.name) == (file, "Ada") and "Ada_1" in each.doubts[0]


def test_an_id_keeps_the_spelling_of_the_gradebook(course, taken):
    download(course, GAUGE, {moodle("Ada", 1): WORK})
    assert list(taken(known=["AB123"])[0]) == [("AB123", GAUGE)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_stated_ids_are_read_as_an_editor_saves_them_or_refused(tmp_path, encoding):
    path = tmp_path / "ids.txt"
    path.write_bytes("Zoë B_1=ab123 \r\n\r\n'Li_2 = c3'\r\n".encode(encoding))
    if encoding.startswith("utf-8"):
        assert read_stated(path) == {"Zoë B_1": "ab123", "Li_2": "c3"}
    else:
        with pytest.raises(ValueError, match="must be UTF-8"):
            read_stated(path)
