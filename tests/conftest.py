import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import settings

from fatiguelib import jit

jit.budget = 0  # test the compiled loops; test_kernel.py compares the interpreted ones
matplotlib.use("agg")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=200, database=None
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")
