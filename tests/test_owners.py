"""Each option goes to the channels that a reader would give it to, or the line is refused."""

import json
import shlex
from itertools import permutations, product
from pathlib import Path

import pytest
from test_commands import run

CURVE = "--m 3 --point 71 2e6"


@pytest.fixture(autouse=True)
def folder(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "files/stated")


def results(command, line):
    """Return the JSON for each channel, or None if the line is refused, and what is said."""
    file = {"life": "hours_yearly.csv", "count": "p.csv"}[command]
    done = run(command, file, *shlex.split(line), "--json")
    found = json.loads(done.stdout) if done.stdout else None
    return [found] if isinstance(found, dict) else found, done.stderr


def values(command, line, key):
    found, _ = results(command, line)
    return found and [result[key] for result in found]


def test_two_groups_of_channels_have_their_own_factors():
    line = f"{CURVE} --channel A --channel B --factor 0.2 --channel C --channel D --factor 0.1"
    lives = [2e6 * (71 / stress) ** 3 / (7000 * 6 * 5) for stress in (20, 20, 10, 10)]
    assert values("life", line, "life_years") == pytest.approx(lives)


def test_count_gives_each_channel_its_slope_in_every_file():
    done = run("count", "p.csv", "p.csv", *shlex.split("--channel A --m 10 --channel B --m 4"))
    rows = [line.split()[-2:] for line in done.stdout.splitlines()[1:5]]
    assert rows == [["10", f"{100 * 5**0.1:.6g}"], ["4", f"{100 * 5**0.25:.6g}"]] * 2


def readings(words):
    """Yield the slopes of the channels in each plain way to read a line that uses them all."""
    channels = [i for i, word in enumerate(words) if isinstance(word, str)]
    slopes = [i for i in range(len(words)) if i not in channels]
    if len(slopes) == len(channels):  # in order
        yield [words[i] for i in slopes]
    elif words == ["A", "B", 3, 10, "C"]:  # in order, within a group
        yield [3, 10, 8]
    after = []
    for place in channels:  # the first slope after it, or else the one before all channels
        later = [i for i in slopes if i > place] or [i for i in slopes if i < channels[0]]
        after.append(words[later[0]] if later else 8)
    if {words[i] for i in slopes} <= set(after):
        yield after


@pytest.mark.parametrize(("channels", "slopes"), list(product([2, 3], [1, 2, 3])))
def test_every_order_of_channels_and_slopes(channels, slopes):
    accepted = 0
    for is_channel in set(permutations([True] * channels + [False] * slopes)):
        names, numbers = iter("ABC"), iter([3, 10, 4])
        words = [next(names if one else numbers) for one in is_channel]
        line = " ".join(f"--channel {w}" if w in ("A", "B", "C") else f"--m {w}" for w in words)
        found = values("count", line, "m")
        assert found == values("life", line, "m"), line
        assert found is None or found in readings(words), line
        accepted += found is not None
    assert accepted or slopes > channels


@pytest.mark.parametrize(
    ("line", "slopes", "factors"),
    [
        ("--K 9 --m 3 --factor 2 --channel A --m 4 --factor 5 --channel B", [3, 4], [2, 5]),
        ("--K 9 --m 3 --factor 2 --channel A --m 3 --factor 5 --channel B", [3, 3], [2, 5]),
        (f"--factor 2 {CURVE} --channel A --factor 5 --channel B", [3, 3], [2, 5]),
        (f"{CURVE} --channel A --channel B --factor 2 --factor 5", [3, 3], [2, 5]),
        (f"{CURVE} --channel A --factor 2 --channel B --m 5", [3, 5], [2, 1]),
        (f"{CURVE} --channel A --channel B --m 5", [3, 5], [1, 1]),
        (f"{CURVE} --channel A --years 20 --channel B --factor 2", [3, 3], [2, 2]),
    ],
)
def test_the_usual_forms_keep_their_meaning(line, slopes, factors):
    found, said = results("life", line)
    assert [[one[key] for one in found] for key in ("m", "factor")] == [slopes, factors]
    assert not said


@pytest.mark.parametrize(
    ("line", "slopes", "has_curve"),
    [
        ("--m 10 --channel A --m 3 --factor 0.5 --K 9 --channel B", [10, 3], [False, True]),
        ("--m 3 --factor 0.5 --K 9 --channel A --m 10 --channel B", [3, 10], [True, False]),
        ("--m 3 --channel A --m 10 --channel B --channel C", [3, 10, 10], [False] * 3),
        ("--m 3 --K 9 --channel A --m 3 --channel B", [3, 3], [True, False]),
        ("--m 3 --channel A --m 10 --channel B --K 9", [3, 10], [False, True]),
    ],
)
def test_a_mixed_line_is_refused_with_one_that_works(line, slopes, has_curve):
    found, said = results("life", line)
    assert found is None
    found, said = results("life", said.partition("as in: ")[2])
    assert [one["m"] for one in found] == slopes and not said
    assert [one["K"] is not None for one in found] == has_curve


@pytest.mark.parametrize("command", ["count", "life"])
@pytest.mark.parametrize(
    ("line", "is_refused", "message"),
    [
        ("--channel A --gate 1 --channel B --gate 2", True, "--gate is for all channels"),
        ("--channel A --n-eq 1 --channel B --n-eq 2", True, "--n-eq is for all channels"),
        ("--channel A --time 1 --channel B --time none", True, "--time is for all channels"),
        ("--m 3 --channel A --m 4 --channel B --m 5", True, "leave out --m 3"),
        ("--channel A --gate 1 --channel B", False, "--gate 1 is for all channels"),
        ("--channel A --m 4 --channel B", False, "a channel with no --m gets 8"),
        ("--m 3 --channel A --m 4", False, "only --m 4 counts"),
        ("--channel A --start 1 --start=2", False, "only --start 2 counts"),
    ],
)
def test_no_value_is_dropped_in_silence(command, line, is_refused, message):
    found, said = results(command, line)
    assert (found is None) == is_refused and message in said


def test_the_same_gate_may_follow_each_channel():
    found, said = results("count", "--channel A --gate 1 --channel B --gate 1")
    assert [one["gate"] for one in found] == [1, 1] and not said
