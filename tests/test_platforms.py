"""Every platform in docs/install.md installs with no compiler. These are dry runs only."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
UV = Path(sys.executable).with_name("uv")
INTEL_MAC = "x86_64-apple-darwin"
PLATFORMS = [
    "x86_64-pc-windows-msvc",
    INTEL_MAC,
    "aarch64-apple-darwin",
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
]
pytestmark = [
    pytest.mark.install,
    pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14", "3.15"]),
    pytest.mark.parametrize("platform", PLATFORMS),
]


@pytest.fixture
def dry_run(platform, python, tmp_path):
    """Return a function that gives the releases which an empty environment would get.

    Asking the index takes most of the time, so `cached` first tries what uv has kept of it.
    """

    def releases(*arguments, cached=False):
        command = [UV, "pip", "install", "--dry-run", "--python", sys.executable]
        command += ["--target", tmp_path, "--python-platform", platform]
        command += ["--python-version", python, *arguments]
        if cached:
            command.append("--offline")
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
        if cached and done.returncode != 0:
            return releases(*arguments)
        assert done.returncode == 0, done.stderr
        return dict(re.findall(r"\+ (\S+)==(\S+)", done.stderr))

    return releases


def check_what_is_left_out(releases, platform, python):
    assert ("numba" not in releases) == (platform == INTEL_MAC and python in ("3.14", "3.15"))
    assert ("h5py" not in releases) == (python == "3.15")


def test_the_pins_have_wheels(dry_run, platform, python):
    pins = ["-r", "requirements.txt", "-r", "tests/requirements-formats.txt"]
    project = ["-r", "pyproject.toml", "--all-extras"]
    releases = dry_run("--only-binary", ":all:", *pins, *project, cached=True)
    check_what_is_left_out(releases, platform, python)


def test_the_newest_releases_have_wheels(dry_run, platform, python):
    """Plain pip takes the newest release allowed, even if an older one has a wheel."""
    project = ["-r", "pyproject.toml", "--extra", "lab", "--extra", "formats"]
    releases = dry_run("--only-binary", ":all:", *project)
    assert releases == dry_run(*project, cached=True)
    check_what_is_left_out(releases, platform, python)
