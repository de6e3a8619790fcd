"""From the tables that `readers` makes to cycles and load cases, as the commands need them.

``recording.py`` has `Recording`: one channel with its time, which can be cut to a window and
counted. ``reading.py`` makes recordings from files, and joins them. For a life, ``sheet.py``
finds the cells of a table of load cases, ``cases.py`` makes sense of them, ``weights.py`` says
how many hours each case stands for, and ``assessment.py`` counts each case's file.
"""

from .reading import read_recording

__all__ = ["read_recording"]
