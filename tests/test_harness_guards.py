"""Commands side by side, signals, full disks, odd installations and spreadsheets."""

import csv
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from books import DRAW, run, snapshot, write
from click.testing import CliRunner

from fatiguelib.cli import main
from fatiguelib.compendium import files

pytestmark = pytest.mark.slow
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def start(folder, before_each_file, *arguments):
    """Start a command that runs a statement just before each file takes its place."""
    script = f"""
import os, pathlib, time
from fatiguelib.cli import main
def replace(partial, target):
    {before_each_file}
    os.replace(partial, target)
pathlib.Path.replace = replace
main()"""
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True)


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("options", "folder"), [(["--accept"], "."), (["--output", "out"], "out")]
)
def test_two_commands_at_once_both_reach_the_gallery(root, options, folder):
    meet = "while len(list(Path('..').glob('ready*'))) < 2: time.sleep(0.01)"
    for n in "34":
        ready = f"import time\nfrom pathlib import Path\nPath('../ready{n}').touch()"
        write(root, f"0{n}_new", DRAW.replace("demo", f"paper{n}"), ready, meet)
    both = [start(root, "time.sleep(0.1)", "reproduce", "--only", n, *options) for n in "34"]
    for command in both:
        assert "yours" not in command.communicate(timeout=120)[1] and command.returncode == 0
    figures = root / folder / "figures"
    assert {"paper3", "paper4"} <= {row["source"] for row in rows(figures / "claims.csv")}
    assert all(f"paper{n}/fig01" in (figures / "README.md").read_text("utf-8") for n in "34")
    provenance = json.loads((root / folder / "provenance.json").read_text())
    assert list(provenance) == ["03_new.ipynb", "04_new.ipynb"]


def test_a_plain_run_keeps_what_was_accepted_while_it_ran(root):
    accept = "[sys.executable, '-m', 'fatiguelib', 'reproduce', '--only', '4', '--accept']"
    cell = f"""import os, subprocess, sys
if os.path.exists("04_new.ipynb"):
    subprocess.run({accept}, cwd="..", capture_output=True)"""
    write(root, "03_slow", cell)
    assert run(root, "--only", "3", "--accept").exit_code == 0
    write(root, "04_new", DRAW.replace("demo", "later"))
    assert "Warning" not in run(root, "--only", "3").stderr
    assert [row["source"] for row in rows(root / "figures/claims.csv")] == ["demo", "later"]


@posix
@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("SIGTERM", "count load.csv --cycles c.csv --matrix m.csv"),
        ("SIGHUP", "count load.csv --cycles c.csv"),
        ("SIGTERM", "reproduce another_book"),
        ("SIGTERM", "reproduce --only 1"),
    ],
)
def test_a_command_that_is_told_to_end_leaves_no_partial_file(root, name, arguments):
    (root / "load.csv").write_text("0\n2\n1\n3\n")
    before, number = snapshot(root), getattr(signal, name)
    inherited = signal.signal(number, signal.SIG_DFL)  # the tests may run under nohup
    command = start(root, f"os.kill(os.getpid(), {number})", *arguments.split())
    signal.signal(number, inherited)
    assert "Traceback" not in command.communicate(timeout=120)[1]
    assert not list(root.rglob("*.partial")) and snapshot(root) == before
    assert command.returncode == 128 + number


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is full")
@pytest.mark.parametrize(("full", "fine"), [("--matrix", "--cycles"), ("--cycles", "--matrix")])
def test_a_full_disk_is_blamed_on_the_file_that_failed(tmp_path, monkeypatch, full, fine):
    monkeypatch.chdir(tmp_path)
    Path("load.csv").write_text("0\n2\n1\n3\n")
    done = CliRunner().invoke(main, ["count", "load.csv", fine, "ok.csv", full, "/dev/full"])
    assert done.exit_code == 1 and done.stderr.startswith("Error: /dev/full: ")
    assert [path.name for path in tmp_path.iterdir()] == ["load.csv"]


def versions_after(root, *cells):
    write(root, "03_imports", *cells)
    result = run(root, "--only", "03", "--accept")
    assert result.exit_code == 0, result.output
    return json.loads((root / "provenance.json").read_text())["03_imports.ipynb"]["versions"]


@pytest.mark.parametrize("where", ["notebooks", "elsewhere"])
def test_provenance_has_the_version_that_ran(root, monkeypatch, where):
    (root / where / "scipy").mkdir(parents=True)
    (root / where / "scipy/__init__.py").write_text("__version__ = '0.1.mine'")
    monkeypatch.setenv("PYTHONPATH", str(root / "elsewhere"), prepend=os.pathsep)
    assert versions_after(root, "import scipy")["scipy"] == "0.1.mine"


def test_provenance_passes_over_what_an_uninstall_left_behind(root, tmp_path):
    for name in ("other-1.0", "papermill-0.1", "fatiguelib-0.1"):
        (tmp_path / f"site/{name}.dist-info").mkdir(parents=True)
    expected = versions_after(root, "pass")
    path = os.pathsep.join([str(tmp_path / "site"), *sys.path])
    command = [sys.executable, "-m", "fatiguelib", "reproduce", "--only", "2"]
    subprocess.run(command, cwd=root, env=os.environ | {"PYTHONPATH": path}, check=True)
    found = json.loads((root / "provenance.json").read_text())["02_print.ipynb"]["versions"]
    assert found == expected and None not in found.values()


GUARDED = {
    "1-2": "'1-2",
    "MAR1": "'MAR1",
    "Mar 1, 2020": "'Mar 1, 2020",
    "TRUE": "'TRUE",
    "=1+1": "'=1+1",
    "a;=1+1": "a;'=1+1",  # where the semicolon parts the cells
    "1E5x": "1E5x",
    "0, 1, 5": "0, 1, 5",
}


def test_text_stays_text_in_the_tables_of_count(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [name for name in GUARDED if "," not in name]  # a comma would start the unit
    rows_of_data = [[t] + [t % 2] * len(names) for t in range(9)]
    with Path(" =a.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["Time", *names], *rows_of_data])
    channels = [word for name in names for word in ("--channel", name)]
    outputs = ["--cycles", "c.csv", "--matrix", "m.csv"]
    done = CliRunner().invoke(main, ["count", " =a.csv", *channels, *outputs])
    assert done.exit_code == 0, done.output
    for table in (rows(Path("c.csv")), rows(Path("m.csv"))):
        assert {row["channel"] for row in table} == {GUARDED[name] for name in names}
        assert {row["file"] for row in table} == {"' =a.csv"}


def test_text_stays_text_in_claims_and_plotted_data_and_numbers_stay_numbers(root):
    loop = f"for text in {list(GUARDED)}:\n    plt.plot([-1], label=text)"
    claim = "\n    paper.claim(text, text, '-1.50', -1.5)"
    write(root, "01_draw", DRAW, loop + claim + "\npaper.figure('fig02', 'Names.')")
    assert run(root, "--only", "01", "--data", "--output", "out").exit_code == 0
    claims = rows(root / "out/figures/claims.csv")[1:]
    plotted = rows(root / "out/figures/demo/fig02.csv")
    assert [row["claim"] for row in claims] == list(GUARDED.values())
    assert [row["series"] for row in plotted] == list(GUARDED.values())
    assert {(row["published"], row["computed"]) for row in claims} == {("-1.50", "-1.5000")}
    assert {row["y"] for row in plotted} == {"-1"}


def test_a_file_that_is_open_elsewhere_is_waited_for_and_then_named(tmp_path, monkeypatch):
    """Windows refuses to replace it. The wait is for an indexer, and the message for Excel."""
    path, refusals = tmp_path / "claims.csv", []

    def replace(partial, target):
        if refusals:
            raise PermissionError(13, refusals.pop(), str(partial))
        os.replace(partial, target)  # noqa: PTH105

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(files.time, "sleep", lambda _: None)
    refusals += ["Access is denied"] * 3
    files.write(path, "first")
    refusals += ["Access is denied"] * 100
    with pytest.raises(PermissionError, match=r"open in another program.*claims\.csv"):
        files.write(path, "second")
    assert path.read_text() == "first" and list(tmp_path.iterdir()) == [path]
