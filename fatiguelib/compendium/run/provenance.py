"""The versions for ``provenance.json``. Only a notebook's own kernel knows which ones ran."""

import json
import platform
import sys
from importlib.metadata import distributions
from pathlib import Path

PACKAGES = ("fatiguelib", "numpy", "scipy", "pandas", "numba", "matplotlib", "papermill")


def version(package: str) -> str | None:
    """Return the version of a package as imported, else as an import would find it, or None."""
    if imported := getattr(sys.modules.get(package), "__version__", None):
        return str(imported)
    # They come in the order of the search path. An uninstall may have left an empty one.
    installed = [found for found in distributions(name=package) if found.read_text("METADATA")]
    return installed[0].version if installed else None


def save_versions(path: str) -> None:
    """Write the versions of Python and of the main packages. A run ends with this call."""
    versions = {package: version(package) for package in PACKAGES}
    Path(path).write_text(json.dumps({"python": platform.python_version()} | versions))
