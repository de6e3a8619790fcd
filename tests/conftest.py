import gc
import shutil

import books
import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import settings

from fatiguelib.engine import jit

jit.budget = 0  # test the compiled loops; test_kernel.py compares the interpreted ones
gc.set_threshold(100_000)  # as in the kernels: collecting less often saves time
matplotlib.use("agg")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=200, database=None
)
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=20)


def pytest_configure(config):
    settings.load_profile("quick" if config.getoption("markexpr") == "quick" else "seeded")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="session")
def tiny_book(tmp_path_factory):
    return books.make(tmp_path_factory.mktemp("book"))


@pytest.fixture
def root(tiny_book, tmp_path):
    """A fresh clone of a book of two notebooks: it has a record, and no ledger."""
    leave_out = shutil.ignore_patterns(".fatiguelib.json", "provenance.json")
    return shutil.copytree(tiny_book, tmp_path / "my {book}", ignore=leave_out)
