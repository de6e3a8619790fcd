"""What `make marks` adds to nbgrader, in the order in which it happens.

``reading.py`` opens a student's notebook, and ``collect.py`` decides what each student has
handed in. ``repair.py`` makes a tidy copy, which ``grader.py`` has nbgrader mark. ``pages.py``
keeps the feedback safe to open, and ``table.py`` writes the marks and what is left to do.
"""
