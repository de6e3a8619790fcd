"""What a running notebook and its runner agree on. Every kernel imports it: keep it light."""

import json
import platform
import sys
from collections.abc import Mapping, Sequence
from importlib.metadata import distributions
from pathlib import Path
from typing import NamedTuple

NOTE = "fatiguelib"  # the key under which an output's metadata holds a claim or a caption
PROGRESS = "… "  # a printed line that starts like this is passed on to the terminal

COLUMNS = ("source", "item", "claim", "published", "computed", "tolerance", "basis", "status")
OURS = "Our addition"  # the item of a claim that is our own

BATCH_VARIABLE = "FATIGUELIB_BATCH"  # set when nobody is there to use a widget
FIGURES_VARIABLE = "FATIGUELIB_FIGURES"  # `FigureOptions` as JSON; unset, none are saved
ROLE_VARIABLE = "FATIGUELIB_ROLE"  # one of the three below; unset, the kernel finds out

RECORDED = "recorded"  # the code of the reference results: a claim that should agree must
VARIED = "varied"  # that code with other parameters: a claim may differ
PLAYING = "playing"  # other code: a claim says nothing of its source

PACKAGES = ("fatiguelib", "numpy", "scipy", "pandas", "numba", "matplotlib", "papermill")

# Each format of figures, with the metadata to leave out so that a rerun gives the same bytes.
FORMATS = {"png": "Software", "pdf": "CreationDate", "svg": "Date"}

# Variables that would change what a notebook prints or draws, by how their names start.
_PERSONAL = (
    *("FATIGUELIB_", "JUPYTER", "IPYTHON", "MPLBACKEND", "COLUMNS", "LINES"),
    *("PYTHONSTARTUP", "PYTHONWARNINGS", "PYTHONOPTIMIZE", "PYTHONSAFEPATH"),
)


class FigureOptions(NamedTuple):
    """How a notebook is to save its figures and tables."""

    format: str = "png"
    width: float | None = None  #: in mm
    data: str | None = None  #: "csv" or "csv.gz", to save the plotted numbers too
    only: Sequence[str] = ()  #: if any, the only ones wanted, such as bierbooms/fig13
    folder: str = ""  #: if empty, nothing is saved


def outcome(claim: Mapping[str, str]) -> str:
    """Return a claim's status, but "unlike" if it differs on a stand-in of ours.

    That is no slip of the source's, so it is shown and counted apart.
    """
    if claim["status"] == "differs" and claim["basis"] == "stand-in":
        return "unlike"
    return claim["status"]


def isolated(environment: Mapping[str, str], scratch: Path) -> dict[str, str]:
    """Return an environment for a kernel, with empty settings in the folder `scratch`."""
    (scratch / "matplotlibrc").touch()
    kept = {name: v for name, v in environment.items() if not name.startswith(_PERSONAL)}
    return kept | {
        BATCH_VARIABLE: "1",
        "IPYTHONDIR": str(scratch),
        "MATPLOTLIBRC": str(scratch / "matplotlibrc"),
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "PYTHONHASHSEED": "0",
        "OMP_NUM_THREADS": "1",  # or the order of a sum would depend on the cores
        "OPENBLAS_NUM_THREADS": "1",
        "VECLIB_MAXIMUM_THREADS": "1",  # on macOS
        # Linux would hand the memory of each large array back, only to ask for it again.
        "MALLOC_MMAP_THRESHOLD_": str(2**25),
        "MALLOC_TRIM_THRESHOLD_": str(2**28),
    }


def version(package: str) -> str | None:
    """Return the version of a package as imported, else as an import would find it, or None."""
    if imported := getattr(sys.modules.get(package), "__version__", None):
        return str(imported)
    # They come in the order of the search path. An uninstall may have left an empty one.
    installed = [found for found in distributions(name=package) if found.read_text("METADATA")]
    return installed[0].version if installed else None


def save_versions(path: str) -> None:
    """Write the versions for ``provenance.json``. Only the kernel knows which ones ran."""
    versions = {package: version(package) for package in PACKAGES}
    Path(path).write_text(json.dumps({"python": platform.python_version()} | versions))
