import os

from fatiguelib.compendium.protocol import BATCH_VARIABLE

os.environ[BATCH_VARIABLE] = "1"  # nbval's kernels inherit it, and leave their widgets out
